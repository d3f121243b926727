/* Bucket elimination on BDDs: the conflicts of any clauses, Horn or not, as functions of members.
 */
#ifndef CORE_DIAGRAM_ELIMINATE_H
#define CORE_DIAGRAM_ELIMINATE_H

#include "core/diagram/compile.h"
#include "core/sat/problem.h"

/* A root for each problem, true when the adopted members are inconsistent; its variables are
 * members. The problems have the same variables and members, and no scenarios. */
struct compiled eliminate_variables(struct pool *pool, const struct problem *problems,
                                    size_t count);

/* An order in which to eliminate the variables below `vars`, where each of `scopes` lists some that
 * occur together. It keeps the scopes that arise small, and finishes one branch before the next. */
numbers elimination_order(struct pool *pool, const struct family *scopes, uint32_t vars);

#endif
