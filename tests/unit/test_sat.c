#include "core/sat/sat.h"
#include "tests/unit/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

static struct family random_clauses(struct pool *pool, uint64_t *seed, uint32_t vars, size_t count)
{
    struct family clauses = {0};
    while (count--)
        family_add(pool, &clauses,
                   SET(random_below(seed, 2 * vars), random_below(seed, 2 * vars),
                       random_below(seed, 2 * vars)));
    return clauses;
}

static void assert_is_model(const struct sat *sat, const struct family *clauses)
{
    for (size_t i = 0; i < family_size(clauses); i++) {
        struct set clause = family_at(clauses, i);
        bool holds = false;
        for (size_t j = 0; j < clause.size; j++)
            holds |= sat_holds(sat, clause.at[j]);
        assert_true(holds);
    }
}

static bool cadical_finds_a_model(uint32_t vars, const struct family *clauses)
{
    FILE *cadical = popen("cadical -q -n >/dev/null", "w");
    assert_non_null(cadical);
    fprintf(cadical, "p cnf %u %zu\n", vars, family_size(clauses));
    for (size_t i = 0; i < clauses->items.size; i++) {
        lit literal = clauses->items.at[i];
        fprintf(cadical, "%s%u %s", lit_is_negated(literal) ? "-" : "", lit_var(literal) + 1,
                i % 3 == 2 ? "0\n" : "");
    }
    int status = pclose(cadical);
    assert_true(WEXITSTATUS(status) == 10 || WEXITSTATUS(status) == 20);
    return WEXITSTATUS(status) == 10;
}

static void it_agrees_with_cadical_near_the_threshold(struct pool *pool)
{
    unsigned satisfiable = 0;
    for (uint64_t round = 0, seed = 1; round < 40; round++) {
        uint32_t vars = 90 + 2 * (uint32_t)round;
        struct family clauses = random_clauses(pool, &seed, vars, vars * 43 / 10);
        struct sat *sat = sat_new(pool, vars);
        sat_add_all(sat, &clauses);
        bool found = sat_solve(sat, (struct set){0});
        assert_int_equal(found, cadical_finds_a_model(vars, &clauses));
        if (found)
            assert_is_model(sat, &clauses);
        satisfiable += found;
        sat_delete(sat);
    }
    assert_in_range(satisfiable, 8, 32);
}

enum { FEW_VARS = 10 };

static size_t count_true(uint32_t row, struct set lits)
{
    size_t count = 0;
    for (size_t i = 0; i < lits.size; i++)
        count += (row >> lit_var(lits.at[i]) & 1) != lit_is_negated(lits.at[i]);
    return count;
}

static bool some_row_satisfies(const bool *rows, struct set cube)
{
    for (uint32_t row = 0; row < 1 << FEW_VARS; row++)
        if (rows[row] && count_true(row, cube) == cube.size)
            return true;
    return false;
}

static void assert_no_better_model(struct pool *pool, const struct sat *sat, const bool *rows,
                                   struct set assumptions, struct set preferred)
{
    numbers cube = {0};
    array_append(pool, &cube, assumptions.at, assumptions.size);
    for (size_t i = 0; i < preferred.size; i++)
        if (sat_holds(sat, preferred.at[i]))
            array_push(pool, &cube, preferred.at[i]);
    for (size_t i = 0; i < preferred.size; i++) {
        array_push(pool, &cube, preferred.at[i]);
        assert_int_equal(some_row_satisfies(rows, set_of(&cube)), sat_holds(sat, preferred.at[i]));
        cube.size--;
    }
}

static void check_one_call(struct pool *pool, struct sat *sat, const bool *rows,
                           struct set assumptions, struct set preferred)
{
    bool found = sat_solve(sat, assumptions);
    assert_int_equal(found, some_row_satisfies(rows, assumptions));
    if (found) {
        assert_true(some_row_satisfies(rows, sat_trail(sat)));
        assert_no_better_model(pool, sat, rows, assumptions, preferred);
        return;
    }
    struct set core = sat_core(sat);
    assert_false(some_row_satisfies(rows, core));
    for (size_t i = 0; i < core.size; i++) {
        bool was_assumed = false;
        for (size_t j = 0; j < assumptions.size; j++)
            was_assumed |= assumptions.at[j] == core.at[i];
        assert_true(was_assumed);
    }
}

static void clauses_and_calls_mix_in_any_order(struct pool *pool)
{
    for (uint64_t round = 0, seed = 2; round < 150; round++) {
        bool rows[1 << FEW_VARS];
        memset(rows, true, sizeof rows);
        struct sat *sat = sat_new(pool, FEW_VARS);
        struct set preferred = SET(0, 3, 4, 7, 8);
        sat_prefer(sat, preferred, round % 2 ? SAT_AS_LISTED : SAT_BY_ACTIVITY);
        lit assumptions[4] = {0}, clause[5];
        for (int step = 0; step < 45; step++) {
            size_t size = random_below(&seed, 40) ? 2 + random_below(&seed, 4) : 1;
            for (size_t i = 0; i < size; i++)
                clause[i] = random_below(&seed, 2 * FEW_VARS);
            sat_add(sat, (struct set){clause, size});
            for (uint32_t row = 0; row < 1 << FEW_VARS; row++)
                rows[row] &= count_true(row, (struct set){clause, size}) > 0;
            assumptions[random_below(&seed, 4)] = random_below(&seed, 2 * FEW_VARS);
            sat_defer(sat, preferred.at[random_below(&seed, 5)]);
            check_one_call(pool, sat, rows, (struct set){assumptions, random_below(&seed, 5)},
                           preferred);
        }
        sat_delete(sat);
    }
}

static bool some_row_fits(const struct family *clauses, const struct sat_term *terms, amount most)
{
    for (uint32_t row = 0; row < 1 << FEW_VARS; row++) {
        amount sum = 0;
        for (size_t i = 0; i < FEW_VARS; i++)
            sum += terms[i].weight * (double)count_true(row, SET(terms[i].literal));
        size_t met = 0;
        while (met < family_size(clauses) && count_true(row, family_at(clauses, met)))
            met++;
        if (sum <= most && met == family_size(clauses))
            return true;
    }
    return false;
}

static void a_limit_can_be_tightened_and_loosened(struct pool *pool)
{
    for (uint64_t round = 0, seed = 4; round < 60; round++) {
        struct family clauses = random_clauses(pool, &seed, FEW_VARS, 25);
        struct sat_term terms[FEW_VARS];
        for (uint32_t var = 0; var < FEW_VARS; var++)
            terms[var] = (struct sat_term){lit_make(var, var % 3 == 0), 1 + random_below(&seed, 9)};
        struct sat *sat = sat_new(pool, FEW_VARS);
        sat_add_all(sat, &clauses);
        struct sat_limit *limit = sat_limit_new(sat, terms, FEW_VARS);
        for (int step = 0; step < 10; step++) {
            amount most = random_below(&seed, 25), sum = 0;
            bool found = sat_solve(sat, SET(sat_limit_set(sat, limit, most)));
            assert_int_equal(found, some_row_fits(&clauses, terms, most));
            for (size_t i = 0; found && i < FEW_VARS; i++)
                sum += sat_holds(sat, terms[i].literal) ? terms[i].weight : 0;
            assert_true(sum <= most);
        }
    }
}

static void propagation_makes_no_decision(struct pool *pool)
{
    struct sat *sat = sat_new(pool, 4);
    sat_add_lits(sat, 1, 2);
    sat_add_lits(sat, 1, 3, 4);
    assert_true(sat_solve(sat, SET(0)));
    assert_true(sat_propagate(sat, SET(0)));
    assert_int_equal(sat_trail(sat).size, 3);
    assert_false(sat_is_fixed(sat, 4));
    assert_false(sat_propagate(sat, SET(6, 0, 5)));
    assert_int_equal(sat_core(sat).size, 2);
}

static void solve(void *sat)
{
    assert_false(sat_solve(sat, (struct set){0}));
}

static void a_stalled_search_can_go_on(struct pool *pool)
{
    uint64_t seed = 3;
    struct family clauses = random_clauses(pool, &seed, 150, 750);
    struct sat *sat = sat_new(pool, 150);
    sat_add_all(sat, &clauses);
    assert_int_equal(sat_solve_within(sat, (struct set){0}, 5), SAT_UNKNOWN);
    unsigned stalls = 0;
    while (budget_attempt(pool_budget(pool), 2000, solve, sat) == STOP_STALLED)
        stalls++;
    assert_true(stalls > 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(it_agrees_with_cadical_near_the_threshold),
        pool_unit_test(clauses_and_calls_mix_in_any_order),
        pool_unit_test(a_limit_can_be_tightened_and_loosened),
        pool_unit_test(propagation_makes_no_decision),
        pool_unit_test(a_stalled_search_can_go_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
