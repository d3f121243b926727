#include "core/diagram/circuit.h"

static uint32_t add(struct circuit *circuit, struct gate gate, struct set inputs)
{
    budget_spend(pool_budget(circuit->pool), 2 + inputs.size / 8);
    array_push(circuit->pool, &circuit->gates, gate);
    family_add(circuit->pool, &circuit->inputs, inputs);
    return (uint32_t)circuit->gates.size - 1;
}

uint32_t circuit_add_leaf(struct circuit *circuit, uint32_t item)
{
    return add(circuit, (struct gate){GATE_LEAF, item}, (struct set){0});
}

uint32_t circuit_add_gate(struct circuit *circuit, enum gate_kind kind, struct set inputs)
{
    if (!inputs.size)
        return kind == GATE_AND ? GATE_TRUE : GATE_FALSE;
    return add(circuit, (struct gate){.kind = kind}, inputs);
}

uint32_t circuit_join(struct circuit *circuit, enum gate_kind kind, struct set inputs)
{
    for (size_t i = 0; i < inputs.size; i++)
        if (inputs.size == 1 || inputs.at[i] == (kind == GATE_AND ? GATE_FALSE : GATE_TRUE))
            return inputs.at[i];
    return circuit_add_gate(circuit, kind, inputs);
}

uint32_t circuit_negate(struct circuit *circuit, uint32_t gate)
{
    if (gate <= GATE_TRUE)
        return gate == GATE_TRUE ? GATE_FALSE : GATE_TRUE;
    if (circuit_kind(circuit, gate) == GATE_NOT)
        return circuit_inputs(circuit, gate).at[0];
    return circuit_add_gate(circuit, GATE_NOT, (struct set){&gate, 1});
}

uint32_t circuit_splice(struct circuit *circuit, const struct circuit *part, const uint32_t *images,
                        uint32_t gate)
{
    uint32_t *copies = pool_make(circuit->pool, uint32_t, part->gates.size);
    copies[GATE_TRUE] = GATE_TRUE;
    for (uint32_t g = GATE_TRUE + 1, next = (uint32_t)circuit->gates.size; g < part->gates.size;
         g++)
        copies[g] = circuit_kind(part, g) == GATE_LEAF ? images[part->gates.at[g].item] : next++;
    size_t first_wire = circuit->inputs.items.size;
    for (uint32_t g = GATE_TRUE + 1; g < part->gates.size; g++)
        if (circuit_kind(part, g) != GATE_LEAF)
            add(circuit, part->gates.at[g], circuit_inputs(part, g));
    for (size_t i = first_wire; i < circuit->inputs.items.size; i++)
        circuit->inputs.items.at[i] = copies[circuit->inputs.items.at[i]];
    gate = copies[gate];
    pool_free(circuit->pool, copies);
    return gate;
}

uint32_t circuit_leaf(struct circuit *circuit, uint32_t item)
{
    while (circuit->leaves.size <= item)
        array_push(circuit->pool, &circuit->leaves, 0);
    if (!circuit->leaves.at[item])
        circuit->leaves.at[item] = circuit_add_leaf(circuit, item);
    return circuit->leaves.at[item];
}

struct circuit *circuit_new(struct pool *pool)
{
    pool = pool_child(pool);
    struct circuit *circuit = pool_make(pool, struct circuit, 1);
    circuit->pool = pool;
    add(circuit, (struct gate){.kind = GATE_OR}, (struct set){0});
    add(circuit, (struct gate){.kind = GATE_AND}, (struct set){0});
    return circuit;
}

void circuit_delete(struct circuit *circuit)
{
    pool_delete(circuit->pool);
}

void circuit_dualize(struct circuit *circuit)
{
    for (size_t g = GATE_TRUE + 1; g < circuit->gates.size; g++)
        if (circuit->gates.at[g].kind <= GATE_AND)
            circuit->gates.at[g].kind = gate_opposite(circuit->gates.at[g].kind);
    array_each (root, &circuit->roots)
        if (*root <= GATE_TRUE)
            *root = *root == GATE_TRUE ? GATE_FALSE : GATE_TRUE;
    circuit->is_dual = !circuit->is_dual;
}

numbers depth_first_order(struct pool *pool, const struct family *edges, struct set roots)
{
    size_t count = family_size(edges), depth = 0;
    numbers order = {0};
    array_reserve(pool, &order, count);
    /* The stack grows down from the end of `order`: no vertex is both on it and finished. */
    uint32_t *stack = order.at + count;
    uint32_t *followed = pool_make(pool, uint32_t, count); /* one more than its edges followed */
    for (size_t r = 0; r < roots.size; r++) {
        if (followed[roots.at[r]])
            continue;
        followed[roots.at[r]] = 1;
        *(stack - ++depth) = roots.at[r];
        while (depth) {
            uint32_t vertex = *(stack - depth);
            struct set out = family_at(edges, vertex);
            while (followed[vertex] <= out.size && followed[out.at[followed[vertex] - 1]])
                followed[vertex]++;
            if (followed[vertex] <= out.size) {
                uint32_t next = out.at[followed[vertex] - 1];
                followed[next] = 1;
                *(stack - ++depth) = next;
            } else {
                depth--;
                order.at[order.size++] = vertex;
                budget_spend(pool_budget(pool), 1 + out.size / 4);
            }
        }
    }
    pool_free(pool, followed);
    return order;
}
