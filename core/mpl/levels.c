/* The two preferences that ask which levels a set touches. */
#include "core/mpl/filter.h"

#include <stdlib.h>

static int compare_keys(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a < b) - (a > b);
}

struct family sieve_strata(struct sieve *sieve)
{
    uint32_t members = sieve->mpl.space->members;
    uint64_t *keys = pool_make(sieve->pool, uint64_t, members);
    for (uint32_t member = 0; member < members; member++)
        keys[member] = (uint64_t)sieve->selection->levels[member] << 32 | member;
    qsort(keys, members, sizeof *keys, compare_keys);
    struct family strata = {0};
    for (size_t i = 0; i < members; i++) {
        array_push(sieve->pool, &strata.items, (uint32_t)keys[i]);
        if (i + 1 == members || keys[i + 1] >> 32 != keys[i] >> 32)
            array_push(sieve->pool, &strata.ends, i + 1);
    }
    return strata;
}

static bool touches_level(const struct sieve *sieve, struct set set, uint32_t level)
{
    for (size_t i = 0; i < set.size; i++)
        if (sieve->selection->levels[set.at[i]] == level)
            return true;
    return false;
}

/* If some set does without the stratum, makes all of them do so. */
static bool do_without(struct sieve *sieve, struct set stratum)
{
    uint32_t level = sieve->selection->levels[stratum.at[0]];
    struct family without = {0};
    for (size_t i = 0; i < family_size(&sieve->held); i++)
        if (!touches_level(sieve, family_at(&sieve->held, i), level))
            family_add(sieve->pool, &without, family_at(&sieve->held, i));
    numbers absent = {0};
    for (size_t i = 0; i < stratum.size; i++)
        array_push(sieve->pool, &absent, space_absent(stratum.at[i]));
    if (!family_size(&without) && sieve_next(sieve, set_of(&absent)))
        family_add(sieve->pool, &without, set_of(&sieve->mpl.set));
    bool can = family_size(&without);
    if (can) {
        family_free(sieve->pool, &sieve->held);
        sieve->held = without;
        array_each (literal, &absent)
            sat_add_lits(sieve->mpl.space->sat, *literal);
    }
    array_free(sieve->pool, &absent);
    return can;
}

void sieve_keep_lowest_level(struct sieve *sieve)
{
    struct family strata = sieve_strata(sieve);
    for (size_t i = 0; i < family_size(&strata) && do_without(sieve, family_at(&strata, i)); i++)
        continue;
}

void sieve_keep_fewest_levels(struct sieve *sieve)
{
    struct family strata = sieve_strata(sieve);
    for (size_t i = 0; i < family_size(&strata); i++)
        do_without(sieve, family_at(&strata, i));
}
