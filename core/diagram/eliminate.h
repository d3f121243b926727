/* The conflicts of any clauses, Horn or not, as functions of members, by bucket elimination. */
#ifndef CORE_DIAGRAM_ELIMINATE_H
#define CORE_DIAGRAM_ELIMINATE_H

#include "core/diagram/buckets.h"
#include "core/diagram/compile.h"
#include "core/sat/problem.h"

/* A root for each problem, true when the adopted members are inconsistent; its variables are
 * members. The problems have no scenarios, and their variables and members differ at most in sign.
 */
struct compiled eliminate_variables(struct pool *pool, const struct problem *problems, size_t count,
                                    elimination_plan *plan);

#endif
