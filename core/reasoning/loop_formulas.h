/* Clauses that every minimal model satisfies. A move sets some variables to fixed values, and so
 * makes a minimised one false. In a minimal model, either it changes no minimised variable, or it
 * breaks a clause. So one move rules out all the models that it would shrink, however many. */
#ifndef CORE_REASONING_LOOP_FORMULAS_H
#define CORE_REASONING_LOOP_FORMULAS_H

#include "core/reasoning/policy.h"

struct moves;

/* For the clauses and facts of `problem`. What it learns goes to `sat`, with new variables. */
struct moves *moves_new(struct pool *pool, const struct problem *problem, const uint8_t *treatments,
                        struct sat *sat);

/* Forbids the moves of one variable each: what is true must have a clause that needs it. */
void moves_demand_support(struct moves *moves);

/* Forbids small moves within the step from some model to the one that `smaller` holds. `changes`
 * has the literals of the second that the first lacks. */
void moves_forbid(struct moves *moves, const struct sat *smaller, struct set changes);

/* A literal of the solver's that implies all of `literals`. */
lit moves_conjoin(struct moves *moves, struct set literals);

#endif
