#include "core/mpl/mpl.h"

enum { REFUSALS_BEFORE_A_LEAP = 200 };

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
    uint64_t earned = mpl->style == MPL_RESTING ? 500 + 4 * mpl->models : 3000 + 100 * mpl->models;
    return earned > mpl->conflicts ? earned - mpl->conflicts : 0;
}

static enum sat_result solve(struct mpl *mpl, struct set assumptions)
{
    take_up_style(mpl);
    uint64_t before = sat_conflicts(mpl->space->sat);
    enum sat_result result = sat_solve_within(mpl->space->sat, assumptions, patience(mpl));
    mpl->conflicts += sat_conflicts(mpl->space->sat) - before;
    mpl->models += result == SAT_SATISFIABLE;
    if (result == SAT_UNKNOWN) {
        mpl->style++;
        mpl->has_order = false;
        mpl->models = mpl->conflicts = 0;
    }
    return result;
}

/* The set is forbidden already, so any model without the other members is a proper subset. */
static void shrink_by_models(struct mpl *mpl, struct set assumptions)
{
    struct space *space = mpl->space;
    bool *is_kept_out = pool_make(space->pool, bool, space->members);
    mpl->assumptions.size = 0;
    array_append(space->pool, &mpl->assumptions, assumptions.at, assumptions.size);
    do {
        array_each (member, &mpl->set)
            is_kept_out[*member] = true;
        for (uint32_t member = 0; member < space->members; member++)
            if (!is_kept_out[member])
                array_push(space->pool, &mpl->assumptions, space_absent(member));
        memset(is_kept_out, true, space->members);
        array_each (member, &mpl->set)
            is_kept_out[*member] = false;
        bool is_smaller = false;
        while (!is_smaller && sat_solve(space->sat, set_of(&mpl->assumptions)))
            is_smaller = mpl_confirm_model(mpl);
        if (!is_smaller)
            break;
        space_forbid(space, set_of(&mpl->set));
    } while (true);
    pool_free(space->pool, is_kept_out);
}

static bool leaps_to_a_set(struct mpl *mpl)
{
    struct space *space = mpl->space;
    if (!mpl->may_leap || !space->methods->leap || ++mpl->refusals < REFUSALS_BEFORE_A_LEAP)
        return false;
    mpl->refusals = 0;
    mpl->has_order = false;
    return space->methods->leap(space, &mpl->set);
}

bool mpl_next(struct mpl *mpl, struct set assumptions)
{
    for (;;) {
        enum sat_result result = solve(mpl, assumptions);
        if (result == SAT_UNSATISFIABLE)
            return false;
        if (result == SAT_UNKNOWN)
            continue;
        if (mpl_confirm_model(mpl)) {
            space_forbid(mpl->space, set_of(&mpl->set));
            if (mpl->style == MPL_FREE)
                shrink_by_models(mpl, assumptions);
            mpl->refusals = 0;
            return true;
        }
        if (leaps_to_a_set(mpl)) {
            space_forbid(mpl->space, set_of(&mpl->set));
            return true;
        }
    }
}
