#include "core/diagram/listed.h"

static void add_set(struct sink *sink, struct set set)
{
    struct listed *listed = (struct listed *)sink;
    struct circuit *circuit = listed->circuit;
    listed->leaves.size = 0;
    for (size_t i = 0; i < set.size; i++)
        array_push(circuit->pool, &listed->leaves, circuit_leaf(circuit, set.at[i]));
    array_push(circuit->pool, &listed->gates,
               circuit_add_gate(circuit, listed->kind, set_of(&listed->leaves)));
}

struct listed listed_make(struct circuit *circuit, enum problem_kind kind)
{
    assert(kind != PROBLEM_LABEL);
    return (struct listed){
        {.take = add_set}, circuit, .kind = kind == PROBLEM_NOGOODS ? GATE_AND : GATE_OR};
}

uint32_t listed_conflict_gate(const struct listed *listed)
{
    return circuit_add_gate(listed->circuit, gate_opposite(listed->kind), set_of(&listed->gates));
}
