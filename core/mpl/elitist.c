#include "core/mpl/elitist.h"

enum { FEW_CHAMPIONS = 64 };

/* The set beats any other that holds all of it down to some level, and more at that level. The last
 * level needs no clauses: there such another is a superset, and is forbidden already. */
static void forbid_beaten(struct filter *filter, const struct family *strata, struct set set)
{
    struct sat *sat = filter->mpl.space->sat;
    numbers differs = {0};
    filter_mark(filter, set, true);
    for (size_t i = 0; i + 1 < family_size(strata); i++) {
        struct set stratum = family_at(strata, i);
        lit agrees = lit_make(sat_add_vars(sat, 1), false);
        for (size_t j = 0; j < stratum.size; j++)
            if (filter->marks[stratum.at[j]])
                array_push(filter->pool, &differs, space_absent(stratum.at[j]));
            else
                sat_add_lits(sat, lit_not(agrees), space_absent(stratum.at[j]));
        array_push(filter->pool, &differs, agrees);
        sat_add(sat, set_of(&differs));
        differs.at[0] = lit_not(agrees);
        differs.size = 1;
    }
    filter_mark(filter, set, false);
    array_free(filter->pool, &differs);
}

/* With the highest levels decided first, nothing left can beat the first set found. */
static struct family decide_by_level(struct filter *filter)
{
    struct family strata = filter_strata(filter);
    mpl_fix_order(&filter->mpl, set_of(&strata.items));
    return strata;
}

void elitist_list(struct filter *filter, struct sink *sink)
{
    struct family strata = decide_by_level(filter);
    while (filter_next(filter, (struct set){0})) {
        sink->take(sink, set_of(&filter->mpl.set));
        forbid_beaten(filter, &strata, set_of(&filter->mpl.set));
    }
}

static bool find_champion(struct elitist_judge *judge, struct set assumptions)
{
    if (!filter_next(&judge->own, assumptions))
        return false;
    struct set champion = set_of(&judge->own.mpl.set);
    family_add(judge->own.pool, &judge->champions, champion);
    forbid_beaten(&judge->own, &judge->strata, champion);
    forbid_beaten(judge->source, &judge->strata, champion);
    return true;
}

/* The highest level among the members of `set` that `other` lacks, or 0. */
static uint32_t level_outside(struct filter *filter, struct set set, struct set other)
{
    uint32_t highest = 0;
    filter_mark(filter, other, true);
    for (size_t i = 0; i < set.size; i++)
        if (!filter->marks[set.at[i]] && filter->selection->levels[set.at[i]] > highest)
            highest = filter->selection->levels[set.at[i]];
    filter_mark(filter, other, false);
    budget_spend(pool_budget(filter->pool), 1 + (set.size + other.size) / 4);
    return highest;
}

static bool loses_to_a_champion(struct elitist_judge *judge, struct set set)
{
    for (size_t i = 0; i < family_size(&judge->champions); i++) {
        struct set champion = family_at(&judge->champions, i);
        if (level_outside(&judge->own, champion, set) < level_outside(&judge->own, set, champion))
            return true;
    }
    return false;
}

/* Looks, level by level, for a set that lacks one of its members there and has no other so high. */
static bool loses_to_a_new_set(struct elitist_judge *judge, struct set set)
{
    struct filter *own = &judge->own;
    struct sat *sat = own->mpl.space->sat;
    numbers nothing_else = {0}, lacks_one = {0};
    bool loses = false;
    for (size_t i = 0; !loses && i + 1 < family_size(&judge->strata); i++) {
        struct set stratum = family_at(&judge->strata, i);
        lacks_one.size = 0;
        filter_mark(own, set, true);
        for (size_t j = 0; j < stratum.size; j++) {
            numbers *list = own->marks[stratum.at[j]] ? &lacks_one : &nothing_else;
            array_push(own->pool, list, space_absent(stratum.at[j]));
        }
        filter_mark(own, set, false);
        if (!lacks_one.size)
            continue;
        lit is_asked = lit_make(sat_add_vars(sat, 1), false);
        array_push(own->pool, &lacks_one, lit_not(is_asked));
        sat_add(sat, set_of(&lacks_one));
        array_push(own->pool, &nothing_else, is_asked);
        loses = find_champion(judge, set_of(&nothing_else));
        sat_add_lits(sat, lit_not(is_asked));
        nothing_else.size--;
    }
    array_free(own->pool, &nothing_else);
    array_free(own->pool, &lacks_one);
    return loses;
}

static void take_if_unbeaten(struct sink *sink, struct set set)
{
    struct elitist_judge *judge = (struct elitist_judge *)sink;
    if (!loses_to_a_champion(judge, set) && !loses_to_a_new_set(judge, set))
        judge->next->take(judge->next, set);
}

bool elitist_judge_start(struct elitist_judge *judge, struct filter *source,
                         const struct select_options *options, struct sink *next)
{
    const struct space *space = source->mpl.space;
    *judge = (struct elitist_judge){
        .sink = {.take = take_if_unbeaten, .most = next->most}, .next = next, .source = source};
    filter_start(&judge->own, space->methods->again(space), options);
    judge->strata = decide_by_level(&judge->own);
    for (uint64_t left = budget_patience(pool_budget(source->pool), FEW_CHAMPIONS); left; left--)
        if (!find_champion(judge, (struct set){0}))
            return true;
    return false;
}
