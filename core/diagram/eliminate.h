/* Bucket elimination on BDDs: the conflicts of any clauses, Horn or not, as functions of members.
 */
#ifndef CORE_DIAGRAM_ELIMINATE_H
#define CORE_DIAGRAM_ELIMINATE_H

#include "core/diagram/compile.h"
#include "core/sat/problem.h"

/* An order in which to eliminate the variables below `vars`, where each of `scopes` lists some that
 * occur together. */
typedef numbers elimination_plan(struct pool *pool, const struct family *scopes, uint32_t vars);

/* For clauses that hang together like a tree: it finishes one branch before the next. */
elimination_plan plan_by_min_degree;

/* For clauses that form a band, such as a chain or a grid: it moves one front across them. */
elimination_plan plan_by_sweep;

/* A root for each problem, true when the adopted members are inconsistent; its variables are
 * members. The problems have no scenarios, and their variables and members differ at most in sign.
 */
struct compiled eliminate_variables(struct pool *pool, const struct problem *problems, size_t count,
                                    elimination_plan *plan);

#endif
