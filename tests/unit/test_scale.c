/* Problems with 2^40 diagnoses. Each answer must come within a fixed amount of work, counted in
 * ticks, which no way of listing them all could meet. */
#include "core/engine/engine.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

#include <math.h>

enum { PAIRS = 40, MEMBERS = 2 * PAIRS, HUB = MEMBERS, MOST_TICKS = 100000000 };

struct question {
    struct problem problem;
    enum engine engine;
};

/* The nogoods are the pairs {2i, 2i + 1}. They hide behind clauses that are not Horn, and that all
 * share one variable, so that the problem does not fall apart until it is simplified. */
static struct question pairs(struct pool *pool, enum problem_kind kind, enum engine engine)
{
    lit *assumed = pool_make(pool, lit, MEMBERS), hub = lit_make(HUB, false);
    struct problem problem = {.kind = kind, .vars = HUB + 1 + PAIRS, .assumed = {assumed, MEMBERS}};
    for (uint32_t member = 0; member < MEMBERS; member++)
        assumed[member] = lit_make(member, false);
    for (uint32_t i = 0; i < PAIRS; i++) {
        lit a = lit_make(2 * i, true), b = lit_make(2 * i + 1, true);
        lit own = lit_make(HUB + 1 + i, false);
        for (uint32_t signs = 0; signs < 4; signs++)
            family_add(pool, &problem.clauses, SET(a, b, own ^ (signs & 1), hub ^ signs >> 1));
    }
    return (struct question){problem, engine};
}

static void search(struct pool *pool, const void *subject, const struct selection *selection,
                   struct sink *sink)
{
    const struct question *question = subject;
    struct budget *budget = pool_budget(pool);
    budget->stall_at = budget->ticks + MOST_TICKS;
    engine_run(&(struct search){pool, &question->problem, sink, &(struct engine_report){0},
                                question->engine, .selection = *selection});
}

static void the_nogoods_do_not_wait_for_the_diagnoses(struct pool *pool)
{
    for (enum engine engine = ENGINE_AUTO; engine <= ENGINE_DUAL; engine++) {
        struct question question = pairs(pool, PROBLEM_NOGOODS, engine);
        struct family sets =
            brute_force_first_sets(pool, search, &question, &(struct selection){0}, 0);
        assert_int_equal(family_size(&sets), PAIRS);
        struct collector suspects = collector_make(pool);
        engine_suspects(pool, &question.problem, &suspects.sink, &(struct engine_report){0});
        assert_int_equal(family_size(&suspects.sets), MEMBERS);
    }
}

static void the_diagnoses_are_counted(struct pool *pool)
{
    struct question question = pairs(pool, PROBLEM_DIAGNOSES, ENGINE_AUTO);
    struct counter counter = counter_make(pool);
    search(pool, &question, &(struct selection){0}, &counter.sink);
    assert_true(count_clamped(&counter.total) == (uint64_t)1 << PAIRS);
}

/* Each link needs one of its two members given up, or else its own variable, and no two neighbours
 * can both have theirs. The members are negative literals. */
static void a_chain_that_is_not_horn_is_counted(struct pool *pool)
{
    lit assumed[MEMBERS];
    struct question question = {
        .problem = {.vars = MEMBERS + PAIRS + 1, .assumed = {assumed, MEMBERS}}};
    for (uint32_t member = 0; member < MEMBERS; member++)
        assumed[member] = lit_make(member, true);
    for (uint32_t i = 0; i < PAIRS; i++) {
        lit own = lit_make(MEMBERS + i, false);
        family_add(pool, &question.problem.clauses, SET(4 * i, 4 * i + 2, own));
        family_add(pool, &question.problem.clauses, SET(lit_not(own), lit_not(own + 2)));
    }
    /* The links that keep both members are a maximal independent set, so gaps are of 1 or 2. */
    uint64_t ending_kept[PAIRS] = {1, 2, 2};
    for (size_t i = 3; i < PAIRS; i++)
        ending_kept[i] = 2 * ending_kept[i - 2] + 4 * ending_kept[i - 3];
    struct counter counter = counter_make(pool);
    search(pool, &question, &(struct selection){0}, &counter.sink);
    assert_int_equal(count_clamped(&counter.total),
                     ending_kept[PAIRS - 1] + 2 * ending_kept[PAIRS - 2]);
}

static size_t count_odd(struct set set)
{
    size_t count = 0;
    for (size_t i = 0; i < set.size; i++)
        count += set.at[i] & 1;
    return count;
}

/* The even members are the likelier to fail, by a margin that grows slowly from pair to pair. So
 * the best diagnosis has no odd member, and the next nine have one each, from pair 0 on. */
static void check_ten_most_probable(struct pool *pool, enum engine engine, double chance)
{
    amount in[MEMBERS], out[MEMBERS];
    for (uint32_t member = 0; member < MEMBERS; member++) {
        double holds = member & 1 ? chance + 0.02 + 0.0001 * member : chance;
        in[member] = -log1p(-holds);
        out[member] = -log(holds);
    }
    struct question question = pairs(pool, PROBLEM_DIAGNOSES, engine);
    struct selection selection = {.order = {in, out, TIES_ABSOLUTE}};
    struct family sets = brute_force_first_sets(pool, search, &question, &selection, 10);
    assert_int_equal(family_size(&sets), 10);
    for (uint32_t rank = 0; rank < 10; rank++) {
        struct set set = family_at(&sets, rank);
        assert_int_equal(set.size, PAIRS);
        assert_int_equal(count_odd(set), rank > 0);
        for (size_t i = 0; i < set.size; i++)
            assert_true(set.at[i] % 2 == 0 || set.at[i] == 2 * rank - 1);
    }
}

static void the_ten_most_probable_come_first(struct pool *pool)
{
    for (enum engine engine = ENGINE_AUTO; engine <= ENGINE_DUAL; engine++)
        check_ten_most_probable(pool, engine, 0.9);
    check_ten_most_probable(pool, ENGINE_AUTO, 0.2);
    check_ten_most_probable(pool, ENGINE_MPL, 0.2);
}

static size_t count_first_ten(struct pool *pool, enum engine engine, struct selection selection)
{
    struct question question = pairs(pool, PROBLEM_DIAGNOSES, engine);
    struct family sets = brute_force_first_sets(pool, search, &question, &selection, 10);
    return family_size(&sets);
}

static void filters_and_preferences_prune(struct pool *pool)
{
    uint32_t levels[MEMBERS];
    amount equal[MEMBERS];
    for (uint32_t member = 0; member < MEMBERS; member++) {
        levels[member] = 1 + (member > 3 && member % 2);
        equal[member] = 0.1;
    }
    struct selection both = {0}, tied = {.order = {equal, NULL, TIES_RELATIVE}};
    family_add(pool, &both.where, SET(lit_make(6, false)));
    family_add(pool, &both.where, SET(lit_make(7, false)));
    for (enum engine engine = ENGINE_AUTO; engine <= ENGINE_MPL; engine++) {
        struct selection small = {.has_max_size = true, .max_size = PAIRS - 1};
        assert_int_equal(count_first_ten(pool, engine, small), 0);
        assert_int_equal(count_first_ten(pool, engine, both), 0);
        assert_int_equal(count_first_ten(pool, engine, tied), 10);
        for (int preference = PREFERENCE_WORST_IN; preference <= PREFERENCE_ELITIST; preference++) {
            struct selection by_level = {.preference = preference, .levels = levels};
            assert_int_equal(count_first_ten(pool, engine, by_level), 4);
        }
    }
}

/* In the last pair the cheaper member has the higher level, so the cheapest diagnosis is beaten, as
 * are half of the rest. In every other pair the odd member costs more, by the pair's number. */
static void the_best_of_many_elite_sets_come_first(struct pool *pool)
{
    uint32_t levels[MEMBERS];
    amount costs[MEMBERS];
    for (uint32_t member = 0; member < MEMBERS; member++) {
        levels[member] = 1 + (member == MEMBERS - 2);
        costs[member] = member % 2 ? 1000 + (member - 1) / 2.0 : 500;
    }
    struct selection selection = {
        .preference = PREFERENCE_ELITIST, .levels = levels, .order = {costs, NULL, TIES_EXACT}};
    for (enum engine engine = ENGINE_AUTO; engine <= ENGINE_DUAL; engine++) {
        struct question question = pairs(pool, PROBLEM_DIAGNOSES, engine);
        struct family sets = brute_force_first_sets(pool, search, &question, &selection, 10);
        assert_int_equal(family_size(&sets), 10);
        for (uint32_t rank = 0; rank < 10; rank++) {
            struct set set = family_at(&sets, rank);
            assert_int_equal(count_odd(set), 1 + (rank > 0));
            for (size_t i = 0; i < set.size; i++)
                assert_true(set.at[i] % 2 ? set.at[i] == 2 * rank - 1 || set.at[i] == MEMBERS - 1
                                          : set.at[i] != MEMBERS - 2);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(the_nogoods_do_not_wait_for_the_diagnoses),
        pool_unit_test(the_diagnoses_are_counted),
        pool_unit_test(a_chain_that_is_not_horn_is_counted),
        pool_unit_test(the_ten_most_probable_come_first),
        pool_unit_test(filters_and_preferences_prune),
        pool_unit_test(the_best_of_many_elite_sets_come_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
