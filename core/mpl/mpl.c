#include "core/mpl/mpl.h"

#include "core/mpl/unimus.h"

enum { CONFLICTS_BETWEEN_PAUSES = 100 };

/* The conflicts that a style may take before the next one is tried. */
static const struct {
    uint64_t at_first, for_a_model;
} allowances[] = {[MPL_RESTING] = {500, 4}, [MPL_ACTIVE] = {3000, 100}};

static void set_order(struct mpl *mpl, enum sat_order kind)
{
    for (uint32_t member = (uint32_t)mpl->order.size; member < mpl->space->members; member++)
        array_push(mpl->space->pool, &mpl->order, space_absent(member));
    sat_prefer(mpl->space->sat, set_of(&mpl->order), kind);
}

static void take_up_style(struct mpl *mpl)
{
    static const enum sat_order orders[] = {[MPL_RESTING] = SAT_AS_LISTED,
                                            [MPL_ACTIVE] = SAT_BY_ACTIVITY,
                                            [MPL_FREE] = SAT_PHASE_ONLY,
                                            [MPL_TIED] = SAT_PHASE_ONLY,
                                            [MPL_FIXED] = SAT_AS_LISTED};
    if (!mpl->has_order)
        set_order(mpl, orders[mpl->style]);
    mpl->has_order = true;
}

void mpl_loosen(struct mpl *mpl)
{
    set_order(mpl, SAT_PHASE_ONLY);
    mpl->has_order = false;
}

void mpl_trust_every_model(struct mpl *mpl)
{
    mpl->style = MPL_TIED;
    mpl->has_order = false;
}

void mpl_fix_order(struct mpl *mpl, struct set members)
{
    mpl->order.size = 0;
    for (size_t i = 0; i < members.size; i++)
        array_push(mpl->space->pool, &mpl->order, space_absent(members.at[i]));
    mpl->style = MPL_FIXED;
    mpl->has_order = mpl->may_leap = false;
}

bool mpl_confirm_model(struct mpl *mpl)
{
    struct space *space = mpl->space;
    struct set denied = sat_denied(space->sat);
    array_reserve(space->pool, &mpl->trace, denied.size);
    mpl->trace.size = denied.size;
    for (size_t i = 0; i < denied.size; i++) {
        mpl->trace.at[i] = lit_var(denied.at[i]);
        if (mpl->has_order && mpl->style == MPL_RESTING)
            sat_defer(space->sat, denied.at[i]);
    }
    if (space->methods->confirm && !space->methods->confirm(space, set_of(&mpl->trace)))
        return false;
    if (mpl->onlooker)
        mpl->onlooker->take(mpl->onlooker, set_of(&mpl->trace));
    numbers confirmed = mpl->trace;
    mpl->trace = mpl->set;
    mpl->set = confirmed;
    return true;
}

/* How many more conflicts the present style is worth, given the models that it has found. */
static uint64_t patience(const struct mpl *mpl)
{
    if (mpl->style >= MPL_FREE)
        return UINT64_MAX;
    uint64_t earned = budget_patience(pool_budget(mpl->space->pool),
                                      allowances[mpl->style].at_first +
                                          allowances[mpl->style].for_a_model * mpl->models);
    return earned > mpl->conflicts ? earned - mpl->conflicts : 0;
}

enum sat_result mpl_solve(struct mpl *mpl, struct set assumptions, uint64_t conflicts)
{
    struct sat *sat = mpl->space->sat;
    const struct budget *budget = pool_budget(mpl->space->pool);
    uint64_t step = mpl->pause_at ? budget_patience(budget, CONFLICTS_BETWEEN_PAUSES) : conflicts;
    mpl->has_paused = false;
    for (;; conflicts -= step) {
        enum sat_result result =
            sat_solve_within(sat, assumptions, step < conflicts ? step : conflicts);
        if (result != SAT_UNKNOWN || step >= conflicts || mpl_pause_if_due(mpl))
            return result;
    }
}

bool mpl_pause_if_due(struct mpl *mpl)
{
    return mpl->has_paused =
               mpl->pause_at && budget_own_ticks(pool_budget(mpl->space->pool)) >= mpl->pause_at;
}

static enum sat_result solve(struct mpl *mpl, struct set assumptions)
{
    take_up_style(mpl);
    uint64_t before = sat_conflicts(mpl->space->sat);
    enum sat_result result = mpl_solve(mpl, assumptions, patience(mpl));
    mpl->conflicts += sat_conflicts(mpl->space->sat) - before;
    mpl->models += result == SAT_SATISFIABLE;
    if (result == SAT_UNKNOWN && !mpl->has_paused) {
        mpl->style++;
        mpl->has_order = false;
        mpl->models = mpl->conflicts = 0;
    }
    return result;
}

/* Adds to the assumptions that each member outside the set stays out. */
static void keep_others_out(struct mpl *mpl, uint32_t *last_in, uint32_t turn)
{
    array_each (member, &mpl->set)
        last_in[*member] = turn;
    for (uint32_t member = 0; member < mpl->space->members; member++)
        if (last_in[member] == turn - 1)
            array_push(mpl->space->pool, &mpl->assumptions, space_absent(member));
}

/* The set is forbidden already, so any model without the other members is a proper subset. */
static void shrink_by_models(struct mpl *mpl, struct set assumptions)
{
    struct space *space = mpl->space;
    uint32_t *last_in = pool_make(space->pool, uint32_t, space->members), turn = 1;
    mpl->assumptions.size = 0;
    array_append(space->pool, &mpl->assumptions, assumptions.at, assumptions.size);
    keep_others_out(mpl, last_in, turn);
    while (sat_solve(space->sat, set_of(&mpl->assumptions)))
        if (mpl_confirm_model(mpl)) {
            space_forbid(space, set_of(&mpl->set));
            keep_others_out(mpl, last_in, ++turn);
        }
    pool_free(space->pool, last_in);
}

static bool is_leaping(const struct mpl *mpl)
{
    return mpl->may_leap && mpl->space->methods->leap;
}

static bool leaps_to_a_set(struct mpl *mpl)
{
    if (!mpl->unimus)
        mpl->unimus = unimus_new(mpl->space);
    bool has_moved = false, has_landed = unimus_next(mpl->unimus, &mpl->set, &has_moved);
    mpl->has_order &= !has_moved;
    return has_landed;
}

bool mpl_next(struct mpl *mpl, struct set assumptions)
{
    for (;;) {
        if (is_leaping(mpl) && leaps_to_a_set(mpl)) {
            space_forbid(mpl->space, set_of(&mpl->set));
            return true;
        }
        enum sat_result result = solve(mpl, assumptions);
        if (result == SAT_UNSATISFIABLE || mpl->has_paused)
            return false;
        if (result == SAT_UNKNOWN)
            continue;
        if (mpl_confirm_model(mpl)) {
            space_forbid(mpl->space, set_of(&mpl->set));
            if (mpl->style == MPL_FREE)
                shrink_by_models(mpl, assumptions);
            if (is_leaping(mpl))
                unimus_note(mpl->unimus, set_of(&mpl->set));
            return true;
        }
        if (mpl_pause_if_due(mpl))
            return false;
    }
}
