/* The sets given out so far, so that another strategy repeats none. */
#ifndef CORE_ENGINE_SEEN_SETS_H
#define CORE_ENGINE_SEEN_SETS_H

#include "core/sets/family.h"

/* Zeroed, it is empty. Entering a set only copies it; the index is built by the first question. */
struct seen_sets {
    struct family sets;
    numbers slots; /* open addressing: 1 + an index in `sets`, or 0 */
    size_t indexed;
    numbers sorted;
};

static inline void seen_sets_add(struct pool *pool, struct seen_sets *seen, struct set set)
{
    family_add(pool, &seen->sets, set);
}

/* Members may come in any order. */
bool seen_sets_has(struct pool *pool, struct seen_sets *seen, struct set set);

#endif
