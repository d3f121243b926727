/* The bounds on the cheapest model, against truth tables. */
#include "core/maxsat/branching.h"
#include "core/maxsat/cliques.h"
#include "core/maxsat/lagrangian.h"
#include "core/maxsat/weighting.h"
#include "core/sets/renumbering.h"
#include "tests/unit/harness.h"

#include <math.h>

enum { VARS = 11, ROWS = 1 << VARS };

struct trial {
    struct objective objective;
    amount costs[ROWS]; /* of each assignment, and infinite unless it is a model */
    amount least;
};

static size_t count_true(uint32_t row, struct set lits)
{
    size_t count = 0;
    for (size_t i = 0; i < lits.size; i++)
        count += (row >> lit_var(lits.at[i]) & 1) == lit_is_negated(lits.at[i]);
    return count;
}

static uint32_t row_of(const bool *assignment)
{
    uint32_t row = 0;
    for (uint32_t var = 0; var < VARS; var++)
        row |= (uint32_t)assignment[var] << var;
    return row;
}

static void tabulate(struct trial *trial)
{
    const struct family *clauses = &trial->objective.clauses;
    trial->least = INFINITY;
    for (uint32_t row = 0; row < ROWS; row++) {
        size_t met = 0;
        while (met < family_size(clauses) && count_true(row, family_at(clauses, met)))
            met++;
        bool assignment[VARS];
        for (uint32_t var = 0; var < VARS; var++)
            assignment[var] = row >> var & 1;
        trial->costs[row] =
            met < family_size(clauses) ? INFINITY : objective_cost(&trial->objective, assignment);
        trial->least = amount_min(trial->least, trial->costs[row]);
    }
}

/* In turn a packing, a covering and a mixture; with small, even, huge or fractional costs. */
static struct trial *make_trial(struct pool *pool, uint64_t *seed, long round)
{
    static const amount floors[] = {0, 0, 0x1p60L, 0.3L}, units[] = {1, 6, 1, 0.1L};
    struct trial *trial = pool_make(pool, struct trial, 1);
    amount *costs = pool_make(pool, amount, 2 * VARS);
    long shape = round % 3, kind = round % 4;
    trial->objective = (struct objective){VARS, .costs = costs, .base = 5, .is_whole = kind < 3};
    for (uint32_t var = 0; var < VARS; var++)
        costs[lit_make(var, !random_below(seed, 8))] =
            floors[kind] + units[kind] * random_below(seed, 9);
    for (uint32_t count = 10 + random_below(seed, 30); count--;) {
        numbers clause = {0};
        for (uint32_t size = 2 + (shape ? random_below(seed, 3) : 0); size--;)
            array_push(pool, &clause,
                       lit_make(random_below(seed, VARS), !random_below(seed, shape < 2 ? 20 : 2)));
        if (clause_tidy(&clause))
            family_add(pool, &trial->objective.clauses, set_of(&clause));
    }
    tabulate(trial);
    return trial;
}

static bool meets_groups(uint32_t row, const struct family *groups)
{
    for (size_t i = 0; i < family_size(groups); i++)
        if (count_true(row, family_at(groups, i)) + 1 < family_at(groups, i).size)
            return false;
    return true;
}

static void cliques_say_what_the_binary_clauses_do(struct pool *pool)
{
    size_t violated = 0;
    for (uint64_t round = 0, seed = 1; round < (uint64_t)harness_rounds(20); round++) {
        const struct family *clauses = &make_trial(pool, &seed, (long)round)->objective.clauses;
        struct family pairs = {0};
        for (size_t i = 0; i < family_size(clauses); i++)
            if (family_at(clauses, i).size == 2)
                family_add(pool, &pairs, family_at(clauses, i));
        double halves[VARS];
        for (uint32_t var = 0; var < VARS; var++)
            halves[var] = 0.5;
        const struct family *cover = cliques_cover(cliques_new(pool, clauses, VARS));
        const struct family *cuts = cliques_separate(cliques_new(pool, clauses, VARS), halves);
        violated += family_size(cuts);
        for (uint32_t row = 0; row < ROWS; row++) {
            assert_int_equal(meets_groups(row, cover), meets_groups(row, &pairs));
            assert_true(meets_groups(row, cuts) || !meets_groups(row, &pairs));
        }
    }
    assert_true(violated > 0);
}

static void no_step_gives_a_bound_that_a_model_beats(struct pool *pool)
{
    long rounds = harness_rounds(36), tight = 0;
    for (uint64_t round = 0, seed = 2; round < (uint64_t)rounds; round++) {
        struct trial *trial = make_trial(pool, &seed, (long)round);
        struct lagrangian relaxation = lagrangian_make(pool, &trial->objective);
        lagrangian_assume(&relaxation, (struct set){0});
        double bound = 0;
        for (int step = 0; step < 64; step++) {
            bound = lagrangian_step(&relaxation);
            for (uint32_t row = 0; !(step & (step + 1)) && row < ROWS; row++) {
                if (isinf(trial->costs[row]))
                    continue;
                double due = bound;
                array_each (var, &relaxation.free)
                    due += fmax(0, relaxation.reduced[*var] * (row >> *var & 1 ? -1 : 1));
                assert_true(trial->costs[row] - relaxation.paid >= due - 1e-12);
            }
        }
        tight += relaxation.paid + bound > trial->least - 1;
    }
    assert_true(tight > rounds / 4);
}

static void branching_finds_just_the_models_under_its_ceiling(struct pool *pool)
{
    for (uint64_t round = 0, seed = 3; round < (uint64_t)harness_rounds(60); round++) {
        struct trial *trial = make_trial(pool, &seed, (long)round);
        struct branching *search = branching_new(pool, &trial->objective, NULL);
        for (int pass = 0; pass < 3; pass++) {
            amount ceiling = amount_min(trial->least, 0x1p63L) + 1.001L * (2 * pass - 1);
            for (enum branching_result result = BRANCHING_PAUSED; result != BRANCHING_EXHAUSTED;) {
                result = branching_run(search, ceiling, 1);
                if (result != BRANCHING_FOUND)
                    continue;
                const bool *model = branching_model(search);
                assert_true(trial->costs[row_of(model)] <= ceiling);
                assert_true(branching_bound(search) <= trial->costs[row_of(model)] + 1e-12);
                trial->costs[row_of(model)] = INFINITY;
                lit another[VARS];
                for (uint32_t var = 0; var < VARS; var++)
                    another[var] = lit_make(var, !model[var]);
                branching_add(search, (struct set){another, VARS});
            }
            for (uint32_t row = 0; row < ROWS; row++)
                assert_true(isinf(trial->costs[row]) || trial->costs[row] > ceiling);
        }
    }
}

static void weighting_comes_down_to_the_cheapest_model(struct pool *pool)
{
    long rounds = harness_rounds(36), missed = 0;
    for (uint64_t round = 0, seed = 4; round < (uint64_t)rounds; round++) {
        struct trial *trial = make_trial(pool, &seed, (long)round);
        struct weighting *search = weighting_new(pool, &trial->objective);
        amount best = INFINITY;
        for (int call = 0; call < 100 && best > trial->least; call++) {
            const bool *model = weighting_run(search, best, 200);
            assert_true(!model || trial->costs[row_of(model)] < best);
            best = model ? trial->costs[row_of(model)] : best;
        }
        missed += best > trial->least * (1 + 1e-8);
    }
    assert_true(missed <= rounds / 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(cliques_say_what_the_binary_clauses_do),
        pool_unit_test(no_step_gives_a_bound_that_a_model_beats),
        pool_unit_test(branching_finds_just_the_models_under_its_ceiling),
        pool_unit_test(weighting_comes_down_to_the_cheapest_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
