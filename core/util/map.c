#include "core/util/map.h"

void map_reserve(struct pool *pool, struct map *map, size_t count)
{
    size_t slots = map->slots ? (size_t)1 << map->bits : 0;
    if (count <= slots / 4 * 3)
        return;
    struct map grown = {.size = map->size, .bits = 4};
    while (count > ((size_t)1 << grown.bits) / 4 * 3)
        grown.bits++;
    grown.slots = pool_make(pool, struct map_slot, (size_t)1 << grown.bits);
    for (size_t i = 0; i < slots; i++)
        if (map->slots[i].successor)
            *map_slot(&grown, map->slots[i].key) = map->slots[i];
    pool_free(pool, map->slots);
    *map = grown;
}

void map_put(struct pool *pool, struct map *map, uint64_t key, uint32_t value)
{
    assert(value != NOT_MAPPED);
    map_reserve(pool, map, map->size + 1);
    struct map_slot *slot = map_slot(map, key);
    map->size += !slot->successor;
    *slot = (struct map_slot){key, value + 1};
}

/* Later keys of the run move back into the gap, so that no search ends early. */
void map_remove(struct map *map, uint64_t key)
{
    if (map_find(map, key) == NOT_MAPPED)
        return;
    size_t gap = (size_t)(map_slot(map, key) - map->slots), mask = ((size_t)1 << map->bits) - 1;
    for (size_t next = (gap + 1) & mask; map->slots[next].successor; next = (next + 1) & mask)
        if (((next - map_home(map, map->slots[next].key)) & mask) >= ((next - gap) & mask)) {
            map->slots[gap] = map->slots[next];
            gap = next;
        }
    map->slots[gap].successor = 0;
    map->size--;
}
