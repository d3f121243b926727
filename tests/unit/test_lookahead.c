/* The search that looks ahead, against truth tables and against MPL on the CDCL kernel. */
#include "core/mpl/lookahead.h"
#include "core/mpl/select.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

#include <stdlib.h>

struct shape {
    uint32_t vars, members, clauses, shortest, longest;
};

/* The members are the last variables, so that a member is not its own variable. */
static struct problem random_problem(struct pool *pool, uint64_t *seed, struct shape shape)
{
    lit *assumed = pool_make(pool, lit, shape.members);
    for (uint32_t member = 0; member < shape.members; member++)
        assumed[member] = lit_make(shape.vars - 1 - member, false);
    struct problem problem = {.vars = shape.vars, .assumed = {assumed, shape.members}};
    numbers clause = {0};
    for (uint32_t i = 0; i < shape.clauses; i++) {
        uint32_t spread = random_below(seed, 4) ? 1 : shape.longest - shape.shortest + 1;
        uint32_t size = shape.shortest + random_below(seed, spread);
        for (clause.size = 0; clause.size < size; numbers_make_set(&clause))
            array_push(pool, &clause, random_below(seed, shape.vars));
        array_each (var, &clause)
            *var = lit_make(*var, random_below(seed, 2));
        family_add(pool, &problem.clauses, set_of(&clause));
    }
    return problem;
}

static void look_ahead(struct pool *pool, const void *problem, const struct selection *selection,
                       struct sink *sink)
{
    (void)selection;
    lookahead_list(pool, problem, sink, &(struct sat_statistics){0});
}

static void it_agrees_with_truth_tables(struct pool *outer)
{
    for (long round = 0; round < harness_rounds(300); round++) {
        struct pool *pool = pool_child(outer);
        uint64_t seed = (uint64_t)round * 7919;
        uint32_t members = random_below(&seed, 10), sets = 1U << members;
        uint32_t shortest = round % 50 ? 2 + random_below(&seed, 2) : (uint32_t)round / 50 % 2;
        struct shape shape = {12, members, random_below(&seed, 5 * shortest * shortest + 9),
                              shortest, 12};
        struct problem problem = random_problem(pool, &seed, shape);
        const bool *is_conflict = brute_force_conflicts(pool, &problem, (struct set){0});
        bool *qualifies = pool_make(pool, bool, sets);
        for (uint32_t set = 0; set < sets; set++)
            qualifies[set] = !is_conflict[sets - 1 - set];
        brute_force_check(pool, look_ahead, &problem, brute_force_minimal(pool, qualifies, members),
                          members, &(struct selection){0});
        pool_delete(pool);
    }
}

static int by_members(const void *left, const void *right)
{
    const struct set *a = left, *b = right;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return a->size ? memcmp(a->at, b->at, a->size * sizeof *a->at) : 0;
}

static struct set *sorted_sets(struct pool *pool, struct family *family)
{
    struct set *sets = pool_make(pool, struct set, family_size(family));
    for (size_t i = 0; i < family_size(family); i++) {
        sets[i] = family_at(family, i);
        numbers_sort((uint32_t *)sets[i].at, sets[i].size);
    }
    qsort(sets, family_size(family), sizeof *sets, by_members);
    return sets;
}

/* Returns how many sets there are. */
static size_t compare_with_kernel(struct pool *pool, const struct problem *problem)
{
    struct collector ours = collector_make(pool), theirs = collector_make(pool);
    look_ahead(pool, problem, NULL, &ours.sink);
    select_sets(space_of_models(pool, problem, NULL),
                &(struct select_options){.selection = &(struct selection){.max_size = 0}},
                &theirs.sink);
    assert_int_equal(family_size(&ours.sets), family_size(&theirs.sets));
    struct set *a = sorted_sets(pool, &ours.sets), *b = sorted_sets(pool, &theirs.sets);
    for (size_t i = 0; i < family_size(&ours.sets); i++)
        assert_int_equal(by_members(&a[i], &b[i]), 0);
    return family_size(&ours.sets);
}

/* These take sets of one, two and three words, chained clauses, and over 64 words of clauses. */
static void it_agrees_with_the_kernel(struct pool *outer)
{
    static const struct shape shapes[] = {
        {60, 24, 180, 3, 3},   {50, 50, 230, 3, 16}, {80, 70, 400, 3, 9},
        {140, 135, 165, 2, 2}, {14, 10, 4300, 9, 9},
    };
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        size_t sets = 0;
        for (long round = 0; round < harness_rounds(6); round++) {
            struct pool *pool = pool_child(outer);
            struct problem problem =
                random_problem(pool, &(uint64_t){(uint64_t)round * 104729 + i}, shapes[i]);
            sets += compare_with_kernel(pool, &problem);
            pool_delete(pool);
        }
        assert_true(sets > 10);
    }
}

static void it_suits_only_small_problems_with_no_structure(struct pool *pool)
{
    uint64_t seed = 1;
    struct problem random = random_problem(pool, &seed, (struct shape){100, 40, 400, 3, 3});
    struct problem large = random_problem(pool, &seed, (struct shape){1000, 40, 3000, 3, 3});
    struct problem binary = random_problem(pool, &seed, (struct shape){100, 40, 100, 2, 3});
    assert_true(lookahead_suits(pool, &random));
    assert_false(lookahead_suits(pool, &large));
    assert_false(lookahead_suits(pool, &binary));
    array_each (literal, &random.clauses.items)
        *literal |= lit_var(*literal) >= 60;
    assert_false(lookahead_suits(pool, &random));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(it_agrees_with_truth_tables),
        pool_unit_test(it_agrees_with_the_kernel),
        pool_unit_test(it_suits_only_small_problems_with_no_structure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
