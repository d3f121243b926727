#include "core/sets/hitting.h"
#include "core/sets/hitting_search.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

struct graph {
    struct family edges;
    uint32_t members;
};

static const struct selection everything;

static void search(struct pool *pool, const void *subject, const struct selection *selection,
                   struct sink *sink)
{
    const struct graph *graph = subject;
    (void)selection;
    hitting_enumerate(pool, &graph->edges, graph->members, sink);
}

static struct graph random_graph(struct pool *pool, uint64_t *seed, uint32_t members,
                                 uint32_t edges, uint32_t shortest, uint32_t longest)
{
    struct graph graph = {.members = members};
    numbers edge = {0};
    while (edges--) {
        edge.size = 0;
        for (uint32_t size = shortest + random_below(seed, longest - shortest + 1); size--;)
            array_push(pool, &edge, random_below(seed, members));
        numbers_make_set(&edge);
        family_add(pool, &graph.edges, set_of(&edge));
    }
    return graph;
}

static numbers brute_force(struct pool *pool, const struct graph *graph)
{
    bool *hits = pool_make(pool, bool, 1U << graph->members);
    memset(hits, true, 1U << graph->members);
    for (size_t e = 0; e < family_size(&graph->edges); e++)
        for (uint32_t edge = mask_of(family_at(&graph->edges, e)), mask = 0;
             mask < 1U << graph->members; mask++)
            hits[mask] &= (mask & edge) != 0;
    return brute_force_minimal(pool, hits, graph->members);
}

static void no_edges_give_the_empty_set_and_an_empty_edge_gives_nothing(struct pool *pool)
{
    struct graph graph = {.members = 3};
    brute_force_check(pool, search, &graph, (numbers){&(uint32_t){0}, 1, 1}, 3, &everything);
    family_add(pool, &graph.edges, SET(0, 1));
    family_add(pool, &graph.edges, (struct set){0});
    brute_force_check(pool, search, &graph, (numbers){0}, 3, &everything);
}

static void random_graphs_match_brute_force(struct pool *pool)
{
    for (uint64_t round = 0, seed = 1; round < 400; round++) {
        uint32_t members = 1 + random_below(&seed, 11), shortest = 1 + random_below(&seed, 3);
        struct graph graph = random_graph(pool, &seed, members, random_below(&seed, 2 * members),
                                          shortest, shortest + random_below(&seed, 3));
        brute_force_check(pool, search, &graph, brute_force(pool, &graph), members, &everything);
    }
}

/* A sum over the sets that does not depend on their order. It runs the search to its end. */
static uint64_t fingerprint(struct hitting_search *searcher, uint64_t *count)
{
    uint64_t sum = 0;
    for (*count = 0; searcher->advance(searcher, 1); ++*count) {
        uint64_t product = 1;
        for (size_t i = 0; i < searcher->set.size; i++)
            product *= (2 * searcher->set.at[i] + 1) * UINT64_C(0x9E3779B97F4A7C15) + 2;
        sum += product;
    }
    return sum;
}

static void portable_avx2_and_sparse_searches_agree(struct pool *pool)
{
    /* Members, edges and the edges' length: one shape for each copy of the dense loops. */
    static const uint32_t shapes[][3] = {{12, 20, 3},    {14, 250, 8}, {13, 400, 12},
                                         {12, 1100, 16}, {70, 5, 12},  {66, 270, 200}};
    uint64_t seed = 2;
    for (size_t round = 0; round < 2 * sizeof shapes / sizeof *shapes; round++) {
        const uint32_t *shape = shapes[round / 2];
        struct graph graph = random_graph(pool, &seed, shape[0], shape[1], shape[2], shape[2]);
        struct hitting_search *searches[] = {
            hitting_sparse_new(pool, &graph.edges, graph.members),
            hitting_dense_new(pool, &graph.edges, graph.members, BITSET_PORTABLE),
            hitting_dense_new(pool, &graph.edges, graph.members, bitset_best_path()),
        };
        uint64_t wanted_count, count, wanted = fingerprint(searches[0], &wanted_count);
        if (graph.members < 16)
            assert_int_equal(wanted_count, brute_force(pool, &graph).size);
        for (size_t s = 1; s < 3; s++) {
            assert_int_equal(fingerprint(searches[s], &count), wanted);
            assert_int_equal(count, wanted_count);
        }
        for (size_t s = 0; s < 3; s++)
            assert_int_equal(searches[s]->advance(searches[s], UINT64_MAX), wanted_count);
    }
}

static void add_path(struct pool *pool, struct graph *graph, uint32_t length)
{
    for (uint32_t i = 1; i < length; i++)
        family_add(pool, &graph->edges, SET(graph->members + i - 1, graph->members + i));
    graph->members += length;
}

static void counts_multiply_past_64_bits(struct pool *pool)
{
    struct graph graph = {0};
    for (int pair = 0; pair < 100; pair++)
        add_path(pool, &graph, 2);
    struct counter counter = counter_make(pool);
    search(pool, &graph, &everything, &counter.sink);
    assert_string_equal(count_text(pool, &counter.total), "1267650600228229401496703205376");
}

/* The minimal covers of a path are counted by the Padovan numbers. */
static void a_part_too_large_to_record_is_searched_again(struct pool *pool)
{
    struct graph graph = {0};
    add_path(pool, &graph, 28);
    for (uint32_t i = 0; i < 29; i++)
        family_add(pool, &graph.edges, SET(28, 29 + i));
    graph.members = 58;
    struct family sets = brute_force_first_sets(pool, search, &graph, &everything, 0);
    assert_int_equal(family_size(&sets), 2 * 2513);
}

static void a_long_sparse_input_needs_no_matrix_and_no_stack(struct pool *pool)
{
    struct graph graph = {0};
    add_path(pool, &graph, 100000);
    for (; graph.members < 105000; graph.members++)
        family_add(pool, &graph.edges, SET(graph.members));
    pool_budget(pool)->memory_limit = 64 << 20;
    struct family sets = brute_force_first_sets(pool, search, &graph, &everything, 3);
    assert_int_equal(family_size(&sets), 3);
    struct set last = family_at(&sets, 2);
    bool *is_in = pool_make(pool, bool, graph.members);
    for (size_t i = 0; i < last.size; i++)
        is_in[last.at[i]] = true;
    for (uint32_t m = 1; m < graph.members; m++) {
        assert_true(is_in[m] || (m < 100000 && is_in[m - 1]));
        assert_false(m < 99999 && is_in[m - 1] && is_in[m] && is_in[m + 1]);
    }
}

static void count_a_long_path(void *argument)
{
    struct counter *counter = argument;
    struct graph graph = {0};
    add_path(counter->pool, &graph, 200);
    search(counter->pool, &graph, &everything, &counter->sink);
}

static void a_count_that_is_cut_short_has_counted_some(struct pool *pool)
{
    struct counter counter = counter_make(pool);
    assert_int_equal(budget_attempt(pool_budget(pool), 500000, count_a_long_path, &counter),
                     STOP_STALLED);
    assert_true(count_clamped(&counter.total) > 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(no_edges_give_the_empty_set_and_an_empty_edge_gives_nothing),
        pool_unit_test(random_graphs_match_brute_force),
        pool_unit_test(portable_avx2_and_sparse_searches_agree),
        pool_unit_test(counts_multiply_past_64_bits),
        pool_unit_test(a_part_too_large_to_record_is_searched_again),
        pool_unit_test(a_long_sparse_input_needs_no_matrix_and_no_stack),
        pool_unit_test(a_count_that_is_cut_short_has_counted_some),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
