/* Restarts, in the Luby sequence. */
#include "core/sat/internal.h"

enum { CONFLICTS_PER_UNIT = 100 };

/* 1, 1, 2, 1, 1, 2, 4, ... for an index from 1. */
static uint64_t luby(uint64_t index)
{
    while (index & (index + 1))
        index -= ((uint64_t)1 << (63 - __builtin_clzll(index))) - 1;
    return (index + 1) / 2;
}

/* The assumptions, and preferred literals in a fixed order, would only be decided again. */
static uint32_t reusable_levels(const struct sat *sat)
{
    uint32_t level = (uint32_t)sat->assumptions.size;
    if (sat->order.kind == SAT_AS_LISTED)
        while (level < sat_level(sat) &&
               sat_goes_first(&sat->order, lit_var(sat->trail.at[sat->level_starts.at[level]])))
            level++;
    return level;
}

void sat_restart(struct sat *sat)
{
    sat_backtrack(sat, reusable_levels(sat));
    sat->restart_at = sat->conflicts + CONFLICTS_PER_UNIT * luby(++sat->restarts);
}
