#include "core/engine/seen_sets.h"

/* The slot that holds this sorted set, or else the empty one where it belongs. */
static uint32_t *slot_of(struct seen_sets *seen, struct set set)
{
    uint64_t hash = set.size;
    for (size_t i = 0; i < set.size; i++)
        hash = (hash ^ hash >> 29 ^ set.at[i]) * 0x9E3779B97F4A7C15U;
    for (size_t place = hash >> 32;; place++) {
        uint32_t *slot = &seen->slots.at[place & (seen->slots.size - 1)];
        if (!*slot)
            return slot;
        struct set other = family_at(&seen->sets, *slot - 1);
        if (other.size == set.size && !memcmp(other.at, set.at, set.size * sizeof *set.at))
            return slot;
    }
}

static void index_new_sets(struct pool *pool, struct seen_sets *seen)
{
    size_t count = family_size(&seen->sets), room = 16;
    if (seen->slots.size <= 2 * count) {
        while (room <= 4 * count)
            room *= 2;
        array_reserve(pool, &seen->slots, room);
        memset(seen->slots.at, 0, room * sizeof(uint32_t));
        seen->slots.size = room;
        seen->indexed = 0;
    }
    for (; seen->indexed < count; seen->indexed++) {
        struct set set = family_at(&seen->sets, seen->indexed);
        numbers_sort((uint32_t *)set.at, set.size);
        *slot_of(seen, set) = (uint32_t)seen->indexed + 1;
    }
}

bool seen_sets_has(struct pool *pool, struct seen_sets *seen, struct set set)
{
    if (!family_size(&seen->sets))
        return false;
    index_new_sets(pool, seen);
    seen->sorted.size = 0;
    array_append(pool, &seen->sorted, set.at, set.size);
    numbers_sort(seen->sorted.at, set.size);
    return *slot_of(seen, set_of(&seen->sorted));
}
