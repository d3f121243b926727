/* The two preferences that ask which levels a set touches. */
#include "core/mpl/filter.h"

#include <stdlib.h>

static int compare_keys(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a < b) - (a > b);
}

struct family filter_strata(struct filter *filter)
{
    uint32_t members = filter->mpl.space->members;
    uint64_t *keys = pool_make(filter->pool, uint64_t, members);
    for (uint32_t member = 0; member < members; member++)
        keys[member] = (uint64_t)filter->selection->levels[member] << 32 | member;
    qsort(keys, members, sizeof *keys, compare_keys);
    struct family strata = {0};
    for (size_t i = 0; i < members; i++) {
        array_push(filter->pool, &strata.items, (uint32_t)keys[i]);
        if (i + 1 == members || keys[i + 1] >> 32 != keys[i] >> 32)
            array_push(filter->pool, &strata.ends, i + 1);
    }
    return strata;
}

static bool touches_level(const struct filter *filter, struct set set, uint32_t level)
{
    for (size_t i = 0; i < set.size; i++)
        if (filter->selection->levels[set.at[i]] == level)
            return true;
    return false;
}

/* If some set does without the stratum, makes all of them do so. */
static bool do_without(struct filter *filter, struct set stratum)
{
    uint32_t level = filter->selection->levels[stratum.at[0]];
    struct family without = {0};
    for (size_t i = 0; i < family_size(&filter->held); i++)
        if (!touches_level(filter, family_at(&filter->held, i), level))
            family_add(filter->pool, &without, family_at(&filter->held, i));
    numbers absent = {0};
    for (size_t i = 0; i < stratum.size; i++)
        array_push(filter->pool, &absent, space_absent(stratum.at[i]));
    if (!family_size(&without) && filter_next(filter, set_of(&absent)))
        family_add(filter->pool, &without, set_of(&filter->mpl.set));
    bool can = family_size(&without);
    if (can) {
        family_free(filter->pool, &filter->held);
        filter->held = without;
        array_each (literal, &absent)
            sat_add_lits(filter->mpl.space->sat, *literal);
    }
    array_free(filter->pool, &absent);
    return can;
}

void filter_keep_lowest_level(struct filter *filter)
{
    struct family strata = filter_strata(filter);
    for (size_t i = 0; i < family_size(&strata) && do_without(filter, family_at(&strata, i)); i++)
        continue;
}

void filter_keep_fewest_levels(struct filter *filter)
{
    struct family strata = filter_strata(filter);
    for (size_t i = 0; i < family_size(&strata); i++)
        do_without(filter, family_at(&strata, i));
}
