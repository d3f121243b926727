/* The best test vector next. A few controls are tried in every way, for the highest gain. More are
 * searched by climbing on an estimate of the information, from random vectors and from those that
 * can tell two candidates apart; only the summits are weighed exactly. */
#include "core/chance/fault_simulation.h"
#include "core/chance/miter.h"

#include <math.h>

enum {
    FEW_CONTROLS = 6,
    CLIMBS = 24,
    LEAST_CLIMBS = 4,
    ENOUGH_TICKS = 1 << 26, /* after these, no further climb is begun */
    MOST_SEPARATIONS = 256,
};

struct tester {
    const struct query *query;
    struct answer *answer;
    struct theory *theory;
    struct leading leading;
    gauges outputs;
    struct predictor *predictor;
    struct simulator *simulator;
    struct miter *miter;
    size_t next_rival;       /* the candidate to be told from the first one next */
    numbers vector, earlier; /* a literal over variables for each control */
    numbers best;
    struct merit best_merit;
    bool has_best;
    bool *flags; /* for each literal; all false between uses */
    uint64_t seed;
};

static void copy_vector(const struct tester *tester, numbers *to, const numbers *from)
{
    to->size = 0;
    array_append(tester->query->pool, to, from->at, from->size);
}

static struct merit tally(struct predictor *predictor, struct set vector)
{
    struct adopter *adopter = &predictor->adopter;
    size_t depth = adopter->prover.assumed.size = adopter->depth;
    prover_assume(&adopter->prover, vector);
    adopter->depth += vector.size;
    struct merit merit = {.refuted = predictor_tally(predictor)};
    adopter->depth = depth;
    array_each (gauge, predictor->gauges)
        merit.gain += gauge_conclude(gauge);
    return merit;
}

/* A fault with no mode may show or not, so a vector keeps its gain once it has been applied. But a
 * real device would only do the same again. */
static bool was_applied(const struct tester *tester)
{
    const struct family *scenarios = &tester->theory->scenarios;
    budget_spend(pool_budget(tester->query->pool), scenarios->items.size / 4);
    for (size_t s = 0; s < family_size(scenarios); s++) {
        struct set readings = family_at(scenarios, s);
        for (size_t i = 0; i < readings.size; i++)
            tester->flags[readings.at[i]] = true;
        size_t met = 0;
        array_each (literal, &tester->vector)
            met += tester->flags[*literal];
        for (size_t i = 0; i < readings.size; i++)
            tester->flags[readings.at[i]] = false;
        if (met == tester->vector.size)
            return true;
    }
    return false;
}

static void weigh_vector(struct tester *tester)
{
    struct merit merit = tally(tester->predictor, set_of(&tester->vector));
    merit.is_fresh = merit.gain > 0 && !was_applied(tester);
    if (tester->simulator)
        merit.information =
            simulator_estimate(tester->simulator, set_of(&tester->vector)).information;
    if (tester->has_best && !merit_beats(merit, tester->best_merit))
        return;
    copy_vector(tester, &tester->best, &tester->vector);
    tester->best_merit = merit;
    tester->has_best = true;
}

/* Changes the vector as little as the first candidate needs, and not at `kept` if that is a place.
 * So one value of a choice gives way to another. */
static bool repair(struct tester *tester, size_t kept)
{
    struct prover *prover = &tester->predictor->adopter.prover;
    adopter_take(&tester->predictor->adopter, family_at(&tester->leading.sets, 0));
    if (kept < tester->vector.size)
        array_push(prover->pool, &prover->assumed, tester->vector.at[kept]);
    sat_prefer(prover->sat, set_of(&tester->vector), SAT_AS_LISTED);
    bool has_model = prover_solve(prover);
    for (size_t i = 0; has_model && i < tester->vector.size; i++)
        tester->vector.at[i] ^= !sat_holds(prover->sat, tester->vector.at[i]);
    sat_prefer(prover->sat, (struct set){0}, SAT_BY_ACTIVITY);
    return has_model;
}

/* Keeps a flip that loses nothing, since a gain often needs several. Says whether it gained. */
static bool try_flip(struct tester *tester, size_t place, struct merit *merit)
{
    copy_vector(tester, &tester->earlier, &tester->vector);
    tester->vector.at[place] = lit_not(tester->vector.at[place]);
    struct merit own = simulator_estimate(tester->simulator, set_of(&tester->vector));
    if (own.refuted > merit->refuted && repair(tester, place))
        own = simulator_estimate(tester->simulator, set_of(&tester->vector));
    if (merit_beats(*merit, own)) {
        copy_vector(tester, &tester->vector, &tester->earlier);
        return false;
    }
    bool gains = merit_beats(own, *merit);
    *merit = gains ? own : *merit;
    return gains;
}

static uint32_t random_below(struct tester *tester, size_t bound)
{
    tester->seed = tester->seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)((tester->seed >> 32) * bound >> 32);
}

static void climb(struct tester *tester)
{
    size_t size = tester->vector.size, place = random_below(tester, size);
    struct merit merit = simulator_estimate(tester->simulator, set_of(&tester->vector));
    for (size_t fruitless = 0; fruitless < 2 * size; place = (place + 1) % size)
        fruitless = try_flip(tester, place, &merit) ? 0 : fruitless + 1;
}

static void separate_a_pair(struct tester *tester)
{
    if (!tester->miter)
        tester->miter =
            miter_new(&tester->leading, &tester->outputs, set_of(&tester->vector), tester->answer);
    while (++tester->next_rival < tester->leading.count && tester->next_rival < MOST_SEPARATIONS)
        if (miter_separate(tester->miter, 0, tester->next_rival, &tester->vector))
            return;
}

static void try_every_vector(struct tester *tester)
{
    for (uint32_t step = 1; step < 1U << tester->vector.size; step++) {
        tester->vector.at[__builtin_ctz(step)] ^= 1;
        weigh_vector(tester);
    }
}

static void search(void *argument)
{
    struct tester *tester = argument;
    const struct budget *budget = pool_budget(tester->query->pool);
    uint64_t start = budget->ticks;
    repair(tester, SIZE_MAX);
    weigh_vector(tester);
    if (tester->leading.count == 1)
        return;
    if (tester->vector.size <= FEW_CONTROLS) {
        try_every_vector(tester);
        return;
    }
    /* Without Bayes's rule, the same suspects would be tried again however often they behaved. */
    tester->simulator =
        simulator_new(&tester->predictor->adopter,
                      leading_posteriors(&tester->leading, tester->answer), &tester->outputs);
    for (int i = 0; i < CLIMBS && (i < LEAST_CLIMBS || budget->ticks - start < ENOUGH_TICKS); i++) {
        array_each (literal, &tester->vector)
            *literal ^= random_below(tester, 2);
        repair(tester, SIZE_MAX);
        if (i % 2)
            separate_a_pair(tester);
        climb(tester);
        weigh_vector(tester);
    }
}

/* A vector that refutes a candidate, or that counts as readings, changes the leading ones. */
static void weigh_as_probe_would(void *argument)
{
    struct tester *tester = argument;
    struct theory longer = *tester->theory;
    struct pool *pool = tester->query->pool;
    longer.scenarios = (struct family){0};
    for (size_t s = 0; s < family_size(&tester->theory->scenarios); s++)
        family_add(pool, &longer.scenarios, family_at(&tester->theory->scenarios, s));
    family_add(pool, &longer.scenarios, set_of(&tester->best));
    struct leading leading = leading_find(&longer, tester->answer);
    tester->best_merit =
        tally(predictor_new(&leading, prover_make(&longer, tester->answer), &tester->outputs),
              set_of(&tester->best));
}

static void run_until_timeout(struct tester *tester, budget_work *work)
{
    struct budget *budget = pool_budget(tester->query->pool);
    enum stop stop = budget_try(budget, work, tester);
    tester->answer->is_cut_short = stop == STOP_TIMEOUT && tester->has_best;
    if (stop != STOP_NONE && !tester->answer->is_cut_short)
        budget_stop(budget, stop);
}

static gauges gauges_named(struct tester *tester, const choices *named, struct set names)
{
    struct pool *pool = tester->query->pool;
    numbers symbols = {0};
    gauges list = {0};
    array_append(pool, &symbols, names.at, names.size);
    numbers_make_set(&symbols);
    array_each (symbol, &symbols)
        array_push(pool, &list, gauge_of_name(tester->theory, named, *symbol, tester->answer));
    return list;
}

static void read_controls_and_outputs(struct tester *tester)
{
    choices named = choices_by_name(&tester->leading);
    gauges controls = gauges_named(tester, &named, tester->query->controls);
    array_each (control, &controls)
        for (size_t i = 0; i < control->values.size; i++)
            array_push(tester->query->pool, &tester->vector,
                       lit_make(lit_var(control->values.at[i]), true));
    numbers_make_set(&tester->vector);
    tester->outputs = gauges_named(tester, &named, tester->query->outputs);
}

void query_next_test(const struct query *query, struct answer *answer)
{
    struct theory *theory = chance_theory(query, query->among_states);
    struct tester tester = {query, answer, theory, .leading = leading_find(theory, answer)};
    tester.flags = pool_make(query->pool, bool, 2 * (size_t)theory_vars(theory));
    tester.seed = theory->scenarios.items.size;
    read_controls_and_outputs(&tester);
    answer->gain = NAN;
    if (!tester.leading.count)
        return;
    /* What follows may be cut short, and is about another scenario: a session must keep none of it.
     */
    struct query alone = *query;
    alone.workspace = NULL;
    theory->query = &alone;
    tester.predictor = predictor_new(&tester.leading, prover_make(theory, answer), &tester.outputs);
    run_until_timeout(&tester, search);
    if (!answer->is_cut_short && (tester.best_merit.refuted > 0 || query->bayes))
        run_until_timeout(&tester, weigh_as_probe_would);
    theory->query = query;
    answer->gain = tester.best_merit.gain;
    array_each (literal, &tester.best)
        array_push(answer->pool, &answer->literals, theory_symbolic(theory, *literal));
}
