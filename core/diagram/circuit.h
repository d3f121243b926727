/* Circuits of AND, OR and NOT gates, which say when the members derive something, or an event
 * holds.
 *
 * A circuit may have cycles, though none through a NOT, and then stands for its least fixed point.
 * Once it is simplified, no gate has a constant input. If it has no NOT, every gate is then false
 * when all leaves are, and true when all are. */
#ifndef CORE_DIAGRAM_CIRCUIT_H
#define CORE_DIAGRAM_CIRCUIT_H

#include "core/sets/family.h"

enum gate_kind { GATE_OR, GATE_AND, GATE_LEAF, GATE_NOT };

/* The first two gates of every circuit: the OR and the AND of nothing. */
enum { GATE_FALSE, GATE_TRUE };
#define NO_GATE UINT32_MAX

struct gate {
    enum gate_kind kind;
    uint32_t item; /* what a leaf stands for; no two leaves have the same */
};

struct circuit {
    struct pool *pool; /* holds all of it */
    ARRAY(struct gate) gates;
    struct family inputs; /* for each gate */
    numbers roots;
    numbers leaves; /* for each item, what circuit_leaf gave, or 0; it may stop short */
    bool is_dual;   /* its cycles take their greatest fixed point */
};

/* A circuit with only the constants, in a new child of `pool`. */
struct circuit *circuit_new(struct pool *pool);
void circuit_delete(struct circuit *circuit);

uint32_t circuit_add_leaf(struct circuit *circuit, uint32_t item);
uint32_t circuit_add_gate(struct circuit *circuit, enum gate_kind kind, struct set inputs);

/* The AND or OR of `inputs`, which takes no new gate if there is one, or a constant decides it. */
uint32_t circuit_join(struct circuit *circuit, enum gate_kind kind, struct set inputs);

/* The NOT of `gate`, which takes no new gate if that is a constant or a NOT. */
uint32_t circuit_negate(struct circuit *circuit, uint32_t gate);

/* Copies all of `part`, with images[item] in place of each leaf, and returns the copy of `gate`. */
uint32_t circuit_splice(struct circuit *circuit, const struct circuit *part, const uint32_t *images,
                        uint32_t gate);

/* The leaf for `item`, which is added at the first call. */
uint32_t circuit_leaf(struct circuit *circuit, uint32_t item);

static inline bool circuit_has_leaf(const struct circuit *circuit, uint32_t item)
{
    return item < circuit->leaves.size && circuit->leaves.at[item];
}

/* Swaps AND with OR. Each root f(x) becomes not f(not x). */
void circuit_dualize(struct circuit *circuit);

static inline enum gate_kind circuit_kind(const struct circuit *circuit, uint32_t gate)
{
    return circuit->gates.at[gate].kind;
}

static inline struct set circuit_inputs(const struct circuit *circuit, uint32_t gate)
{
    return family_at(&circuit->inputs, gate);
}

static inline enum gate_kind gate_opposite(enum gate_kind kind)
{
    return kind == GATE_OR ? GATE_AND : GATE_OR;
}

/* The vertices that `roots` reach along `edges`, as a depth-first search finishes them. */
numbers depth_first_order(struct pool *pool, const struct family *edges, struct set roots);

/* Replaces `circuit`, a child of `pool`, by a smaller one with the same roots, in which each group
 * of inputs that shares no leaf with the rest has a gate of its own. */
struct circuit *circuit_simplify(struct pool *pool, struct circuit *circuit);

#endif
