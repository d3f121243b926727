/* MPL on a Davis-Putnam search that looks ahead and learns nothing.
 *
 * Clause learning lives on structure. Where a small base has none, as in random 3-SAT, it pays
 * better to try literals out before each decision. The members are still decided first and absent
 * first, so each set is minimal and final when found. */
#ifndef CORE_MPL_LOOKAHEAD_H
#define CORE_MPL_LOOKAHEAD_H

#include "core/sat/problem.h"
#include "core/sat/sat.h"
#include "core/sets/sink.h"

/* Whether a normal problem (simplify.h) is one that this search takes, and is likely best at. */
bool lookahead_suits(struct pool *pool, const struct problem *problem);

/* Gives `sink` the diagnoses of a normal problem with no scenarios. It recurses once for each
 * variable, so the problem must be about as small as those that suit. */
void lookahead_list(struct pool *pool, const struct problem *problem, struct sink *sink,
                    struct sat_statistics *statistics);

#endif
