#include "core/diagram/cases.h"
#include "core/diagram/weigh.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

#include <math.h>

struct question {
    struct problem k;
    const double *probabilities;
    lit denials[CONFLICTS];
    struct problem problems[CONFLICTS];
};

static size_t weighed_by_gates;

static void pose(struct question *question, lit goal)
{
    question->denials[CONFLICT_WITHOUT_GOAL] = lit_not(goal);
    question->denials[CONFLICT_WITH_GOAL] = goal;
    for (enum conflict c = 0; c < CONFLICTS; c++) {
        question->problems[c] = question->k;
        question->problems[c].facts = (struct set){&question->denials[c], c != CONFLICT_WITH_K};
    }
}

static void assert_close(double got, double wanted)
{
    if (isnan(wanted) ? !isnan(got) : !(fabs(got - wanted) <= 1e-11 * wanted))
        fail_msg("%.17g is not %.17g", got, wanted);
}

static void assert_same(struct belief got, struct belief wanted)
{
    assert_close(got.belief, wanted.belief);
    assert_close(got.plausibility, wanted.plausibility);
    assert_close(got.conflict, wanted.conflict);
}

static void check_each_way(struct pool *pool, const struct question *question, struct belief wanted)
{
    struct problem settled[CONFLICTS];
    struct circuit *circuit = circuit_new(pool);
    for (enum conflict c = 0; c < CONFLICTS; c++) {
        struct cases cases = cases_find(pool, &question->problems[c]);
        array_push(circuit->pool, &circuit->roots, cases_conflict(pool, &cases, circuit));
        settled[c] = cases.problem;
    }
    assert_same(weigh_clauses(pool, settled, plan_by_sweep, question->probabilities), wanted);
    assert_same(weigh_clauses(pool, settled, plan_by_min_degree, question->probabilities), wanted);
    assert_same(weigh_circuit(pool, circuit, question->probabilities), wanted);
    struct belief by_gates;
    if (weigh_gates(pool, question->problems, question->probabilities, &by_gates)) {
        assert_same(by_gates, wanted);
        weighed_by_gates++;
    }
}

static struct belief brute_force(struct pool *pool, const struct question *question)
{
    bool *conflicts[CONFLICTS];
    for (enum conflict c = 0; c < CONFLICTS; c++)
        conflicts[c] = brute_force_conflicts(pool, &question->problems[c], (struct set){0});
    double consistent = 0;
    struct belief sums = {0};
    for (uint32_t mask = 0; mask < 1U << question->k.assumed.size; mask++) {
        double chance = 1;
        for (size_t m = 0; m < question->k.assumed.size; m++)
            chance *= mask >> m & 1 ? question->probabilities[m] : 1 - question->probabilities[m];
        *(conflicts[CONFLICT_WITH_K][mask] ? &sums.conflict : &consistent) += chance;
        if (conflicts[CONFLICT_WITHOUT_GOAL][mask] && !conflicts[CONFLICT_WITH_K][mask])
            sums.belief += chance;
        if (!conflicts[CONFLICT_WITH_GOAL][mask])
            sums.plausibility += chance;
    }
    if (consistent == 0)
        return (struct belief){NAN, NAN, 1};
    return (struct belief){sums.belief / consistent, sums.plausibility / consistent, sums.conflict};
}

static void any_clauses_match_brute_force(struct pool *pool)
{
    static const double chances[] = {0.5, 0.3, 0.9, 0.99, 0.1, 1e-15, 1 - 1e-15, 0.7, 0, 1};
    for (uint64_t round = 0, seed = 1; round < 1500; round++) {
        struct pool *own = pool_child(pool);
        uint32_t vars = 2 + random_below(&seed, 6);
        numbers assumed = {0};
        double probabilities[16];
        for (lit literal = 0; literal < 2 * vars; literal++)
            if (random_below(&seed, 5) < 2) {
                probabilities[assumed.size] = chances[random_below(&seed, 10)];
                array_push(own, &assumed, literal);
            }
        struct question question = {{PROBLEM_NOGOODS, vars, .assumed = set_of(&assumed)},
                                    .probabilities = probabilities};
        struct family *clauses = &question.k.clauses;
        for (uint32_t count = random_below(&seed, 9); count--;) {
            for (uint32_t size = (random_below(&seed, 24) + 14) / 10; size--;)
                array_push(own, &clauses->items, random_below(&seed, 2 * vars));
            array_push(own, &clauses->ends, clauses->items.size);
        }
        pose(&question, random_below(&seed, 2 * vars));
        check_each_way(own, &question, brute_force(own, &question));
        pool_delete(own);
    }
    assert_true(weighed_by_gates > 30);
}

/* The members are all variables but the last, and have the same probability. */
static struct question question_over(struct pool *pool, uint32_t members, double probability)
{
    lit *assumed = pool_make(pool, lit, members);
    double *probabilities = pool_make(pool, double, members);
    for (uint32_t m = 0; m < members; m++) {
        assumed[m] = lit_make(m, false);
        probabilities[m] = probability;
    }
    return (struct question){{PROBLEM_NOGOODS, members + 1, .assumed = {assumed, members}},
                             .probabilities = probabilities};
}

static void tiny_beliefs_keep_their_digits(struct pool *pool)
{
    struct question question = question_over(pool, 3, 1e-15);
    for (uint32_t m = 0; m < 3; m++)
        family_add(pool, &question.k.clauses, SET(lit_make(m, true), lit_make(3, false)));
    family_add(pool, &question.k.clauses, SET(lit_make(0, true), lit_make(1, true)));
    pose(&question, lit_make(3, false));
    check_each_way(pool, &question, (struct belief){3e-15, 1, 1e-30});
}

/* Consistency has a chance of 0.19^2500, and within one pair one side has 9 chances in 19. */
static void a_vanishing_chance_of_consistency_does_not_underflow(struct pool *pool)
{
    struct question question = question_over(pool, 5000, 0.9);
    for (uint32_t m = 0; m < 5000; m += 2)
        family_add(pool, &question.k.clauses, SET(lit_make(m, true), lit_make(m + 1, true)));
    pose(&question, lit_make(0, false));
    check_each_way(pool, &question, (struct belief){9.0 / 19, 10.0 / 19, 1});
}

/* Each link of a chain has two members, and all links share one more variable. */
static void both_plans_keep_a_chain_with_a_hub_narrow(struct pool *pool)
{
    enum { LINKS = 60, FIRST = 2 * LINKS, HUB = FIRST + LINKS + 1 };
    struct question question = question_over(pool, FIRST, 0.5);
    question.k.vars = HUB + 1;
    for (uint32_t m = 0; m < FIRST; m++)
        family_add(pool, &question.k.clauses,
                   SET(lit_make(m, true), lit_make(FIRST + m % LINKS, true),
                       lit_make(FIRST + m % LINKS + 1, false), lit_make(HUB, false)));
    family_add(pool, &question.k.clauses, SET(lit_make(FIRST, false)));
    family_add(pool, &question.k.clauses, SET(lit_make(HUB, true)));
    pose(&question, lit_make(FIRST + LINKS, false));
    pool_budget(pool)->memory_limit = 4 << 20;

    for (int i = 0; i < 2; i++) {
        elimination_plan *plan = i ? plan_by_sweep : plan_by_min_degree;
        assert_close(weigh_clauses(pool, question.problems, plan, question.probabilities).belief,
                     pow(0.75, LINKS));
    }
}

static void clauses_that_are_horn_with_other_signs_are_one_case(struct pool *pool)
{
    struct problem problem = {PROBLEM_NOGOODS, .vars = 4};
    family_add(pool, &problem.clauses, SET(0, 2, 4));
    family_add(pool, &problem.clauses, SET(0, 2, 6));
    assert_int_equal(cases_find(pool, &problem).count, 1);
    family_add(pool, &problem.clauses, SET(1, 3, 5));
    assert_int_equal(cases_find(pool, &problem).count, 9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(any_clauses_match_brute_force),
        pool_unit_test(tiny_beliefs_keep_their_digits),
        pool_unit_test(a_vanishing_chance_of_consistency_does_not_underflow),
        pool_unit_test(both_plans_keep_a_chain_with_a_hub_narrow),
        pool_unit_test(clauses_that_are_horn_with_other_signs_are_one_case),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
