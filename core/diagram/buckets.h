/* Bucket elimination on BDDs. The variables to be eliminated lie on top, in the order of their
 * elimination, so eliminating one is the OR of a root's two halves. What is kept lies below them.
 * It should lie with the last to enter on top, so that it never copies the finished part. */
#ifndef CORE_DIAGRAM_BUCKETS_H
#define CORE_DIAGRAM_BUCKETS_H

#include "core/diagram/keys.h"
#include "core/diagram/nodes.h"
#include "core/sets/family.h"

/* An order in which to eliminate the variables below `vars`, where each of `scopes` lists some that
 * occur together. */
typedef numbers elimination_plan(struct pool *pool, const struct family *scopes, uint32_t vars);

/* For clauses that hang together like a tree: it finishes one branch before the next. */
elimination_plan plan_by_min_degree;

/* For clauses that form a band, such as a chain or a grid: it moves one front across them. */
elimination_plan plan_by_sweep;

struct buckets {
    struct nodes *nodes; /* its pool holds the rest */
    uint32_t vars;       /* the levels from here on are the caller's */
    uint32_t *levels;    /* for each variable */
    /* For each variable's level, the AND of all that waits for it; then the same for all that has
     * only the caller's levels; then the results. No other diagram outlasts a call. */
    numbers bdds;
    keys sorted;
};

/* In a new child of `pool`. */
struct buckets buckets_make(struct pool *pool, const struct family *scopes, uint32_t vars,
                            elimination_plan *plan);

/* Adds "`clause` or `otherwise`", where the latter has only the caller's levels. If the clause is
 * empty, that is joined to the rest when the level `turn` is eliminated, or with `vars` at once. */
void buckets_add(struct buckets *buckets, struct set clause, uint32_t otherwise, uint32_t turn);

/* Adds a result: when all that was added since the last one has a model. */
void buckets_eliminate(struct buckets *buckets);

static inline uint32_t *buckets_results(const struct buckets *buckets)
{
    return buckets->bdds.at + buckets->vars + 1;
}

#endif
