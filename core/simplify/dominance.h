/* Dominated gates. Once the wires inside a fan-out-free region are eliminated, a gate's selector is
 * only in clauses that also hold the selector of a gate that it feeds. Giving up that second gate
 * does all that giving up the first would, so no minimal diagnosis has both. When each dominates
 * the other, as along a chain of inverters, they are twins: either can stand in for the other. */
#ifndef CORE_SIMPLIFY_DOMINANCE_H
#define CORE_SIMPLIFY_DOMINANCE_H

#include "core/sat/problem.h"

/* A normal problem, less all twins but the first of each kind, which stay as members in no clause.
 * `next_twin` gets, by member, the next of its kind or NO_VAR; or NULL if there are no twins. The
 * diagnoses are those of the result, with each member replaced by any of its kind. */
struct problem dominance_merge_twins(struct pool *pool, const struct problem *problem,
                                     uint32_t **next_twin);

#endif
