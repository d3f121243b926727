/* Undoing levels, and saving the phases of what is undone. */
#include "core/sat/internal.h"

/* Inlined, so that each kind of order gets a loop of its own. */
__attribute__((always_inline)) static inline void unassign(struct sat *sat, size_t start,
                                                           bool is_focused)
{
    int8_t *values = sat->values;
    bool *phases = sat->is_probing ? NULL : sat->order.phase_is_negative;
    for (const lit *next = sat->trail.at + start, *end = sat->trail.at + sat->trail.size;
         next < end; next++) {
        uint32_t var = lit_var(*next);
        if (phases)
            phases[var] = lit_is_negated(*next);
        memset(values + lit_make(var, false), 0, 2);
        if (is_focused)
            queue_release(&sat->order.queue, var);
        else
            sat_enqueue(&sat->order, var);
    }
}

void sat_backtrack(struct sat *sat, uint32_t level)
{
    if (level >= sat_level(sat))
        return;
    size_t start = sat->level_starts.at[level];
    if (sat->modes.present == MODE_FOCUSED)
        unassign(sat, start, true);
    else
        unassign(sat, start, false);
    if (sat->limits.size)
        sat_undo_limits(sat, start);
    sat->trail.size = start;
    sat->level_starts.size = level;
    if (sat->denied_until > start)
        sat->denied_until = start;
    if (sat->propagated > start)
        sat->propagated = start;
}
