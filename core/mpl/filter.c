#include "core/mpl/filter.h"

#include "core/mpl/optimum.h"

void sieve_start(struct sieve *sieve, struct space *space, const struct select_options *options)
{
    const struct family *where = &options->selection->where;
    *sieve =
        (struct sieve){.pool = space->pool,
                       .mpl = {.space = space, .may_leap = selection_is_empty(options->selection)},
                       .selection = options->selection,
                       .guard = options->guard,
                       .marks = pool_make(space->pool, bool, space->members)};
    sat_add_all(space->sat, where);
    array_each (literal, &where->items) {
        if (lit_is_negated(*literal) || sieve->marks[lit_var(*literal)])
            continue;
        sieve->must_shrink = sieve->marks[lit_var(*literal)] = true;
        if (space->methods->demand_need_for)
            space->methods->demand_need_for(space, lit_var(*literal));
    }
    memset(sieve->marks, false, space->members);
}

static bool satisfies_where(struct sieve *sieve)
{
    const struct family *where = &sieve->selection->where;
    sieve_mark(sieve, set_of(&sieve->mpl.set), true);
    bool holds = true;
    for (size_t i = 0; holds && i < family_size(where); i++) {
        struct set clause = family_at(where, i);
        holds = false;
        for (size_t j = 0; !holds && j < clause.size; j++)
            holds = sieve->marks[lit_var(clause.at[j])] != lit_is_negated(clause.at[j]);
    }
    sieve_mark(sieve, set_of(&sieve->mpl.set), false);
    return holds;
}

/* The cap is costly, and a generous one may never be needed, so it waits for a set too large. */
static bool is_small_enough(struct sieve *sieve)
{
    const struct selection *selection = sieve->selection;
    if (!selection->has_max_size || sieve->mpl.set.size <= selection->max_size)
        return true;
    if (!sieve->is_capped) {
        /* Cores first: they spare the solver a proof by counting that smaller sets do not exist. */
        struct optimum *sizes = optimum_new(&sieve->mpl, NULL);
        optimum_reach(sizes, (double)selection->max_size);
        if (optimum_harden(sizes, (double)selection->max_size) && sieve->mpl.style != MPL_FIXED)
            mpl_trust_every_model(&sieve->mpl);
    }
    sieve->is_capped = true;
    return false;
}

static bool judge(struct sieve *sieve, bool is_forbidden, bool may_be_large)
{
    numbers *set = &sieve->mpl.set;
    size_t before = set->size;
    if (may_be_large || sieve->must_shrink)
        space_shrink(sieve->mpl.space, set);
    if (!is_forbidden || set->size < before)
        space_forbid(sieve->mpl.space, set_of(set));
    return (set->size == before || satisfies_where(sieve)) && is_small_enough(sieve) &&
           (!sieve->guard || checker_allows_small(sieve->guard, set_of(set)));
}

bool sieve_settle(struct sieve *sieve, bool may_be_large)
{
    return judge(sieve, false, may_be_large);
}

bool sieve_next(struct sieve *sieve, struct set assumptions)
{
    while (mpl_next(&sieve->mpl, assumptions))
        if (judge(sieve, true, false))
            return true;
    return false;
}
