/* Local search by Balint and Schöning's probSAT, a smoother WalkSAT: take a false clause, and flip
 * one of its variables, the likelier the fewer other clauses that breaks. */
#ifndef CORE_SAT_PROBSAT_H
#define CORE_SAT_PROBSAT_H

#include "core/sets/family.h"
#include "core/util/lit.h"

/* An assignment says, by variable, whether it is false. */
struct probsat {
    const struct family *clauses; /* none is empty, or repeats or opposes itself */
    uint32_t vars;
    bool *present; /* where the walk starts, and then where it ended */
    bool *best;    /* gets the assignment that left the fewest clauses false */
    uint64_t seed;
};

/* Walks for about `ticks`, and says whether `best` is a model. */
bool probsat_run(struct pool *pool, const struct probsat *task, uint64_t ticks);

#endif
