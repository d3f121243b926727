/* Clauses that every minimal model satisfies. A flip sets some variables to fixed values, and so
 * makes a minimised one false. In a minimal model, either it changes no minimised variable, or it
 * breaks a clause. So one flip rules out all the models that it would shrink, however many. */
#ifndef CORE_REASONING_LOOP_FORMULAS_H
#define CORE_REASONING_LOOP_FORMULAS_H

#include "core/reasoning/policy.h"

struct loop_formulas;

/* For the clauses and facts of `problem`. What it learns goes to `sat`, with new variables. */
struct loop_formulas *loop_formulas_new(struct pool *pool, const struct problem *problem,
                                        const uint8_t *treatments, struct sat *sat);

/* Forbids the flips of one variable each: what is true must have a clause that needs it. */
void loop_formulas_demand_support(struct loop_formulas *loops);

/* Forbids small flips within the step from some model to the one that `smaller` holds. `changes`
 * has the literals of the second that the first lacks. */
void loop_formulas_forbid(struct loop_formulas *loops, const struct sat *smaller,
                          struct set changes);

/* A literal of the solver's that implies all of `literals`. */
lit loop_formulas_conjoin(struct loop_formulas *loops, struct set literals);

#endif
