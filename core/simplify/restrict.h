/* The part of a problem that matters to some of its members. */
#ifndef CORE_SIMPLIFY_RESTRICT_H
#define CORE_SIMPLIFY_RESTRICT_H

#include "core/sat/problem.h"

/* A normal problem whose member i is members.at[i] of `problem`, and in which a set of them is as
 * consistent as it is there. It lacks the clauses that giving up the others satisfies, and the
 * variables that only those had. `problem` is normal and has no goal, and `selectors` are its own
 * (simplify.h). */
struct problem restrict_problem(struct pool *pool, const struct problem *problem,
                                const uint32_t *selectors, struct set members);

#endif
