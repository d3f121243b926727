#include "core/simplify/components.h"
#include "core/simplify/dominance.h"
#include "core/simplify/simplify.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

enum { VARS = 12, MEMBERS = 6 };

static void assert_same_conflicts(struct pool *pool, const struct problem *a,
                                  const struct problem *b)
{
    assert_memory_equal(brute_force_conflicts(pool, a, (struct set){0}),
                        brute_force_conflicts(pool, b, (struct set){0}), 1 << MEMBERS);
}

static void every_set_stays_as_consistent_as_it_was(struct pool *pool)
{
    for (uint64_t round = 0, seed = 1; round < (uint64_t)harness_rounds(200); round++) {
        struct pool *own = pool_child(pool);
        struct problem problem = {.vars = VARS, .assumed = SET(0, 1, 2, 5, 6, 8)};
        for (uint32_t count = 5 + random_below(&seed, 25); count--;) {
            for (uint32_t size = 2 + random_below(&seed, 2); size--;)
                array_push(own, &problem.clauses.items, random_below(&seed, 2 * VARS));
            array_push(own, &problem.clauses.ends, problem.clauses.items.size);
        }
        struct problem normal = simplify(own, &problem), resolved = simplify_fully(own, &normal);
        assert_same_conflicts(own, &problem, &normal);
        assert_same_conflicts(own, &problem, &resolved);
        assert_true(simplify_read_nogoods(own, &resolved, NULL));
        pool_delete(own);
    }
}

/* Inverters in a row from wire `first`, which is true, to a last wire that is observed wrong. */
static void add_faulty_chain(struct pool *pool, struct problem *problem, uint32_t first_gate,
                             uint32_t first, uint32_t gates)
{
    for (uint32_t i = 0; i < gates; i++) {
        lit off = lit_make(first_gate + i, true), in = lit_make(first + i, false), out = in + 2;
        family_add(pool, &problem->clauses, SET(off, in, out));
        family_add(pool, &problem->clauses, SET(off, lit_not(in), lit_not(out)));
    }
    family_add(pool, &problem->clauses, SET(lit_make(first, false)));
    family_add(pool, &problem->clauses, SET(lit_make(first + gates, gates % 2 == 0)));
}

static void chains_of_gates_become_parts_of_twins(struct pool *pool)
{
    struct problem problem = {.vars = 14, .assumed = SET(0, 2, 4, 6, 8, 10)};
    add_faulty_chain(pool, &problem, 0, 6, 3);
    add_faulty_chain(pool, &problem, 3, 10, 2);
    struct problem normal = simplify(pool, &problem);
    struct family nogoods;
    assert_true(simplify_read_nogoods(pool, &normal, &nogoods));
    assert_int_equal(mask_of(family_at(&nogoods, 0)) + mask_of(family_at(&nogoods, 1)), 31);

    struct components parts = components_of(pool, &normal);
    components_sort_by_size(parts);
    assert_int_equal(components_count(pool, &normal), 2);
    assert_int_equal(mask_of(set_of(&parts.at[0].members)), 24);
    assert_int_equal(mask_of(set_of(&parts.at[1].members)), 7);

    uint32_t *next_twin;
    assert_int_equal(dominance_merge_twins(pool, &normal, &next_twin).clauses.items.size, 2);
    assert_int_equal(next_twin[3], 4);
    assert_int_equal(next_twin[5], NO_VAR);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(every_set_stays_as_consistent_as_it_was),
        pool_unit_test(chains_of_gates_become_parts_of_twins),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
