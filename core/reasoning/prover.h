/* A solver for a theory's K, and a stack of literals to assume with it. */
#ifndef CORE_REASONING_PROVER_H
#define CORE_REASONING_PROVER_H

#include "core/answer/answer.h"
#include "core/engine/satisfy.h"
#include "core/theory/theory.h"

struct prover {
    struct pool *pool;
    struct sat *sat; /* it may be a workspace's, so add no clauses, and leave no preferences */
    numbers assumed; /* push and pop at will, above what is there at first */
};

/* For the theory as it stands, goals included. Its work is reported in `answer`. */
struct prover prover_make(const struct theory *theory, struct answer *answer);

/* A solver of the caller's own for the clauses and facts of `problem`, in a child of `pool`. */
struct sat *prover_load(struct pool *pool, const struct problem *problem,
                        struct engine_report *report);

static inline void prover_assume(struct prover *prover, struct set literals)
{
    array_append(prover->pool, &prover->assumed, literals.at, literals.size);
}

static inline bool prover_solve(struct prover *prover)
{
    return sat_solve(prover->sat, set_of(&prover->assumed));
}

/* The same for a call that may be a query's one hard question. */
static inline bool prover_settle(struct prover *prover, const struct query *query)
{
    return satisfy(prover->pool, prover->sat, set_of(&prover->assumed), query->walks_first);
}

/* Makes the model that `sat` has found the answer's literals: one for each symbol of S and of the
 * query's goal. */
void prover_report_model(const struct theory *theory, const struct sat *sat, struct answer *answer);

#endif
