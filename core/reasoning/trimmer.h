/* Finds the literals of a model that its clauses can do without. */
#ifndef CORE_REASONING_TRIMMER_H
#define CORE_REASONING_TRIMMER_H

#include "core/sat/problem.h"
#include "core/sat/sat.h"

struct trimmer;

/* For the clauses and the facts of `problem`. */
struct trimmer *trimmer_new(struct pool *pool, const struct problem *problem);

/* Starts on the model that `sat` has just found. */
void trimmer_start(struct trimmer *trimmer, const struct sat *sat);

/* Drops `literal`, which is true in the model, if each clause still has another. Says whether it
 * did. Ask about a literal only once. */
bool trimmer_drop(struct trimmer *trimmer, lit literal);

#endif
