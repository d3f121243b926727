/* Random numbers for heuristics. The same state gives the same numbers, and any state will do. */
#ifndef CORE_UTIL_RANDOM_H
#define CORE_UTIL_RANDOM_H

#include <stddef.h>
#include <stdint.h>

static inline uint32_t random_next(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 32);
}

/* A number below `bound`. */
static inline uint32_t random_pick(uint64_t *state, size_t bound)
{
    return (uint32_t)((uint64_t)random_next(state) * bound >> 32);
}

static inline void random_shuffle(uint64_t *state, uint32_t *items, size_t count)
{
    for (; count > 1; count--) {
        size_t place = random_pick(state, count);
        uint32_t chosen = items[place];
        items[place] = items[count - 1];
        items[count - 1] = chosen;
    }
}

#endif
