/* Target phases and rephasing, after Biere and Fleury. The stable mode heads back for the longest
 * trail that had no conflict, and now and then the phases are reset or improved by a walk. */
#include "core/sat/internal.h"

enum {
    REPHASE_INTERVAL = 1000,
    WALK_SHARE = 16,           /* the search's ticks for each of a walk's */
    SHAPELESS_WALK_FACTOR = 6, /* and the other way round, where learning gets no grip */
    LEAST_WALK = 1000000,
    SHAPELESS_GLUE = 16,
};

static void clear(struct sat *sat, struct trail_record *record)
{
    array_reserve(sat->pool, &record->signs, sat->vars);
    memset(record->signs.at, 0, record->signs.size = sat->vars);
    record->length = 0;
}

void sat_reset_phases(struct sat *sat)
{
    clear(sat, &sat->modes.target);
    clear(sat, &sat->modes.best);
    sat->ticks += sat->vars / 16;
}

static void record_if_longer(struct sat *sat, struct trail_record *record, size_t length)
{
    if (length <= record->length)
        return;
    record->length = length;
    for (size_t i = sat->level_starts.at[0]; i < length; i++)
        record->signs.at[lit_var(sat->trail.at[i])] = lit_is_negated(sat->trail.at[i]) ? -1 : 1;
    sat->ticks += length / 8;
}

void sat_record_trail(struct sat *sat)
{
    record_if_longer(sat, &sat->modes.target, array_last(&sat->level_starts));
    record_if_longer(sat, &sat->modes.best, array_last(&sat->level_starts));
}

/* Few binary clauses, and learned ones that span many levels, as in a large random base. */
static bool is_shapeless(const struct sat *sat)
{
    return sat->slow_glue >= SHAPELESS_GLUE && sat->binary_watches < sat->vars / 2;
}

/* Such a walk is the main hope, so it goes on from where the last one ended. */
static void walk_on(struct sat *sat, uint64_t ticks)
{
    struct modes *modes = &sat->modes;
    if (modes->walked.size != sat->vars) {
        modes->walked.size = 0;
        array_append(sat->pool, &modes->walked, sat->order.phase_is_negative, sat->vars);
    }
    ticks = ticks * SHAPELESS_WALK_FACTOR + sat_patience(sat, LEAST_WALK);
    sat_walk_from(sat, modes->walked.at, ticks);
}

static void take_best_phases(struct sat *sat)
{
    const int8_t *signs = sat->modes.best.signs.at;
    for (uint32_t var = 0; var < sat->vars; var++)
        if (signs[var])
            sat->order.phase_is_negative[var] = signs[var] < 0;
}

void sat_rephase(struct sat *sat)
{
    struct modes *modes = &sat->modes;
    bool *phases = sat->order.phase_is_negative, may_walk = !sat->limits.size;
    uint64_t turn = modes->rephasings++, ticks = sat->spent - modes->rephased_at;
    modes->rephase_at = sat->conflicts + sat_patience(sat, REPHASE_INTERVAL) * modes->rephasings;
    modes->rephased_at = sat->spent;
    sat_backtrack(sat, (uint32_t)sat->assumptions.size);
    if (may_walk && is_shapeless(sat))
        walk_on(sat, ticks);
    else if (turn % 2)
        take_best_phases(sat);
    else if (turn % 4 == 2 && may_walk)
        sat_walk_from(sat, phases, 4 * ticks / WALK_SHARE);
    else if (turn)
        memset(phases, turn % 8 == 0, sat->vars);
    sat_reset_phases(sat);
}
