/* The diagnoses of clauses that define gates over the members, NOT and XOR among them. */
#ifndef CORE_DIAGRAM_GATES_H
#define CORE_DIAGRAM_GATES_H

#include "core/diagram/circuit.h"
#include "core/sat/problem.h"

/* Adds the gate that is true where the clauses and facts have a model, over leaves that are the
 * members' being false. NO_GATE if the members are not mostly inputs of gates, or the other clauses
 * are far from Horn or, with `wants_mostly_gates`, many. It works in `pool`. */
uint32_t gates_possible(struct pool *pool, const struct problem *problem, struct circuit *circuit,
                        bool wants_mostly_gates);

/* A circuit in a new child of `pool`, whose leaves are the members' being false, and whose one root
 * is true where they have a model. NULL unless the problem is for diagnoses, has no scenarios or
 * opposite members, and is nearly all definitions. */
struct circuit *gates_of_problem(struct pool *pool, const struct problem *problem);

#endif
