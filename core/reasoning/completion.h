/* Clark's completion. On a Horn base a goal holds just when some rule for it has antecedents that
 * hold, and so on down to assumptions. A label is then the minimal models of that with the base: a
 * backtracking search, which nogoods prune as it goes. That suits a goal with many choices. */
#ifndef CORE_REASONING_COMPLETION_H
#define CORE_REASONING_COMPLETION_H

#include "core/sat/problem.h"

/* Makes a problem whose diagnoses are the sets of `label`, in `pool`. False unless that is Horn,
 * and no cycle leads to its goal. */
bool completion_pose(struct pool *pool, const struct problem *label, struct problem *diagnoses);

#endif
