/* Sorting by long keys that are read 64 bits at a time, and only as far as ties require. */
#ifndef CORE_UTIL_RADIX_SORT_H
#define CORE_UTIL_RADIX_SORT_H

#include "core/util/array.h"

struct radix_word {
    uint64_t bits;
    bool is_last; /* items whose keys agree so far must agree on this too */
};

/* The word at `depth`, from 0, of the item's key. */
typedef struct radix_word radix_key(const void *context, uint32_t item, size_t depth);

/* Sorts by rising key, and keeps the order of equal ones. It spends no budget but memory. */
void radix_sort(struct pool *pool, uint32_t *items, size_t count, radix_key *key,
                const void *context);

/* Bits that rise as `number` does. It is not NAN. */
uint64_t radix_of_double(double number);

#endif
