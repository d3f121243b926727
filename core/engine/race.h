/* Several strategies at one search, since nobody can tell beforehand which of them will stall.
 *
 * The leader runs without a break and gives out its sets as it finds them. The rivals take turns at
 * rounds, each from scratch and longer than its last: on a spare thread if there is one, and else
 * in a share of the leader's time. Whoever finishes ends the race. No set is given twice. */
#ifndef CORE_ENGINE_RACE_H
#define CORE_ENGINE_RACE_H

#include "core/engine/strategy.h"

enum { MOST_STRATEGIES = 4 };

/* The leader, then the rivals. Any but the first may be NULL. */
struct strategies {
    strategy *at[MOST_STRATEGIES];
    uint64_t trial; /* if the leader has no set after so many ticks, the first rival leads; or 0 */
};

void race(struct strategies strategies, const struct search *search);

#endif
