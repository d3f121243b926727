/* De Kleer's label propagation, for the small Horn problems that an inference engine's steps make.
 * On those the engines spend more on setting up than on the search. */
#ifndef CORE_REASONING_PROPAGATION_H
#define CORE_REASONING_PROPAGATION_H

#include "core/sat/problem.h"
#include "core/sets/sink.h"

/* Gives `sink` the label or the nogoods, the smallest first. False, with nothing given, unless the
 * problem is Horn, has few members and is soon done. */
bool propagation_solve(struct pool *pool, const struct problem *problem, struct sink *sink);

#endif
