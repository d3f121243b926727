/* Encoding, focus, and what a workspace keeps. */
#include "core/theory/conflict_cache.h"
#include "core/theory/theory.h"
#include "core/theory/workspace.h"
#include "tests/unit/rounds.h"
#include "tests/unit/text_base.h"

static const char *spell_clauses(const struct query *query)
{
    struct theory *theory = theory_new(query);
    struct family clauses = theory->encoding->clauses;
    assert_false(theory->encoding->has_helpers);
    array_each (literal, &clauses.items)
        *literal = theory_symbolic(theory, *literal);
    query_sort_sets(query, &clauses);
    return text_base_spell_sets(query, &clauses);
}

static void gates_get_their_natural_clauses(struct pool *pool)
{
    static const char *const cases[][2] = {
        {"ok -> (n <-> a & b)", "{-n -ok a} {-n -ok b} {-a -b -ok n}"},
        {"ok -> (n <-> !(a | b))", "{-a -n -ok} {-b -n -ok} {-ok a b n}"},
        {"n <-> a ^ b", "{-a -b -n} {-a b n} {-b a n} {-n a b}"},
        {"(a | true) & (b ^ true) & (c -> false)", "{-b} {-c}"},
        {"a & false", "{}"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct text_base kb = text_base_load(pool, "base", "");
        text_base_add_formula(&kb, cases[i][0]);
        struct query query = text_base_query(&kb);
        assert_string_equal(spell_clauses(&query), cases[i][1]);
        base_delete(kb.base);
    }
}

static void large_formulas_stay_linear(struct pool *pool)
{
    enum { TERMS = 20000 };
    static const char *const patterns[] = {"a@ & b@ | ", "a@ ^ b@ ^ ", "(a@ | b@) & c <-> "};
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        script text = {0};
        text_base_print(pool, &text, "%s last", text_base_repeat(pool, patterns[i], TERMS));
        struct text_base kb = text_base_load(pool, "base", "");
        text_base_add_formula(&kb, text.at);
        struct query query = text_base_query(&kb);
        assert_true(theory_new(&query)->encoding->clauses.items.size < 100 * TERMS);
        base_delete(kb.base);
    }
}

static void a_monotone_goal_keeps_a_theory_horn(struct pool *pool)
{
    struct text_base kb =
        text_base_load(pool, "base", text_base_repeat(pool, "A@ -> a@; B@ -> b@;", 12));
    script text = {0};
    text_base_print(pool, &text, "%s true", text_base_repeat(pool, "(a@ | b@) & ", 12));
    struct query query = text_base_query(&kb);
    query.goal = text_base_formula(&kb, text.at);
    query.engine = ENGINE_DIAGRAM;
    struct answer answer = rounds_ask(query_label, &query);
    assert_int_equal(family_size(&answer.sets), 4096);
    base_delete(kb.base);
}

static void what_is_out_of_focus_costs_a_session_nothing(struct pool *pool)
{
    uint64_t ticks[2];
    for (uint32_t is_large = 0; is_large < 2; is_large++) {
        struct text_base kb = text_base_load(
            pool, "base", text_base_repeat(pool, "A@ n@ -> n+;", is_large ? 20000 : 10));
        struct query query = text_base_query(&kb);
        query.workspace = workspace_new(NULL);
        query.focus.symbols = (struct optional_set){true, text_base_symbols(&kb, "A1 A2 n1 n2")};
        query.given = text_base_literals(&kb, "n1");
        rounds_ask(query_diagnoses, &query);
        query.given = text_base_literals(&kb, "n1 -n3");
        uint64_t start = pool_budget(pool)->ticks;
        struct answer answer = rounds_ask(query_diagnoses, &query);
        ticks[is_large] = pool_budget(pool)->ticks - start;
        assert_string_equal(text_base_spell_sets(&query, &answer.sets), "{A1} {A2}");
        workspace_release(query.workspace);
        base_delete(kb.base);
    }
    assert_int_equal(ticks[0], ticks[1]);
}

static void an_idle_assumption_that_never_holds_makes_all_diagnoses_tie(struct pool *pool)
{
    struct text_base kb =
        text_base_load(pool, "base", "A B ->; _EXTRA _MASS .5 A _MASS .9 B _MASS 0 X Y _EXTRA");
    struct query query = text_base_query(&kb);
    query.given = text_base_literals(&kb, "-X");
    query.choice =
        (struct choice){.preference = PREFERENCE_WEIGHTS, .preferred = MEASURE_PROBABILITY};
    struct answer answer = rounds_ask(query_diagnoses, &query);
    assert_string_equal(text_base_spell_sets(&query, &answer.sets), "{A X} {B X}");
    base_delete(kb.base);
}

static size_t recall(struct pool *pool, struct conflict_cache *cache, struct set given,
                     const struct family *scenarios)
{
    struct family known =
        conflict_cache_recall(cache, &(struct query){.pool = pool, .given = given}, scenarios);
    return family_size(&known);
}

static void conflicts_last_as_long_as_their_observations(struct pool *pool)
{
    struct conflict_cache *cache = conflict_cache_new(pool);
    struct family none = {0}, vectors = {0};
    assert_int_equal(recall(pool, cache, SET(2), &none), 0);
    conflict_cache_add(cache, SET(10, 12));
    conflict_cache_add(cache, SET(10, 12, 14));
    assert_int_equal(recall(pool, cache, SET(4, 2), &none), 1);
    conflict_cache_add(cache, SET(16));
    assert_int_equal(recall(pool, cache, SET(2), &none), 1);
    assert_int_equal(recall(pool, cache, SET(4), &none), 0);
    family_add(pool, &vectors, SET(2));
    family_add(pool, &vectors, SET(4));
    assert_int_equal(recall(pool, cache, (struct set){0}, &vectors), 1);
    assert_int_equal(recall(pool, cache, SET(2), &vectors), 2);
}

static void a_busy_workspace_is_done_without(struct pool *pool)
{
    struct text_base kb = text_base_load(pool, "base", "A B ->;");
    struct query query = text_base_query(&kb);
    struct meter meter = {0};
    query.workspace = workspace_new(&meter);
    assert_true(workspace_enter(query.workspace, pool_budget(pool)));
    struct answer answer = rounds_ask(query_nogoods, &query);
    assert_string_equal(text_base_spell_sets(&query, &answer.sets), "{A B}");
    assert_int_equal(meter.used, 0);
    workspace_leave(query.workspace, STOP_NONE);
    rounds_ask(query_nogoods, &query);
    assert_true(meter.used > 0);
    workspace_evict(query.workspace);
    assert_int_equal(meter.used, 0);
    workspace_release(query.workspace);
    base_delete(kb.base);
}

static void faults_are_named(struct pool *pool)
{
    struct text_base kb = text_base_load(pool, "base", "A B ->; _EXTRA _MASS .5 A _EXTRA");
    const char *message = pool_budget(pool)->error.message;
    struct query query = text_base_query(&kb);
    assert_int_equal(query_run(query_probe, &query, &(struct answer){0}), STOP_ERROR);
    assert_non_null(strstr(message, "\"B\" has no probability"));
    query = text_base_query(&kb);
    query.policy = POLICY_GCWA;
    query.fixed = text_base_symbols(&kb, "A");
    assert_int_equal(query_run(query_closed_world, &query, &(struct answer){0}), STOP_ERROR);
    assert_non_null(strstr(message, "\"fixed\""));
    base_delete(kb.base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(gates_get_their_natural_clauses),
        pool_unit_test(large_formulas_stay_linear),
        pool_unit_test(a_monotone_goal_keeps_a_theory_horn),
        pool_unit_test(what_is_out_of_focus_costs_a_session_nothing),
        pool_unit_test(an_idle_assumption_that_never_holds_makes_all_diagnoses_tie),
        pool_unit_test(conflicts_last_as_long_as_their_observations),
        pool_unit_test(a_busy_workspace_is_done_without),
        pool_unit_test(faults_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
