#include "core/sets/transpose.h"

struct family family_transpose(struct pool *pool, const struct family *family, size_t bound)
{
    size_t total = family->items.size;
    budget_spend(pool_budget(pool), (total + bound) / 2);
    size_t *ends = pool_make(pool, size_t, bound + 1);
    uint32_t *items = pool_make(pool, uint32_t, total);
    /* Each end begins as its list's start, and moves on as the list fills. */
    for (size_t i = 0; i < total; i++)
        ends[family->items.at[i] + 1]++;
    for (size_t i = 1; i < bound; i++)
        ends[i] += ends[i - 1];
    for (size_t index = 0, i = 0; index < family_size(family); index++)
        for (; i < family->ends.at[index]; i++)
            items[ends[family->items.at[i]]++] = (uint32_t)index;
    return (struct family){{items, total, total}, {ends, bound, bound + 1}};
}
