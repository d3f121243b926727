/* Restarts: in the Luby sequence, or in the focused mode when learned clauses get worse. */
#include "core/sat/internal.h"

enum { PLAIN_UNIT = 100, STABLE_UNIT = 1024, FOCUSED_UNIT = 2 };

static const double GLUE_MARGIN = 1.1;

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
               sat_goes_first(&sat->order, lit_var(sat_decision(sat, level))))
            level++;
    return level;
}

static void restart_if_glue_is_high(struct sat *sat)
{
    sat->restart_at = sat->conflicts + 1;
    if (sat->fast_glue < GLUE_MARGIN * sat->slow_glue)
        return;
    sat_backtrack(sat, sat_levels_made_again(sat, (uint32_t)sat->assumptions.size));
    sat->restart_at = sat->conflicts + FOCUSED_UNIT;
}

void sat_restart(struct sat *sat)
{
    enum mode mode = sat->modes.present;
    if (sat->conflicts >= sat->vivify_at) {
        sat_vivify(sat);
    } else if (mode != MODE_PLAIN && sat->conflicts >= sat->modes.rephase_at) {
        sat_rephase(sat);
    } else if (sat_switch_mode_if_due(sat)) {
        return;
    } else if (mode == MODE_FOCUSED) {
        restart_if_glue_is_high(sat);
    } else {
        sat_backtrack(sat, reusable_levels(sat));
        uint64_t unit = sat_patience(sat, mode == MODE_STABLE ? STABLE_UNIT : PLAIN_UNIT);
        sat->restart_at = sat->conflicts + unit * luby(++sat->restarts);
    }
}
