/* Whole diagnosis sessions on a circuit with stuck gates. A step is a new reading, the ten most
 * probable diagnoses, and the next probe. */
#include "core/theory/workspace.h"
#include "protocol/formats/formats.h"
#include "tests/bench/sessions/timing.h"

#include <stdio.h>

enum { SESSIONS = 20, MOST_STEPS = 12 };

struct circuit {
    struct text_base kb;
    struct load load;
    numbers health; /* the assumptions */
    uint64_t seed;
    lit *values; /* of each symbol, in the faulty circuit */
};

static void load_netlist(struct change *change, void *load)
{
    format_load(change, load);
}

static lit named(const struct circuit *circuit, const char *name)
{
    return text_base_literals(&circuit->kb, name).at[0];
}

static void simulate(struct circuit *circuit, struct set settings, struct set healthy)
{
    struct query query = text_base_query(&circuit->kb);
    struct answer answer = {0};
    query.given = settings;
    query.environment = healthy;
    query.negative = true;
    time_query(query_context, &query, &answer);
    array_each (literal, &answer.literals)
        circuit->values[lit_var(*literal)] = *literal;
}

static lit output_of(const struct circuit *circuit, lit health)
{
    const struct snapshot *snapshot = base_view(circuit->kb.base);
    struct mentions gates = snapshot_mentions(snapshot, lit_var(health), ROLE_ANTECEDENT);
    size_t slot = 0;
    mentions_next(&gates, &slot);
    return snapshot_slot(snapshot, slot).head;
}

/* Draws inputs and faults, and lists all inputs and outputs. False if the faults do not show. */
static bool inject(struct circuit *circuit, uint32_t faults, numbers *readings)
{
    struct pool *pool = circuit->kb.pool;
    numbers healthy = circuit->health, expected = {0};
    readings->size = 0;
    array_each (input, &circuit->load.inputs)
        array_push(pool, readings, named(circuit, *input) ^ draw(&circuit->seed, 2));
    simulate(circuit, set_of(readings), set_of(&healthy));
    array_each (output, &circuit->load.outputs)
        array_push(pool, &expected, circuit->values[lit_var(named(circuit, *output))]);
    for (uint32_t fault = 0; fault < faults; fault++) {
        lit *gate = &healthy.at[draw(&circuit->seed, (uint32_t)healthy.size)], broken = *gate;
        *gate = array_last(&healthy);
        healthy.at[--healthy.size] = broken;
        array_push(pool, readings, lit_not(circuit->values[lit_var(output_of(circuit, broken))]));
    }
    simulate(circuit, set_of(readings), set_of(&healthy));
    readings->size -= faults;
    bool shows = false;
    array_each (literal, &expected) {
        array_push(pool, readings, circuit->values[lit_var(*literal)]);
        shows |= array_last(readings) != *literal;
    }
    return shows;
}

/* Returns the symbol to measure next, or NO_VAR when none would tell anything. */
static uint32_t take_step(struct query query, timings *seconds)
{
    struct pool *pool = query.pool;
    struct answer best = {.has_limit = true, .limit = 10}, probe = best;
    query.pool = pool_child(pool);
    double spent = time_query(query_probe, &query, &probe);
    query.choice.order = MEASURE_PROBABILITY;
    array_push(pool, seconds, spent + time_query(query_diagnoses, &query, &best));
    uint32_t next =
        probe.probes.size && probe.probes.at->gain > 0.01 ? probe.probes.at->symbol : NO_VAR;
    pool_delete(query.pool);
    return next;
}

void bench_steps(struct pool *pool, const char *name, const char *netlist)
{
    struct circuit circuit = {.kb = text_base_load(pool, "base", ""),
                              .load = {"bench", netlist, strlen(netlist), .max_nesting = 100},
                              .seed = 20261221};
    base_write(circuit.kb.base, pool, load_netlist, &circuit.load);
    struct query query = text_base_query(&circuit.kb);
    struct assumption assumption;
    for (size_t slot = 0; slot < snapshot_assumption_slots(query.snapshot); slot++)
        if (snapshot_assumption(query.snapshot, slot, &assumption))
            array_push(pool, &circuit.health, assumption.literal);
    circuit.values = pool_make(pool, lit, snapshot_symbol_slots(query.snapshot));
    timings kept = {0}, afresh = {0};
    for (uint32_t session = 0; session < SESSIONS; session++) {
        numbers readings = {0};
        while (!inject(&circuit, 1 + session % 2, &readings))
            continue;
        struct workspace *workspace = workspace_new(NULL);
        for (uint32_t step = 0, next = 0; step < MOST_STEPS && next != NO_VAR; step++) {
            if (step)
                array_push(pool, &readings, circuit.values[next]);
            query.given = set_of(&readings);
            query.workspace = NULL;
            take_step(query, &afresh);
            query.workspace = workspace;
            next = take_step(query, &kept);
        }
        workspace_release(workspace);
    }
    printf("%-22s %6zu %6zu %9.2f %9.2f %9.2f %12.2f\n", name, circuit.health.size, kept.size,
           1e3 * time_quantile(&kept, 0.5), 1e3 * time_quantile(&kept, 0.9),
           1e3 * time_quantile(&kept, 1), 1e3 * time_quantile(&afresh, 0.5));
    base_delete(circuit.kb.base);
}
