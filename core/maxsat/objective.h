/* Weighted MaxSAT, in the one form that the bounds read: hard clauses, and literals with costs. */
#ifndef CORE_MAXSAT_OBJECTIVE_H
#define CORE_MAXSAT_OBJECTIVE_H

#include "core/sets/amount.h"
#include "core/sets/family.h"
#include "core/util/lit.h"

/* An assignment says, by variable, whether it is false. */
struct objective {
    uint32_t vars;
    struct family clauses; /* none is empty, or repeats or opposes itself */
    const amount *costs;   /* by literal: finite, and 0 for at least one of a variable's two */
    amount base;           /* what every assignment costs besides */
    bool is_whole;         /* as TIES_EXACT (selection.h) */
};

static inline amount objective_cost(const struct objective *objective, const bool *assignment)
{
    amount cost = objective->base;
    for (uint32_t var = 0; var < objective->vars; var++)
        cost += objective->costs[lit_make(var, assignment[var])];
    return cost;
}

#endif
