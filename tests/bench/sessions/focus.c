/* A session focused on 100 gates of 100,000, beside one on those 100 gates alone. */
#include "core/query/workspace.h"
#include "tests/bench/sessions/timing.h"

#include <stdio.h>

enum { IN_FOCUS = 100, IN_ALL = 100000, RUNS = 201 };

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
static struct set observe(const struct desk *desk)
{
    struct query query = desk_query(desk);
    numbers health = {0}, readings = {0};
    struct answer answer = {0};
    lit last = NO_LIT;
    bool *is_gate = pool_make(desk->pool, bool, snapshot_symbol_slots(query.snapshot));
    for (size_t slot = 0; slot < IN_FOCUS; slot++) {
        struct assumption assumption;
        snapshot_assumption(query.snapshot, slot, &assumption);
        array_push(desk->pool, &health, assumption.literal);
        last = snapshot_slot(query.snapshot, slot).head;
        is_gate[lit_var(last)] = is_gate[lit_var(assumption.literal)] = true;
    }
    for (uint32_t symbol = 0; symbol < snapshot_symbol_slots(query.snapshot); symbol++)
        if (!is_gate[symbol])
            array_push(desk->pool, &readings, lit_make(symbol, true));
    query.given = set_of(&readings);
    query.environment = set_of(&health);
    query.goal = (struct set){&last, 1};
    time_query(query_entails, &query, &answer);
    array_push(desk->pool, &readings, last ^ answer.holds);
    return set_of(&readings);
}

static void time_rows(struct query query, double *seconds)
{
    query.workspace = workspace_new(NULL);
    for (size_t i = 0; i < ROWS; i++) {
        query.choice.order = rows[i].order;
        seconds[i] = time_typically(rows[i].function, query,
                                    (struct answer){.has_limit = true, .limit = 10}, RUNS);
    }
    workspace_release(query.workspace);
}

void bench_focus(struct pool *pool)
{
    struct desk desk = desk_load(pool, "bench", make_netlist(pool, "a", IN_FOCUS, 7));
    struct query query = desk_query(&desk);
    double alone[ROWS], focused[ROWS];
    query.given = observe(&desk);
    time_rows(query, alone);
    numbers symbols = {0};
    for (uint32_t symbol = 0; symbol < snapshot_symbol_slots(query.snapshot); symbol++)
        array_push(pool, &symbols, symbol);
    desk_add(&desk, "bench", make_netlist(pool, "b", IN_ALL - IN_FOCUS, 8));
    query.snapshot = base_view(desk.base);
    query.focus.symbols = (struct optional_set){true, set_of(&symbols)};
    time_rows(query, focused);
    printf("\n%-22s %12s %16s %7s\n", "on 100 gates", "alone, ms", "of 100,000, ms", "ratio");
    for (size_t i = 0; i < ROWS; i++)
        printf("%-22s %12.3f %16.3f %7.2f\n", rows[i].name, 1e3 * alone[i], 1e3 * focused[i],
               focused[i] / alone[i]);
    base_delete(desk.base);
}
