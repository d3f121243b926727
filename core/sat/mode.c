/* Stable and focused modes, after Oh and Biere. One suits questions that have a model and the other
 * those that have none, so a long search gives each the same ticks, in ever longer turns. */
#include "core/sat/internal.h"

enum { CONFLICTS_BEFORE_MODES = 1000, CONFLICTS_OF_FIRST_TURN = 1000 };

/* Only the present mode's order is kept up, so it is filled afresh. */
static void enter(struct sat *sat, enum mode mode)
{
    bool was_focused = sat->modes.present == MODE_FOCUSED;
    sat->modes.present = mode;
    sat->restarts = 0;
    sat->restart_at = sat->conflicts;
    if (mode == MODE_FOCUSED) {
        queue_grow(sat->pool, &sat->order.queue, sat->vars);
    } else if (was_focused) {
        for (uint32_t var = 0; var < sat->vars; var++)
            if (!sat->values[lit_make(var, false)])
                sat_enqueue(&sat->order, var);
        sat->ticks += sat->vars;
    }
}

void sat_leave_modes(struct sat *sat)
{
    if (sat->modes.present != MODE_PLAIN)
        enter(sat, MODE_PLAIN);
    sat->modes.began_at = sat->conflicts;
    sat->knows_model = false;
}

static void begin_modes(struct sat *sat)
{
    struct modes *modes = &sat->modes;
    sat_reset_phases(sat);
    modes->turns = modes->rephasings = 0;
    modes->turn_began_at = modes->rephased_at = sat->spent;
    modes->rephase_at = sat->conflicts;
    modes->began_at = sat->conflicts;
    enter(sat, MODE_FOCUSED);
}

/* The first turn is counted in conflicts, and sets the ticks of all others. */
static bool is_turn_over(const struct sat *sat)
{
    const struct modes *modes = &sat->modes;
    uint64_t round = modes->turns / 2 + 1;
    if (modes->turns)
        return sat->spent - modes->turn_began_at >= modes->first_turn * round * round;
    return sat->conflicts - modes->began_at >= sat_patience(sat, CONFLICTS_OF_FIRST_TURN);
}

bool sat_switch_mode_if_due(struct sat *sat)
{
    struct modes *modes = &sat->modes;
    if (modes->present == MODE_PLAIN) {
        if ((sat->order.preferred && sat->order.kind != SAT_PHASE_ONLY) ||
            sat->conflicts - modes->began_at < sat_patience(sat, CONFLICTS_BEFORE_MODES))
            return false;
        begin_modes(sat);
    } else if (is_turn_over(sat)) {
        if (!modes->turns++)
            modes->first_turn = 1 + sat->spent - modes->turn_began_at;
        modes->turn_began_at = sat->spent;
        enter(sat, modes->present == MODE_FOCUSED ? MODE_STABLE : MODE_FOCUSED);
    } else {
        return false;
    }
    sat_backtrack(sat, (uint32_t)sat->assumptions.size);
    return true;
}
