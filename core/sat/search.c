/* The CDCL loop, under assumptions. */
#include "core/sat/internal.h"

/* Keeps the levels that the last call's assumptions share with these. */
static void adopt_assumptions(struct sat *sat, struct set assumptions, bool may_keep_decisions)
{
    numbers *old = &sat->assumptions;
    size_t shared = 0;
    while (shared < old->size && shared < assumptions.size &&
           old->at[shared] == assumptions.at[shared])
        shared++;
    if (shared < old->size || shared < assumptions.size || !may_keep_decisions)
        sat_backtrack(sat, (uint32_t)shared);
    old->size = shared;
    if (shared < assumptions.size)
        array_append(sat->pool, old, assumptions.at + shared, assumptions.size - shared);
    array_reserve(sat->pool, &sat->level_starts, assumptions.size + sat->vars);
    sat->core.size = 0;
    sat->ticks += 2 + assumptions.size / 16;
}

/* False if the conflict settles the call. */
static bool resolve_conflict(struct sat *sat)
{
    sat->conflicts++;
    sat->statistics->conflicts++;
    sat->knows_model = false;
    if (!sat_level(sat)) {
        sat->is_refuted = true;
        return false;
    }
    bool has_decisions = sat_level(sat) > sat->assumptions.size;
    if (!has_decisions)
        sat_core_of_conflict(sat);
    sat_analyze(sat);
    return has_decisions;
}

/* False if the next assumption is already false. */
static bool assume_next(struct sat *sat)
{
    lit assumption = sat->assumptions.at[sat_level(sat)];
    if (sat->values[assumption] < 0) {
        sat_core_of_assumption(sat, assumption);
        return false;
    }
    sat_open_level(sat);
    if (!sat->values[assumption])
        sat_assign(sat, assumption, NO_REASON);
    return true;
}

/* A sweep costs about as much as it saves once a good part of the variables is newly fixed. */
static bool is_worth_sweeping(const struct sat *sat)
{
    return !sat_level(sat) &&
           sat->trail.size - sat->fixed_at_sweep > 16 + (sat->vars - sat->fixed_at_sweep) / 8;
}

static enum sat_result search(struct sat *sat, uint64_t conflicts, bool may_decide)
{
    struct budget *budget = pool_budget(sat->pool);
    for (uint64_t start = sat->conflicts; !sat->is_refuted;) {
        uint64_t ticks = sat->ticks;
        sat->spent += ticks;
        sat->ticks = 0;
        budget_spend(budget, ticks);
        if (!sat_propagate_trail(sat)) {
            if (!resolve_conflict(sat))
                break;
        } else if (sat->conflicts >= sat->reduce_at) {
            sat_reduce(sat);
        } else if (is_worth_sweeping(sat)) {
            sat_sweep(sat);
        } else if (sat_level(sat) < sat->assumptions.size) {
            if (!assume_next(sat))
                break;
        } else if (sat->trail.size == sat->vars) {
#ifdef ATMS_CHECK
            sat_check_model(sat);
#endif
            return SAT_SATISFIABLE;
        } else if (!may_decide || sat->conflicts - start > conflicts) {
            return SAT_UNKNOWN;
        } else if (sat->conflicts >= sat->restart_at && !sat->knows_model) {
            sat_restart(sat);
        } else {
            sat->statistics->decisions++;
            sat_decide(sat, sat_next_decision(sat));
        }
    }
    return SAT_UNSATISFIABLE;
}

enum sat_result sat_solve_within(struct sat *sat, struct set assumptions, uint64_t conflicts)
{
    adopt_assumptions(sat, assumptions, true);
    enum sat_result result = search(sat, conflicts, true);
    if (result != SAT_UNKNOWN)
        sat_leave_modes(sat);
    return result;
}

void sat_follow(struct sat *sat, struct set assumptions, const bool *model)
{
    sat_propagate(sat, assumptions);
    array_copy_bytes(sat->order.phase_is_negative, model, sat->vars);
    sat->knows_model = true;
}

bool sat_solve(struct sat *sat, struct set assumptions)
{
    return sat_solve_within(sat, assumptions, UINT64_MAX) == SAT_SATISFIABLE;
}

bool sat_propagate(struct sat *sat, struct set assumptions)
{
    adopt_assumptions(sat, assumptions, false);
    return search(sat, UINT64_MAX, false) != SAT_UNSATISFIABLE;
}
