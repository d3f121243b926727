/* Undoing levels, and saving the phases of what is undone. */
#include "core/sat/internal.h"

void sat_backtrack(struct sat *sat, uint32_t level)
{
    if (level >= sat_level(sat))
        return;
    size_t start = sat->level_starts.at[level];
    for (size_t i = start; i < sat->trail.size; i++) {
        lit literal = sat->trail.at[i];
        sat->values[literal] = sat->values[lit_not(literal)] = 0;
        sat->order.phase_is_negative[lit_var(literal)] = lit_is_negated(literal);
        sat_enqueue(&sat->order, lit_var(literal));
    }
    if (sat->limits.size)
        sat_undo_limits(sat, start);
    sat->trail.size = start;
    sat->level_starts.size = level;
    if (sat->denied_until > start)
        sat->denied_until = start;
    if (sat->propagated > start)
        sat->propagated = start;
}
