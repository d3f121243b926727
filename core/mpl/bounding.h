/* The other side of a hard search for the best sets. Where cores raise a bound from below, this
 * finds good sets by local search, and proves them best by branch and bound (core/maxsat).
 *
 * It works on a copy of the solver's clauses, which may allow more than the filter does. So it only
 * proposes candidates, and the filter finds the sets within them. */
#ifndef CORE_MPL_BOUNDING_H
#define CORE_MPL_BOUNDING_H

#include "core/maxsat/objective.h"
#include "core/mpl/filter.h"
#include "core/mpl/ranking.h"

struct bounding {
    struct filter *filter;
    struct ranking *found;
    struct objective objective;
    struct weighting *weighting;
    struct branching *branching;
    numbers clause;
    uint64_t walked, walked_at_gain, branched; /* ticks */
};

/* Copies the clauses that have only the solver's first `vars` variables. The sets go to `found`. */
struct bounding *bounding_new(struct filter *filter, struct ranking *found, uint32_t vars);

/* Looks for a better set than the best one found, by local search, if that is due. */
void bounding_walk(struct bounding *self, uint64_t ticks);

/* Branches for about `ticks`, or until a set is found. Returns true if none is left that scores
 * `ceiling` or less. */
bool bounding_branch(struct bounding *self, amount ceiling, uint64_t ticks);

/* No set that is still to be found scores less, unless it scores more than the last ceiling. */
amount bounding_bound(const struct bounding *self);

/* Whether the branching looks likely to end. */
bool bounding_is_promising(const struct bounding *self);

#endif
