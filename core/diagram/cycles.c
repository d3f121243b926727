/* Equivalent atoms make a cycle of ORs, whose fixed point would take a BDD for each of its gates.
 * The cycles are the strongly connected components, found by Kosaraju's method. */
#include "core/diagram/rewrite.h"
#include "core/sets/transpose.h"

static struct family edges_between_ors(struct pool *pool, const struct circuit *circuit)
{
    enum gate_kind kind = circuit->is_dual ? GATE_AND : GATE_OR;
    struct family edges = {0};
    array_reserve(pool, &edges.items, 1);
    for (uint32_t gate = 0; gate < circuit->gates.size; gate++) {
        struct set inputs = circuit_inputs(circuit, gate);
        budget_spend(pool_budget(pool), 1 + inputs.size / 4);
        for (size_t i = 0; circuit_kind(circuit, gate) == kind && i < inputs.size; i++)
            if (circuit_kind(circuit, inputs.at[i]) == kind)
                array_push(pool, &edges.items, inputs.at[i]);
        array_push(pool, &edges.ends, edges.items.size);
    }
    return edges;
}

/* For each gate, the one that stands for its component. NULL if each stands for itself. */
static uint32_t *find_leaders(struct pool *pool, const struct family *edges)
{
    uint32_t count = (uint32_t)family_size(edges), *leaders = pool_make(pool, uint32_t, count);
    for (uint32_t gate = 0; gate < count; gate++)
        leaders[gate] = gate;
    numbers finished = depth_first_order(pool, edges, (struct set){leaders, count}), open = {0};
    struct family users = family_transpose(pool, edges, count);
    memset(leaders, 0xFF, count * sizeof *leaders);
    bool has_cycle = false;
    while (finished.size) {
        uint32_t leader = array_pop(&finished);
        if (leaders[leader] != NO_GATE)
            continue;
        array_push(pool, &open, leaders[leader] = leader);
        while (open.size) {
            struct set next = family_at(&users, array_pop(&open));
            budget_spend(pool_budget(pool), 1 + next.size / 4);
            for (size_t i = 0; i < next.size; i++)
                if (leaders[next.at[i]] == NO_GATE) {
                    leaders[next.at[i]] = leader;
                    array_push(pool, &open, next.at[i]);
                    has_cycle = true;
                }
        }
    }
    return has_cycle ? leaders : NULL;
}

static void rewire(struct pool *pool, struct circuit *circuit, const uint32_t *leaders)
{
    uint32_t count = (uint32_t)circuit->gates.size;
    struct family led = {0}, inputs = {0};
    for (uint32_t gate = 0; gate < count; gate++)
        family_add(pool, &led, (struct set){&leaders[gate], 1});
    struct family components = family_transpose(pool, &led, count);
    for (uint32_t gate = 0; gate < count; gate++) {
        struct set component = family_at(&components, gate);
        for (size_t i = 0; i < component.size; i++) {
            struct set own = circuit_inputs(circuit, component.at[i]);
            budget_spend(pool_budget(pool), 1 + own.size / 4);
            for (size_t j = 0; j < own.size; j++)
                if (component.size == 1 || leaders[own.at[j]] != gate)
                    array_push(circuit->pool, &inputs.items, leaders[own.at[j]]);
        }
        family_add(circuit->pool, &inputs, (struct set){&leaders[gate], !component.size});
    }
    family_free(circuit->pool, &circuit->inputs);
    circuit->inputs = inputs;
}

void circuit_collapse_cycles(struct circuit *circuit)
{
    struct pool *pool = pool_child(circuit->pool);
    struct family edges = edges_between_ors(pool, circuit);
    const uint32_t *leaders = find_leaders(pool, &edges);
    if (leaders)
        rewire(pool, circuit, leaders);
    pool_delete(pool);
}
