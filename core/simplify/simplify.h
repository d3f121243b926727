/* Making a problem smaller before it is searched. The members keep their numbers, and every set of
 * them is as consistent, and entails the goal, exactly as before. */
#ifndef CORE_SIMPLIFY_SIMPLIFY_H
#define CORE_SIMPLIFY_SIMPLIFY_H

#include "core/sat/problem.h"

/* An equal problem, in `pool`, in the normal form that core/mpl needs: it has no facts, no clause
 * repeats or opposes itself, and each member is the positive literal of its own variable. */
struct problem simplify(struct pool *pool, const struct problem *problem);

/* The same, but it eliminates every variable that is not a member, whatever that costs, so that
 * simplify_read_nogoods succeeds. The problem is normal, and has no scenarios and no goal. */
struct problem simplify_fully(struct pool *pool, const struct problem *problem);

/* Whether a normal problem with no goal is nothing but nogoods. If so, and `nogoods` is not NULL,
 * gives them as sets of members. They are minimal if the problem came from simplify_fully. */
bool simplify_read_nogoods(struct pool *pool, const struct problem *problem,
                           struct family *nogoods);

/* For each variable of a normal problem, its member if it is a selector, or else NO_VAR. A selector
 * is a member that can only make clauses harder: its literal is in no clause, and its variable is
 * in no scenario and is not the goal's. */
uint32_t *simplify_selectors(struct pool *pool, const struct problem *problem);

#endif
