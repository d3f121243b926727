/* A conflict from a list of sets. Members are inconsistent when they hold all of some nogood; or,
 * the same, some of every diagnosis. */
#ifndef CORE_DIAGRAM_LISTED_H
#define CORE_DIAGRAM_LISTED_H

#include "core/diagram/circuit.h"
#include "core/sat/problem.h"
#include "core/sets/sink.h"

/* A sink that makes a gate of each set. */
struct listed {
    struct sink sink;
    struct circuit *circuit;
    enum gate_kind kind;
    numbers leaves, gates;
};

/* For the sets of a problem of this kind, which is not a label. */
struct listed listed_make(struct circuit *circuit, enum problem_kind kind);

/* Once it has had all the sets: the gate that is true when the members are inconsistent. */
uint32_t listed_conflict_gate(const struct listed *listed);

#endif
