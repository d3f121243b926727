#include "core/chance/fault_simulation.h"

#include "core/chance/lanes.h"

#include <math.h>

enum { MOST_BLOCKS = 4 };

static const double TRUST_IN_HABITS = 0.75;
static const double LAPSE = 0.02; /* the chance of a scenario that goes against the habits */

/* What holds around a faulty component of some lanes, unless something else decides it. */
struct habit {
    lit literal;
    uint64_t lanes;
};

typedef ARRAY(struct habit) habits;

struct simulator {
    struct pool *pool;
    const struct leading *leading;
    /* That each candidate is the true one: if it may do anything, and if it keeps its habits. */
    const double *posteriors;
    double habitual[MOST_BLOCKS * LANES];
    struct lanes *lanes;
    gauges *outputs;
    size_t blocks;
    /* Before the vector, with it, and with the habits too. */
    struct block settled[MOST_BLOCKS], now[MOST_BLOCKS], expected[MOST_BLOCKS];
    habits habits[MOST_BLOCKS];
    ARRAY(struct set) telling; /* the values of each output that may refute a candidate */
};

static bool solve_with(struct adopter *adopter, struct set departures, struct set readings)
{
    adopter_take(adopter, departures);
    prover_assume(&adopter->prover, readings);
    return prover_solve(&adopter->prover);
}

/* The last scenario that shows a fault, or none. */
static struct set find_symptoms(struct adopter *adopter)
{
    const struct family *scenarios = &adopter->leading->theory->scenarios;
    for (size_t s = family_size(scenarios); s--;)
        if (!solve_with(adopter, (struct set){0}, family_at(scenarios, s)))
            return family_at(scenarios, s);
    return (struct set){0};
}

static void learn_habits(struct simulator *simulator, struct adopter *adopter, size_t candidate,
                         struct set symptoms)
{
    const struct leading *leading = simulator->leading;
    struct set departures = family_at(&leading->sets, candidate);
    if (!solve_with(adopter, departures, symptoms))
        return;
    numbers near = {0};
    for (size_t i = 0; i < departures.size; i++) {
        lit usual = leading->usual.at[leading_place(leading, departures.at[i])];
        struct set clauses = lanes_clauses_with(simulator->lanes, lit_not(usual));
        for (size_t c = 0; c < clauses.size; c++) {
            struct set clause = family_at(&leading->theory->encoding->clauses, clauses.at[c]);
            budget_spend(pool_budget(simulator->pool), 1 + clause.size);
            for (size_t j = 0; j < clause.size; j++)
                array_push(simulator->pool, &near,
                           clause.at[j] ^ !sat_holds(adopter->prover.sat, clause.at[j]));
        }
    }
    numbers_make_set(&near);
    array_each (literal, &near)
        array_push(simulator->pool, &simulator->habits[candidate / LANES],
                   (struct habit){*literal, UINT64_C(1) << candidate % LANES});
    array_free(simulator->pool, &near);
}

/* Says whether they decided anything. */
static bool follow_habits(struct simulator *simulator, size_t b)
{
    struct block *block = &simulator->expected[b];
    bool matter = false;
    array_each (habit, &simulator->habits[b]) {
        matter |= lanes_open(block, habit->literal) & habit->lanes;
        lanes_guess(simulator->lanes, block, habit->literal, habit->lanes);
    }
    return matter;
}

/* The lanes whose habits account for the outputs among `readings`. */
static uint64_t replay(struct simulator *simulator, size_t b, struct set readings,
                       const bool *is_output)
{
    struct block *block = &simulator->expected[b];
    lanes_copy(simulator->lanes, block, &simulator->settled[b]);
    for (size_t i = 0; i < readings.size; i++)
        if (!is_output[lit_var(readings.at[i])])
            lanes_assume(simulator->lanes, block, (struct set){&readings.at[i], 1});
    follow_habits(simulator, b);
    lanes_assume(simulator->lanes, block, readings);
    return block->alive;
}

static void weigh_habits(struct simulator *simulator, size_t count)
{
    const struct theory *theory = simulator->leading->theory;
    bool *is_output = pool_make(simulator->pool, bool, theory_vars(theory));
    array_each (gauge, simulator->outputs)
        for (size_t i = 0; i < gauge->values.size; i++)
            is_output[lit_var(gauge->values.at[i])] = true;
    double *chances = simulator->habitual;
    array_copy_bytes(chances, simulator->leading->weights, count * sizeof *chances);
    for (size_t s = 0; s < family_size(&theory->scenarios); s++) {
        double total = 0;
        uint64_t agreeing = 0;
        for (size_t i = 0; i < count; i++) {
            if (i % LANES == 0)
                agreeing =
                    replay(simulator, i / LANES, family_at(&theory->scenarios, s), is_output);
            total += chances[i] *= agreeing >> i % LANES & 1 ? 1 : LAPSE;
        }
        for (size_t i = 0; i < count; i++)
            chances[i] /= total;
    }
}

struct simulator *simulator_new(struct adopter *adopter, const double *posteriors, gauges *outputs)
{
    const struct leading *leading = adopter->leading;
    const struct theory *theory = leading->theory;
    struct pool *pool = theory->query->pool;
    struct lanes *lanes = lanes_new(leading);
    struct simulator *simulator = pool_make(pool, struct simulator, 1);
    *simulator = (struct simulator){pool, leading, posteriors, .lanes = lanes, .outputs = outputs};
    for (size_t b = 0; b < MOST_BLOCKS && LANES * b < leading->count; simulator->blocks = ++b) {
        simulator->settled[b] = lanes_block(lanes);
        simulator->now[b] = lanes_block(lanes);
        simulator->expected[b] = lanes_block(lanes);
        lanes_adopt(lanes, &simulator->settled[b], LANES * b, set_of(&theory->facts));
    }
    struct set symptoms = find_symptoms(adopter);
    size_t count =
        leading->count < LANES * simulator->blocks ? leading->count : LANES * simulator->blocks;
    for (size_t i = 0; symptoms.size && i < count; i++)
        learn_habits(simulator, adopter, i, symptoms);
    weigh_habits(simulator, count);
    return simulator;
}

/* Whether one candidate may show a value that another rules out. Most outputs are alike under all.
 */
static bool is_telling(const struct simulator *simulator, const struct block *blocks,
                       const struct gauge *gauge)
{
    for (size_t i = 0; i < gauge->values.size; i++) {
        uint64_t excluded = 0, shown = 0;
        lit denial = lit_not(gauge->values.at[i]);
        for (size_t b = 0; b < simulator->blocks; b++) {
            excluded |= simulator->now[b].alive & simulator->now[b].holds[denial];
            shown |= blocks[b].alive & ~blocks[b].holds[denial];
        }
        if (excluded && shown)
            return true;
    }
    return false;
}

static double weight_of(const struct simulator *simulator, size_t block, uint64_t lanes)
{
    double sum = 0;
    for (; lanes; lanes &= lanes - 1)
        sum += simulator->leading->weights[LANES * block + (size_t)__builtin_ctzll(lanes)];
    return sum;
}

/* The weight that the readings would leave, were the candidate in this lane the true one. Another
 * that rules out some of what it allows has even odds. */
static double weight_left(const struct simulator *simulator, const struct block *own, size_t lane)
{
    double left = 0;
    for (size_t b = 0; b < simulator->blocks; b++) {
        const struct block *block = &simulator->now[b];
        uint64_t may_last = block->alive, at_risk = 0;
        array_each (values, &simulator->telling) {
            uint64_t allowing = 0;
            for (size_t i = 0; i < values->size; i++) {
                lit denial = lit_not(values->at[i]);
                uint64_t may_show = (own->holds[denial] >> lane & 1) - 1;
                allowing |= may_show & ~block->holds[denial];
                at_risk |= may_show & block->holds[denial];
            }
            may_last &= allowing;
            budget_spend(pool_budget(simulator->pool), values->size / 2);
        }
        left += weight_of(simulator, b, may_last & ~at_risk) +
                weight_of(simulator, b, may_last & at_risk) / 2;
    }
    return left;
}

/* In bits, were the true candidate to behave as in `blocks`. */
static double information_of(struct simulator *simulator, const struct block *blocks,
                             const double *chances, double total)
{
    double sum = 0;
    simulator->telling.size = 0;
    array_each (gauge, simulator->outputs) {
        budget_spend(pool_budget(simulator->pool), gauge->values.size);
        if (is_telling(simulator, blocks, gauge))
            array_push(simulator->pool, &simulator->telling, gauge->values);
    }
    for (size_t b = 0; simulator->telling.size && b < simulator->blocks; b++)
        for (uint64_t rest = blocks[b].alive; rest; rest &= rest - 1) {
            size_t lane = (size_t)__builtin_ctzll(rest);
            double weight = chances[LANES * b + lane];
            budget_spend(pool_budget(simulator->pool), 32);
            sum += weight > 0 ? weight * log2(total / weight_left(simulator, &blocks[b], lane)) : 0;
        }
    return sum;
}

struct merit simulator_estimate(struct simulator *simulator, struct set vector)
{
    struct merit merit = {0};
    double total = 0;
    bool habits_matter = false;
    for (size_t b = 0; b < simulator->blocks; b++) {
        struct block *now = &simulator->now[b], *expected = &simulator->expected[b];
        lanes_copy(simulator->lanes, now, &simulator->settled[b]);
        lanes_assume(simulator->lanes, now, vector);
        merit.refuted += weight_of(simulator, b, simulator->settled[b].alive & ~now->alive);
        total += weight_of(simulator, b, now->alive);
        lanes_copy(simulator->lanes, expected, now);
        habits_matter |= follow_habits(simulator, b);
    }
    merit.information = information_of(simulator, simulator->now, simulator->posteriors, total);
    if (habits_matter)
        merit.information += TRUST_IN_HABITS * (information_of(simulator, simulator->expected,
                                                               simulator->habitual, total) -
                                                merit.information);
    return merit;
}
