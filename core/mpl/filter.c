#include "core/mpl/filter.h"

#include "core/mpl/optimum.h"

void filter_start(struct filter *filter, struct space *space, const struct select_options *options)
{
    const struct family *where = &options->selection->where;
    *filter =
        (struct filter){.pool = space->pool,
                        .mpl = {.space = space, .may_leap = selection_is_empty(options->selection)},
                        .selection = options->selection,
                        .guard = options->guard,
                        .marks = pool_make(space->pool, bool, space->members)};
    sat_add_all(space->sat, where);
    array_each (literal, &where->items) {
        if (lit_is_negated(*literal) || filter->marks[lit_var(*literal)])
            continue;
        filter->must_shrink = filter->marks[lit_var(*literal)] = true;
        if (space->methods->demand_need_for)
            space->methods->demand_need_for(space, lit_var(*literal));
    }
    memset(filter->marks, false, space->members);
}

static bool satisfies_where(struct filter *filter)
{
    const struct family *where = &filter->selection->where;
    filter_mark(filter, set_of(&filter->mpl.set), true);
    bool holds = true;
    for (size_t i = 0; holds && i < family_size(where); i++) {
        struct set clause = family_at(where, i);
        holds = false;
        for (size_t j = 0; !holds && j < clause.size; j++)
            holds = filter->marks[lit_var(clause.at[j])] != lit_is_negated(clause.at[j]);
    }
    filter_mark(filter, set_of(&filter->mpl.set), false);
    return holds;
}

/* The cap is costly, and a generous one may never be needed, so it waits for a set too large. */
static bool is_small_enough(struct filter *filter)
{
    const struct selection *selection = filter->selection;
    if (!selection->has_max_size || filter->mpl.set.size <= selection->max_size)
        return true;
    if (!filter->is_capped) {
        /* Cores first: they spare the solver a proof by counting that smaller sets do not exist. */
        struct optimum *sizes = optimum_new(&filter->mpl, NULL);
        uint64_t pause_at = filter->mpl.pause_at;
        filter->mpl.pause_at = 0;
        optimum_reach(sizes, (amount)selection->max_size);
        filter->mpl.pause_at = pause_at;
        if (optimum_harden(sizes, (amount)selection->max_size) && filter->mpl.style != MPL_FIXED)
            mpl_trust_every_model(&filter->mpl);
    }
    filter->is_capped = true;
    return false;
}

static bool judge(struct filter *filter, bool is_forbidden, bool may_be_large)
{
    numbers *set = &filter->mpl.set;
    size_t before = set->size;
    if (may_be_large || filter->must_shrink)
        space_shrink(filter->mpl.space, set);
    if (!is_forbidden || set->size < before)
        space_forbid(filter->mpl.space, set_of(set));
    return (set->size == before || satisfies_where(filter)) && is_small_enough(filter) &&
           (!filter->guard || checker_allows_small(filter->guard, set_of(set)));
}

bool filter_settle(struct filter *filter, bool may_be_large)
{
    return judge(filter, false, may_be_large);
}

bool filter_next(struct filter *filter, struct set assumptions)
{
    while (mpl_next(&filter->mpl, assumptions))
        if (judge(filter, true, false))
            return true;
    return false;
}
