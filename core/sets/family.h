/* A list of sets of numbers, stored end to end: clauses, scenarios, answers. Zeroed, it is empty.
 */
#ifndef CORE_SETS_FAMILY_H
#define CORE_SETS_FAMILY_H

#include "core/util/array.h"

/* A view of numbers that something else owns. */
struct set {
    const uint32_t *at;
    size_t size;
};

#define set_of(array) ((struct set){(array)->at, (array)->size})

struct family {
    numbers items;
    ARRAY(size_t) ends;
};

static inline size_t family_size(const struct family *family)
{
    return family->ends.size;
}

/* The view lasts until the family grows. */
static inline struct set family_at(const struct family *family, size_t index)
{
    assert(index < family->ends.size);
    size_t start = index ? family->ends.at[index - 1] : 0;
    return (struct set){family->items.at + start, family->ends.at[index] - start};
}

/* Adds a copy of `set`, which must not lie in the family. If it unwinds, nothing was added. */
static inline void family_add(struct pool *pool, struct family *family, struct set set)
{
    array_reserve(pool, &family->ends, family->ends.size + 1);
    array_append(pool, &family->items, set.at, set.size);
    family->ends.at[family->ends.size++] = family->items.size;
}

/* Keeps the first `size` sets. */
static inline void family_truncate(struct family *family, size_t size)
{
    family->ends.size = size;
    family->items.size = size ? family->ends.at[size - 1] : 0;
}

static inline void family_free(struct pool *pool, struct family *family)
{
    array_free(pool, &family->items);
    array_free(pool, &family->ends);
}

#endif
