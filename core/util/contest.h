/* Several exact ways to one result, of which each is hopeless on some inputs. The first leads
 * without a break. The others start afresh on growing budgets: in a share of the time while it is
 * at work, and in all of it once it has declined or run out of memory. */
#ifndef CORE_UTIL_CONTEST_H
#define CORE_UTIL_CONTEST_H

#include "core/util/pool.h"

enum { MOST_WAYS = 8 };

struct contest {
    /* Leaves the result in `argument` or `pool`, or else declines for good by returning false. */
    bool (*attempt)(void *argument, unsigned way, struct pool *pool);
    void *argument;
    unsigned ways;
    unsigned early_ways;    /* the rest take part only if the first declines */
    uint64_t allowance;     /* the ticks of a rival's first turn */
    uint64_t leaders_share; /* its ticks for each of a rival's */
};

/* Each attempt gets a new child of `pool`, and only the winner's is kept. When no way is left, it
 * unwinds with STOP_MEMORY. */
void contest_run(struct pool *pool, struct contest contest);

#endif
