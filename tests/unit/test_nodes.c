/* Over six variables, a function or a family of sets is one 64-bit table. */
#include "core/diagram/nodes.h"
#include "tests/unit/harness.h"

enum { VARS = 6, ROWS = 1 << VARS };

/* Row r is the assignment, or the set, whose variable v is bit v of r. */
static uint32_t from_table(struct nodes *nodes, uint64_t table, bool as_family)
{
    uint32_t layer[ROWS];
    for (int row = 0; row < ROWS; row++)
        layer[row] = table >> row & 1;
    for (uint32_t level = VARS; level--;)
        for (int row = 0; row < 1 << level; row++)
            layer[row] = (as_family ? zdd_node : bdd_node)(nodes, level, layer[row],
                                                           layer[row | 1 << level]);
    return layer[0];
}

/* The higher `thinning`, the fewer rows. */
static uint64_t random_table(uint64_t *seed, uint32_t thinning)
{
    uint64_t table = 0;
    for (int row = 0; row < ROWS; row++)
        table |= (uint64_t)!random_below(seed, 1U << thinning) << row;
    return table;
}

static uint64_t with_supersets(uint64_t table)
{
    for (int row = 0; row < ROWS; row++)
        for (int v = 0; v < VARS; v++)
            table |= (table >> row & 1) << (row | 1 << v);
    return table;
}

static void check(struct nodes *nodes, enum operation operation, uint64_t a, uint64_t b,
                  uint64_t wanted)
{
    bool on_families = operation >= ZDD_UNION;
    uint32_t left = from_table(nodes, a, on_families);
    uint32_t right = from_table(nodes, b, on_families && operation != ZDD_FALSIFY);
    uint32_t result = nodes_apply(nodes, operation, left, right);
    assert_int_equal(result, from_table(nodes, wanted, on_families));
}

static void operations_match_tables(struct pool *pool)
{
    struct nodes *nodes = nodes_new(pool);
    for (uint64_t round = 0, seed = 1; round < 500; round++) {
        uint64_t a = random_table(&seed, round % 7), b = random_table(&seed, round % 8);
        check(nodes, BDD_AND, a, b, a & b);
        check(nodes, BDD_OR, a, b, a | b);
        check(nodes, BDD_AND_NOT, a, b, a & ~b);
        check(nodes, ZDD_UNION, a, b, a | b);
        check(nodes, ZDD_DIFFERENCE, a, b, a & ~b);
        check(nodes, ZDD_FALSIFY, a, with_supersets(b), a & ~with_supersets(b));
        uint64_t upper = a & 0xFF, lower = b & UINT64_C(0x0101010101010101);
        check(nodes, ZDD_APPEND, upper, lower, upper * lower);
    }
}

static void collecting_keeps_the_roots_and_nothing_else(struct pool *pool)
{
    struct nodes *nodes = nodes_new(pool), *fresh = nodes_new(pool);
    uint64_t seed = 2, tables[10];
    uint32_t roots[10];
    for (int i = 0; i < 1000; i++) {
        tables[i % 10] = random_table(&seed, 1);
        roots[i % 10] = from_table(nodes, tables[i % 10], false);
        nodes_apply(nodes, BDD_OR, roots[0], roots[i % 10]);
    }
    nodes_collect(nodes, roots, 10);
    for (int i = 0; i < 10; i++) {
        from_table(fresh, tables[i], false);
        assert_int_equal(from_table(nodes, tables[i], false), roots[i]);
    }
    assert_int_equal(nodes->size, fresh->size);
    for (int i = 0; i < 10; i++)
        check(nodes, BDD_OR, tables[0], tables[i], tables[0] | tables[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(operations_match_tables),
        pool_unit_test(collecting_keeps_the_roots_and_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
