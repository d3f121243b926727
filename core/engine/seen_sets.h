/* The sets given out so far, so that another way of finding them repeats none. */
#ifndef CORE_ENGINE_SEEN_SETS_H
#define CORE_ENGINE_SEEN_SETS_H

#include "core/sets/family.h"

/* Zeroed, it is empty. Entering a set only copies it; the index is built by the first question. */
struct ledger {
    struct family sets;
    numbers slots; /* open addressing: 1 + an index in `sets`, or 0 */
    size_t indexed;
    numbers sorted;
};

static inline void ledger_enter(struct pool *pool, struct ledger *ledger, struct set set)
{
    family_add(pool, &ledger->sets, set);
}

/* Members may come in any order. */
bool ledger_has(struct pool *pool, struct ledger *ledger, struct set set);

#endif
