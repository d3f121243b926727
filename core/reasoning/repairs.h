/* Why a model is not the one sought, in a form that rules out many more. Its repair is the set of
 * values that must change to make another model, one that gains a literal and loses no protected
 * one. The same change repairs every model in which it breaks no clause and loses none either. */
#ifndef CORE_REASONING_REPAIRS_H
#define CORE_REASONING_REPAIRS_H

#include "core/engine/engine.h"

struct repairs;

/* For the clauses and the facts of `problem`, which it borrows. */
struct repairs *repairs_new(struct pool *pool, const struct problem *problem,
                            struct engine_report *report);

/* Starts on the model that `sat` has found, with nothing protected. */
void repairs_start(struct repairs *repairs, const struct sat *sat);

/* Whether `literal` is true in that model. */
bool repairs_holds(const struct repairs *repairs, lit literal);

/* From now on no repair may make `literal` false, in this model or in another where it is true. */
void repairs_protect(struct repairs *repairs, lit literal);

/* Whether a repair gains `wanted`, which is false in the model. If so, it adds clauses to `lessons`
 * that this model violates, and that all models without such a repair can satisfy. They may have
 * new variables, from `*vars` on. */
bool repairs_find(struct repairs *repairs, lit wanted, struct family *lessons, uint32_t *vars);

#endif
