/* A session focused on 100 gates of 100,000, beside one on those 100 gates alone. */
#include "core/theory/workspace.h"
#include "tests/bench/sessions/timing.h"

#include <stdio.h>

enum { IN_FOCUS = 100, IN_ALL = 100000, TURNS = 21, RUNS = 11 };

static const struct row {
    const char *name;
    query_function *function;
    enum measure order;
} rows[] = {
    {"10 best diagnoses", query_diagnoses, MEASURE_PROBABILITY},
    {"10 nogoods", query_nogoods, MEASURE_NONE},
    {"10 best probes", query_probe, MEASURE_NONE},
    {"context", query_context, MEASURE_NONE},
};
enum { ROWS = sizeof rows / sizeof *rows };

/* Every input is false, and the last gate reads wrong. */
static struct set observe(const struct text_base *kb)
{
    struct query query = text_base_query(kb);
    numbers health = {0}, readings = {0};
    struct answer answer = {0};
    lit last = NO_LIT;
    bool *is_gate = pool_make(kb->pool, bool, snapshot_symbol_slots(query.snapshot));
    for (size_t slot = 0; slot < IN_FOCUS; slot++) {
        struct assumption assumption;
        snapshot_assumption(query.snapshot, slot, &assumption);
        array_push(kb->pool, &health, assumption.literal);
        last = snapshot_slot(query.snapshot, slot).head;
        is_gate[lit_var(last)] = is_gate[lit_var(assumption.literal)] = true;
    }
    for (uint32_t symbol = 0; symbol < snapshot_symbol_slots(query.snapshot); symbol++)
        if (!is_gate[symbol])
            array_push(kb->pool, &readings, lit_make(symbol, true));
    query.given = set_of(&readings);
    query.environment = set_of(&health);
    query.goal = (struct set){&last, 1};
    time_query(query_entails, &query, &answer);
    array_push(kb->pool, &readings, last ^ answer.holds);
    return set_of(&readings);
}

/* The two take turns, so that a change in the machine's speed falls on both. */
static void print_row(const struct row *row, struct query queries[2])
{
    struct pool *pool = queries[0].pool;
    timings seconds[2] = {{0}};
    for (int turn = 0; turn < 2 * TURNS; turn++) {
        struct query query = queries[turn % 2];
        query.choice.order = row->order;
        array_push(pool, &seconds[turn % 2],
                   time_typically(row->function, query,
                                  (struct answer){.has_limit = true, .limit = 10}, RUNS));
    }
    double alone = time_quantile(&seconds[0], 0.5), focused = time_quantile(&seconds[1], 0.5);
    printf("%-22s %12.3f %16.3f %7.2f\n", row->name, 1e3 * alone, 1e3 * focused, focused / alone);
}

void bench_focus(struct pool *pool)
{
    const char *netlist = make_netlist(pool, "a", IN_FOCUS, 7);
    struct text_base small = text_base_load(pool, "bench", netlist),
                     large = text_base_load(pool, "bench", netlist);
    text_base_add(&large, "bench", make_netlist(pool, "b", IN_ALL - IN_FOCUS, 8));
    struct query queries[] = {text_base_query(&small), text_base_query(&large)};
    numbers symbols = {0};
    for (uint32_t symbol = 0; symbol < snapshot_symbol_slots(queries[0].snapshot); symbol++)
        array_push(pool, &symbols, symbol);
    queries[1].focus.symbols = (struct optional_set){true, set_of(&symbols)};
    for (int i = 0; i < 2; i++) {
        queries[i].given = observe(&small);
        queries[i].workspace = workspace_new(NULL);
    }
    printf("\n%-22s %12s %16s %7s\n", "on 100 gates", "alone, ms", "of 100,000, ms", "ratio");
    for (size_t i = 0; i < ROWS; i++)
        print_row(&rows[i], queries);
    for (int i = 0; i < 2; i++)
        workspace_release(queries[i].workspace);
    base_delete(small.base);
    base_delete(large.base);
}
