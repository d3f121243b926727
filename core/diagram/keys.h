/* Numbers to be sorted by a rank: the rank is in the high half, and the number in the low half. */
#ifndef CORE_DIAGRAM_KEYS_H
#define CORE_DIAGRAM_KEYS_H

#include "core/util/array.h"

typedef ARRAY(uint64_t) keys;

static inline uint64_t key_make(uint32_t rank, uint32_t number)
{
    return (uint64_t)rank << 32 | number;
}

static inline uint32_t key_rank(uint64_t key)
{
    return (uint32_t)(key >> 32);
}

static inline uint32_t key_number(uint64_t key)
{
    return (uint32_t)key;
}

/* Sorts in rising order, and spends the budget for it. */
void keys_sort(struct budget *budget, keys *array);

#endif
