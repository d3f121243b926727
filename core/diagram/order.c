/* Inputs that close a cycle count for nothing here: every gate is reached without them. */
#include "core/diagram/order.h"

#include "core/diagram/keys.h"
#include "core/sets/bitset.h"

struct orderer {
    struct pool *pool;
    struct budget *budget;
    const struct circuit *circuit;
    enum ordering ordering;
    uint32_t count;
    float *flow;
    bool *is_done; /* placed, or with all its leaves placed */
    size_t words;
    uint64_t *leaves_below; /* a bit set for each gate */
    uint64_t *placed;
    numbers order;
};

uint64_t order_cost(const struct circuit *circuit, enum ordering ordering)
{
    uint64_t gates = circuit->gates.size, wires = circuit->inputs.items.size, choices = wires;
    if (ordering == ORDER_BY_FLOW || ordering == ORDER_BY_SHALLOWNESS ||
        ordering == ORDER_BY_DISTANCE || ordering == ORDER_BY_DEPTH)
        return 4 * wires;
    if (ordering == ORDER_BY_REMAINING_FLOW)
        return gates * wires / 4;
    for (uint32_t gate = 0; gate < gates; gate++)
        choices += circuit_inputs(circuit, gate).size * circuit_inputs(circuit, gate).size / 2;
    double cost = (double)choices * (1 + (double)bitset_words(gates) / 2);
    return cost < 1e18 ? (uint64_t)cost : UINT64_MAX;
}

static bool is_open(const struct orderer *orderer, uint32_t gate, uint32_t input)
{
    return input < gate && !orderer->is_done[input];
}

/* Flow goes only to inputs that are not done. */
static void spread_flow(struct orderer *orderer)
{
    const struct circuit *circuit = orderer->circuit;
    budget_spend(orderer->budget, 1 + circuit->inputs.items.size / 2);
    memset(orderer->flow, 0, orderer->count * sizeof *orderer->flow);
    for (size_t r = 0; r < circuit->roots.size; r++)
        orderer->flow[circuit->roots.at[r]] = 1;
    for (uint32_t gate = orderer->count; gate--;) {
        struct set inputs = circuit_inputs(circuit, gate);
        float open = 0;
        for (size_t i = 0; i < inputs.size; i++)
            open += is_open(orderer, gate, inputs.at[i]);
        for (size_t i = 0; i < inputs.size; i++)
            if (is_open(orderer, gate, inputs.at[i]))
                orderer->flow[inputs.at[i]] += orderer->flow[gate] / open;
    }
}

/* Minato's dynamic weights. */
static void place_by_remaining_flow(struct orderer *orderer)
{
    for (;; spread_flow(orderer)) {
        uint32_t best = NO_GATE;
        for (uint32_t gate = 0; gate < orderer->count; gate++)
            if (circuit_kind(orderer->circuit, gate) == GATE_LEAF && !orderer->is_done[gate] &&
                (best == NO_GATE || orderer->flow[gate] > orderer->flow[best]))
                best = gate;
        if (best == NO_GATE)
            return;
        array_push(orderer->pool, &orderer->order, best);
        orderer->is_done[best] = true;
        for (uint32_t gate = best + 1; gate < orderer->count; gate++) {
            struct set inputs = circuit_inputs(orderer->circuit, gate);
            size_t i = 0;
            while (i < inputs.size && !is_open(orderer, gate, inputs.at[i]))
                i++;
            orderer->is_done[gate] |= inputs.size && i == inputs.size;
        }
    }
}

/* For each gate, a number that is lower when it is to be taken sooner. */
static uint32_t *fixed_ranks(struct orderer *orderer)
{
    uint32_t *ranks = pool_make(orderer->pool, uint32_t, orderer->count);
    for (uint32_t gate = 0; gate < orderer->count; gate++) {
        if (orderer->ordering == ORDER_BY_FLOW) {
            memcpy(&ranks[gate], &orderer->flow[gate], sizeof *ranks); /* floats sort as bits do */
            ranks[gate] = ~ranks[gate];
            continue;
        }
        struct set inputs = circuit_inputs(orderer->circuit, gate);
        for (size_t i = 0; i < inputs.size; i++)
            if (inputs.at[i] < gate && ranks[gate] <= ranks[inputs.at[i]])
                ranks[gate] = ranks[inputs.at[i]] + 1;
    }
    return ranks;
}

static void place_by_fixed_ranks(struct orderer *orderer)
{
    const struct circuit *circuit = orderer->circuit;
    uint32_t *ranks = fixed_ranks(orderer);
    struct family edges = {0};
    keys sorted = {0};
    for (uint32_t gate = 0; gate < orderer->count; gate++, sorted.size = 0) {
        struct set inputs = circuit_inputs(circuit, gate);
        for (size_t i = 0; i < inputs.size; i++)
            array_push(orderer->pool, &sorted, key_make(ranks[inputs.at[i]], inputs.at[i]));
        keys_sort(orderer->budget, &sorted);
        array_each (key, &sorted)
            array_push(orderer->pool, &edges.items, key_number(*key));
        array_push(orderer->pool, &edges.ends, edges.items.size);
    }
    numbers gates = depth_first_order(orderer->pool, &edges, set_of(&circuit->roots));
    array_each (gate, &gates)
        if (circuit_kind(circuit, *gate) == GATE_LEAF)
            array_push(orderer->pool, &orderer->order, *gate);
}

static void place_by_distance(struct orderer *orderer)
{
    const struct circuit *circuit = orderer->circuit;
    numbers queue = {0};
    array_append(orderer->pool, &queue, circuit->roots.at, circuit->roots.size);
    for (size_t next = 0; next < queue.size; next++) {
        uint32_t gate = queue.at[next];
        if (orderer->is_done[gate])
            continue;
        orderer->is_done[gate] = true;
        struct set inputs = circuit_inputs(circuit, gate);
        budget_spend(orderer->budget, 1 + inputs.size);
        array_append(orderer->pool, &queue, inputs.at, inputs.size);
        if (circuit_kind(circuit, gate) == GATE_LEAF)
            array_push(orderer->pool, &orderer->order, gate);
    }
}

/* Each link of a chain then puts its leaf on top of the BDD so far, and shares all the rest. */
static void place_by_depth(struct orderer *orderer)
{
    const struct circuit *circuit = orderer->circuit;
    uint32_t *depths = pool_make(orderer->pool, uint32_t, orderer->count);
    keys leaves = {0};
    budget_spend(orderer->budget, circuit->inputs.items.size / 2);
    for (uint32_t gate = orderer->count; gate--;) {
        struct set inputs = circuit_inputs(circuit, gate);
        for (size_t i = 0; i < inputs.size; i++)
            if (inputs.at[i] < gate && depths[inputs.at[i]] <= depths[gate])
                depths[inputs.at[i]] = depths[gate] + 1;
        if (circuit_kind(circuit, gate) == GATE_LEAF)
            array_push(orderer->pool, &leaves, key_make(depths[gate], gate));
    }
    keys_sort(orderer->budget, &leaves);
    array_each (leaf, &leaves)
        array_push(orderer->pool, &orderer->order, key_number(*leaf));
}

static void find_leaves_below(struct orderer *orderer)
{
    size_t words = orderer->words = bitset_words(orderer->count);
    orderer->placed = pool_make(orderer->pool, uint64_t, words);
    orderer->leaves_below = pool_make(orderer->pool, uint64_t, words * orderer->count);
    for (uint32_t gate = 0; gate < orderer->count; gate++) {
        uint64_t *own = orderer->leaves_below + words * gate;
        if (circuit_kind(orderer->circuit, gate) == GATE_LEAF)
            bitset_add(own, gate);
        struct set inputs = circuit_inputs(orderer->circuit, gate);
        budget_spend(orderer->budget, (1 + inputs.size) * words / 8);
        for (size_t i = 0; i < inputs.size; i++)
            for (size_t w = 0; w < words; w++)
                own[w] |= orderer->leaves_below[words * inputs.at[i] + w];
    }
}

static double merit(const struct orderer *orderer, uint32_t gate)
{
    const uint64_t *below = orderer->leaves_below + orderer->words * gate;
    double all = bitset_count_common(below, below, orderer->words);
    double placed = bitset_count_common(below, orderer->placed, orderer->words);
    budget_spend(orderer->budget, 1 + orderer->words / 2);
    if (orderer->ordering == ORDER_BY_FLOW_AND_PLACED)
        return orderer->flow[gate] * (placed + 1) / (all - placed + 1);
    if (orderer->ordering == ORDER_BY_FEWEST_NEW)
        return placed - all + orderer->flow[gate] / 4;
    return placed / (all + 1e-3) - 1e-6 * all;
}

static uint32_t best_open_input(const struct orderer *orderer, uint32_t gate)
{
    struct set inputs = circuit_inputs(orderer->circuit, gate);
    uint32_t best = NO_GATE;
    double most = 0;
    for (size_t i = 0; i < inputs.size; i++) {
        if (!is_open(orderer, gate, inputs.at[i]))
            continue;
        double own = merit(orderer, inputs.at[i]);
        if (best == NO_GATE || own > most) {
            best = inputs.at[i];
            most = own;
        }
    }
    return best;
}

static void place_by_merit(struct orderer *orderer)
{
    const struct circuit *circuit = orderer->circuit;
    find_leaves_below(orderer);
    numbers stack = {0};
    for (size_t r = circuit->roots.size; r--;)
        array_push(orderer->pool, &stack, circuit->roots.at[r]);
    while (stack.size) {
        uint32_t gate = array_last(&stack), input = best_open_input(orderer, gate);
        if (input != NO_GATE) {
            array_push(orderer->pool, &stack, input);
            continue;
        }
        stack.size--;
        if (circuit_kind(circuit, gate) == GATE_LEAF && !orderer->is_done[gate]) {
            bitset_add(orderer->placed, gate);
            array_push(orderer->pool, &orderer->order, gate);
        }
        orderer->is_done[gate] = true;
    }
}

numbers order_leaves(struct pool *pool, const struct circuit *circuit, enum ordering ordering)
{
    struct pool *scratch = pool_child(pool);
    struct orderer orderer = {
        .pool = scratch,
        .budget = pool_budget(pool),
        .circuit = circuit,
        .ordering = ordering,
        .count = (uint32_t)circuit->gates.size,
        .flow = pool_make(scratch, float, circuit->gates.size),
        .is_done = pool_make(scratch, bool, circuit->gates.size),
    };
    spread_flow(&orderer);
    if (ordering == ORDER_BY_FLOW || ordering == ORDER_BY_SHALLOWNESS)
        place_by_fixed_ranks(&orderer);
    else if (ordering == ORDER_BY_REMAINING_FLOW)
        place_by_remaining_flow(&orderer);
    else if (ordering == ORDER_BY_DISTANCE)
        place_by_distance(&orderer);
    else if (ordering == ORDER_BY_DEPTH)
        place_by_depth(&orderer);
    else
        place_by_merit(&orderer);
    numbers order = {0};
    array_append(pool, &order, orderer.order.at, orderer.order.size);
    pool_delete(scratch);
    return order;
}
