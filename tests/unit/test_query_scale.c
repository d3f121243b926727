/* Queries on bases that are too large for truth tables, whose answers are known by construction
 * or by asking in another way. */
#include "core/theory/workspace.h"
#include "tests/unit/rounds.h"
#include "tests/unit/text_base.h"

#include <math.h>

enum { LINKS = 50000 };

static void a_long_chain_is_explained(struct pool *pool)
{
    struct text_base kb = text_base_load(pool, "base", text_base_repeat(pool, "n@ -> n+;", LINKS));
    text_base_add(&kb, "base", "A -> n1; A -> elsewhere;");
    struct query query = text_base_query(&kb);
    query.environment = text_base_literals(&kb, "A");
    query.goal = text_base_literals(&kb, "n50001");
    struct answer answer = rounds_ask(query_explain, &query);
    assert_int_equal(answer.statements.size, LINKS + 1);
    assert_int_equal(answer.steps.size, LINKS + 1);
    assert_string_equal(text_base_spell(&query, answer.steps.at[0].from), "A");
    assert_string_equal(text_base_spell(&query, array_last(&answer.steps).from), "n50000");

    /* Its goal takes a helper, so the statements are shrunk: by one search, not by one each. */
    query.goal = text_base_formula(&kb, "n50001 & n7");
    answer = rounds_ask(query_explain, &query);
    assert_int_equal(answer.statements.size, LINKS + 1);
    assert_true(answer.report.statistics.propagations < 20 * LINKS);

    query = text_base_query(&kb);
    query.symbols = (struct optional_set){true, text_base_symbols(&kb, "n50001")};
    assert_int_equal(rounds_ask(query_cone, &query).literals.size, LINKS + 2);
    query = text_base_query(&kb);
    query.negative = true;
    query.given = text_base_literals(&kb, "-n20000 n30002");
    assert_int_equal(rounds_ask(query_context, &query).literals.size, 20001 + 20000);
    base_delete(kb.base);
}

/* Each q is entailed, but propagation shows none of them, and far more symbols are open. */
static void a_context_is_found_among_many_open_symbols(struct pool *pool)
{
    struct text_base kb = text_base_load(
        pool, "base",
        text_base_repeat(pool, "-> a@ b@ c@; a@ b@ ->; b@ c@ ->; a@ c@ ->; a@ a+ ->;", 200));
    text_base_add(&kb, "base", text_base_repeat(pool, "a@ -> q@; b@ -> q@; c@ -> q@;", 200));
    struct query query = text_base_query(&kb);
    query.negative = true;
    struct answer answer = rounds_ask(query_context, &query);
    assert_int_equal(answer.literals.size, 200);
    array_each (literal, &answer.literals)
        assert_true(!lit_is_negated(*literal) && *query_name(&query, lit_var(*literal)) == 'q');
    base_delete(kb.base);
}

static void check_closed_worlds(struct text_base *kb, size_t false_symbols)
{
    struct query query = text_base_query(kb);
    query.policy = POLICY_GCWA;
    struct answer answer = rounds_ask(query_closed_world, &query);
    assert_int_equal(family_size(&answer.sets), false_symbols);
    for (; query.policy <= POLICY_EGCWA; query.policy++) {
        query.goal = text_base_formula(kb, "!x7 & !(a1 & b1) & !(a60 & b60)");
        assert_true(rounds_ask(query_entails, &query).holds);
        query.goal = text_base_formula(kb, "a1 | a60");
        assert_false(rounds_ask(query_entails, &query).holds);
    }
}

static void closed_worlds_do_not_list_minimal_models(struct pool *pool)
{
    struct text_base kb = text_base_load(pool, "base", text_base_repeat(pool, "-> a@ b@;", 60));
    struct query query = text_base_query(&kb);
    struct answer answer = {.count_only = true};
    assert_int_equal(query_run(query_minimal_models, &query, &answer), STOP_NONE);
    assert_int_equal(count_clamped(&answer.count), UINT64_C(1) << 60);
    query.policy = POLICY_EGCWA;
    answer = rounds_ask(query_closed_world, &query);
    assert_int_equal(family_size(&answer.sets), 60);

    /* Now all is connected, and each loop supports itself. */
    text_base_add(&kb, "base",
                  text_base_repeat(pool, "a@ b@ -> both; x@ a@ -> y@; y@ -> x@; y@ -> both;", 60));
    check_closed_worlds(&kb, 121);
    base_delete(kb.base);
}

static void both_literals_of_many_symbols_need_no_truth_table(struct pool *pool)
{
    struct text_base kb =
        text_base_load(pool, "base", text_base_repeat(pool, "p@ -> p+; -> p@ q@;", 30));
    text_base_add(&kb, "base", text_base_repeat(pool, "r@ s@ ->; -> r@ s@;", 30));
    struct query query = text_base_query(&kb);
    query.over_all = true;
    /* Each p implies each later one, each q or its p or a later one holds, and each r is not s. */
    struct answer answer = rounds_ask(query_implicates, &query);
    assert_int_equal(family_size(&answer.sets), 465 + 495 + 60);
    query.goal = text_base_literals(&kb, "p3");
    answer = rounds_ask(query_label, &query);
    assert_string_equal(text_base_spell_sets(&query, &answer.sets),
                        "{-q1} {-q2} {-q3} {p1} {p2} {p3}");
    base_delete(kb.base);
}

static void the_best_few_come_from_very_many(struct pool *pool)
{
    script text = {0};
    text_base_print(pool, &text, "%s _EXTRA _MASS .6 %s _MASS .9 %s _MASS .5 %s _EXTRA",
                    text_base_repeat(pool, "A@ B@ ->;", 40), text_base_repeat(pool, "A@ ", 40),
                    text_base_repeat(pool, "B@ ", 40), text_base_repeat(pool, "Idle@ ", 2000));
    struct text_base kb = text_base_load(pool, "base", text.at);
    struct query query = text_base_query(&kb);
    query.choice.order = MEASURE_PROBABILITY;
    struct answer answer = {.has_limit = true, .limit = 10};
    assert_int_equal(query_run(query_diagnoses, &query, &answer), STOP_LIMIT);
    double best = 40 * log(0.4 * 0.9) + 2000 * log(0.5);
    assert_true(rounds_are_near(answer.scores.at[0], best));
    assert_true(rounds_are_near(answer.scores.at[9], best - log(6)));
    base_delete(kb.base);
}

static struct text_base load_random_clauses(struct pool *pool, uint64_t *seed, uint32_t symbols,
                                            uint32_t clauses)
{
    script text = {0};
    text_base_print(pool, &text, "%s", text_base_repeat(pool, "@ -@ 0\n", symbols));
    for (uint32_t i = 0; i < clauses; i++) {
        for (uint32_t size = 2 + (random_below(seed, 4) > 0); size; size--) {
            const char *sign = random_below(seed, 2) ? "-" : "";
            text_base_print(pool, &text, "%s%u ", sign, 1 + random_below(seed, symbols));
        }
        text_base_print(pool, &text, "0\n");
    }
    return text_base_load(pool, "dimacs", text.at);
}

static uint64_t mask_of_symbols(struct set literals)
{
    uint64_t mask = 0;
    for (size_t i = 0; i < literals.size; i++)
        mask |= UINT64_C(1) << lit_var(literals.at[i]);
    return mask;
}

static void closed_worlds_agree_with_the_list_of_minimal_models(struct pool *pool)
{
    for (uint64_t round = 0, seed = 1; round < 60; round++) {
        struct text_base kb = load_random_clauses(pool, &seed, 40, 50 + round);
        struct query query = text_base_query(&kb);
        uint32_t minimized = round % 2 ? 37 : 20;
        query.minimize = (struct optional_set){
            true, text_base_symbols(&kb, text_base_repeat(pool, "@ ", minimized))};
        query.fixed = text_base_symbols(&kb, round % 3 ? "" : "38 39 40");
        struct family models = rounds_ask(query_minimal_models, &query).sets;
        uint64_t possible = mask_of_symbols(set_of(&models.items));
        query.policy = POLICY_CCWA;
        struct family closed = rounds_ask(query_closed_world, &query).sets;
        assert_int_equal(mask_of_symbols(set_of(&closed.items)),
                         ~possible & ((UINT64_C(1) << minimized) - 1));
        bool is_entailed = true;
        for (size_t i = 0; i < family_size(&models); i++)
            is_entailed &= (mask_of_symbols(family_at(&models, i)) & 3) != 3;
        query.policy = POLICY_ECWA;
        query.goal = text_base_formula(&kb, "!(1 & 2)");
        assert_int_equal(rounds_ask(query_entails, &query).holds, is_entailed);
        base_delete(kb.base);
    }
}

static void contexts_agree_with_entailment(struct pool *pool)
{
    for (uint64_t round = 0, seed = 1; round < 20; round++) {
        struct text_base kb = load_random_clauses(pool, &seed, 150, 330 + 3 * round);
        struct query query = text_base_query(&kb);
        query.negative = true;
        struct answer context = rounds_ask(query_context, &query);
        numbers entailed = {0};
        query.workspace = workspace_new(NULL);
        for (lit literal = 0; context.holds && literal < 2 * 150; literal++) {
            query.goal = (struct set){&literal, 1};
            if (rounds_ask(query_entails, &query).holds)
                array_push(pool, &entailed, literal);
        }
        numbers_make_set(&context.literals);
        assert_string_equal(text_base_spell(&query, set_of(&context.literals)),
                            text_base_spell(&query, set_of(&entailed)));
        workspace_release(query.workspace);
        base_delete(kb.base);
    }
}

/* Asks a question of a base of some size, and checks the answer. */
typedef void sized_question(struct pool *pool, uint32_t size);

static uint64_t ticks_of(struct pool *pool, sized_question *question, uint32_t size)
{
    uint64_t before = pool_budget(pool)->ticks;
    question(pool, size);
    return pool_budget(pool)->ticks - before;
}

static void diagnose_wide_cases(struct pool *pool, uint32_t size)
{
    script text = {0};
    text_base_print(pool, &text, "A -> %s; %s", text_base_repeat(pool, "y@ ", size),
                    text_base_repeat(pool, "y@ B -> g;", size));
    struct text_base kb = text_base_load(pool, "base", text.at);
    struct query query = text_base_query(&kb);
    query.given = text_base_literals(&kb, "-g");
    struct answer answer = rounds_ask(query_diagnoses, &query);
    assert_string_equal(text_base_spell_sets(&query, &answer.sets), "{A} {B}");
    base_delete(kb.base);
}

static void diagnose_even_chances(struct pool *pool, uint32_t size)
{
    script text = {0};
    text_base_print(pool, &text, "%s _EXTRA _MASS .5 Hub %s _EXTRA",
                    text_base_repeat(pool, "Hub A@ ->;", size),
                    text_base_repeat(pool, "A@ ", size));
    struct text_base kb = text_base_load(pool, "base", text.at);
    struct query query = text_base_query(&kb);
    query.choice.order = MEASURE_PROBABILITY;
    for (int scenarios = 0; scenarios <= 2; scenarios += 2) {
        for (int i = 0; i < scenarios; i++)
            family_add(pool, &query.scenarios, (struct set){0});
        struct answer answer = rounds_ask(query_diagnoses, &query);
        assert_int_equal(family_size(&answer.sets), 2);
        assert_int_equal(answer.sets.items.size, size + 1);
    }
    base_delete(kb.base);
}

static void label_equivalent_assumptions(struct pool *pool, uint32_t size)
{
    struct text_base kb =
        text_base_load(pool, "base", text_base_repeat(pool, "A@ -> A+; A+ -> A@;", size));
    for (int is_horn = 1; is_horn >= 0; is_horn--) {
        text_base_add(&kb, "base", is_horn ? "A2 -> g;" : "g -> p q;");
        struct query query = text_base_query(&kb);
        query.goal = text_base_literals(&kb, "g");
        struct answer answer = rounds_ask(query_label, &query);
        assert_int_equal(family_size(&answer.sets), size + 1);
        assert_int_equal(answer.sets.items.size, size + 1);
    }
    base_delete(kb.base);
}

static void ten_times_the_size_takes_about_ten_times_the_work(struct pool *pool)
{
    sized_question *const questions[] = {diagnose_wide_cases, diagnose_even_chances,
                                         label_equivalent_assumptions};
    for (size_t i = 0; i < sizeof questions / sizeof *questions; i++)
        assert_in_range(ticks_of(pool, questions[i], 10000), 1,
                        25 * ticks_of(pool, questions[i], 1000));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(ten_times_the_size_takes_about_ten_times_the_work),
        pool_unit_test(a_long_chain_is_explained),
        pool_unit_test(a_context_is_found_among_many_open_symbols),
        pool_unit_test(closed_worlds_do_not_list_minimal_models),
        pool_unit_test(closed_worlds_agree_with_the_list_of_minimal_models),
        pool_unit_test(contexts_agree_with_entailment),
        pool_unit_test(both_literals_of_many_symbols_need_no_truth_table),
        pool_unit_test(the_best_few_come_from_very_many),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
