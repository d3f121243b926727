#include "core/engine/seen_sets.h"

/* The slot that holds this sorted set, or else the empty one where it belongs. */
static uint32_t *slot_of(struct ledger *ledger, struct set set)
{
    uint64_t hash = set.size;
    for (size_t i = 0; i < set.size; i++)
        hash = (hash ^ hash >> 29 ^ set.at[i]) * 0x9E3779B97F4A7C15U;
    for (size_t place = hash >> 32;; place++) {
        uint32_t *slot = &ledger->slots.at[place & (ledger->slots.size - 1)];
        if (!*slot)
            return slot;
        struct set other = family_at(&ledger->sets, *slot - 1);
        if (other.size == set.size && !memcmp(other.at, set.at, set.size * sizeof *set.at))
            return slot;
    }
}

static void index_new_sets(struct pool *pool, struct ledger *ledger)
{
    size_t count = family_size(&ledger->sets), room = 16;
    if (ledger->slots.size <= 2 * count) {
        while (room <= 4 * count)
            room *= 2;
        array_reserve(pool, &ledger->slots, room);
        memset(ledger->slots.at, 0, room * sizeof(uint32_t));
        ledger->slots.size = room;
        ledger->indexed = 0;
    }
    for (; ledger->indexed < count; ledger->indexed++) {
        struct set set = family_at(&ledger->sets, ledger->indexed);
        numbers_sort((uint32_t *)set.at, set.size);
        *slot_of(ledger, set) = (uint32_t)ledger->indexed + 1;
    }
}

bool ledger_has(struct pool *pool, struct ledger *ledger, struct set set)
{
    if (!family_size(&ledger->sets))
        return false;
    index_new_sets(pool, ledger);
    ledger->sorted.size = 0;
    array_append(pool, &ledger->sorted, set.at, set.size);
    numbers_sort(ledger->sorted.at, set.size);
    return *slot_of(ledger, set_of(&ledger->sorted));
}
