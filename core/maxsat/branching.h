/* Branch and bound, depth first, under the Lagrangian bound and with reduced-cost fixing. It can be
 * left and taken up again at any node. */
#ifndef CORE_MAXSAT_BRANCHING_H
#define CORE_MAXSAT_BRANCHING_H

#include "core/maxsat/objective.h"
#include "core/sat/sat.h"

enum branching_result { BRANCHING_PAUSED, BRANCHING_FOUND, BRANCHING_EXHAUSTED };

/* `objective` is borrowed. */
struct branching *branching_new(struct pool *pool, const struct objective *objective,
                                struct sat_statistics *statistics);

/* Adds a clause for good. It does not repeat or oppose itself. */
void branching_add(struct branching *search, struct set clause);

/* Looks, for about `ticks` at most, for a model that costs `ceiling` or less. The caller must rule
 * out one that is found, by a clause or a lower ceiling, before it goes on. The search starts anew
 * if the ceiling has risen. */
enum branching_result branching_run(struct branching *search, amount ceiling, uint64_t ticks);

/* The model just found. */
const bool *branching_model(const struct branching *search);

/* No model costs less than this, unless it costs more than the last ceiling. */
amount branching_bound(const struct branching *search);

/* The share of the tree that is done, if all branches were of one size. */
double branching_progress(const struct branching *search);

#endif
