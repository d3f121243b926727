/* Local search for cheap models, by clause weighting (as in NuMVC, RWLS and SATLike). It keeps the
 * cost below the best so far, and mends false clauses, which weigh more the longer they last. */
#ifndef CORE_MAXSAT_WEIGHTING_H
#define CORE_MAXSAT_WEIGHTING_H

#include "core/maxsat/objective.h"

/* `objective` is borrowed. */
struct weighting *weighting_new(struct pool *pool, const struct objective *objective);

/* Goes on for about `ticks`. Returns the best model of this call, which lasts until the next, if it
 * costs less than `cost` and than all that came before, up to rounding. Otherwise NULL. */
const bool *weighting_run(struct weighting *search, amount cost, uint64_t ticks);

#endif
