/* A hash table from numbers to numbers, for a few keys out of a wide range. Zeroed, it is empty. */
#ifndef CORE_UTIL_MAP_H
#define CORE_UTIL_MAP_H

#include "core/util/pool.h"

#define NOT_MAPPED UINT32_MAX

struct map {
    struct map_slot {
        uint64_t key;
        uint32_t successor; /* the value plus one, or 0 in an empty slot */
    } * slots;
    size_t size;
    unsigned bits; /* of the number of slots */
};

static inline size_t map_home(const struct map *map, uint64_t key)
{
    return (key ^ key >> 29) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - map->bits);
}

/* The slot that has `key`, or would get it. The map has slots. */
static inline struct map_slot *map_slot(const struct map *map, uint64_t key)
{
    size_t place = map_home(map, key), mask = ((size_t)1 << map->bits) - 1;
    while (map->slots[place].successor && map->slots[place].key != key)
        place = (place + 1) & mask;
    return &map->slots[place];
}

/* The value, or NOT_MAPPED. */
static inline uint32_t map_find(const struct map *map, uint64_t key)
{
    return map->size ? map_slot(map, key)->successor - 1 : NOT_MAPPED;
}

/* Makes room for `count` keys in all. */
void map_reserve(struct pool *pool, struct map *map, size_t count);

/* Adds the key, or changes its value, which is not NOT_MAPPED. */
void map_put(struct pool *pool, struct map *map, uint64_t key, uint32_t value);

/* The key need not be there. */
void map_remove(struct map *map, uint64_t key);

#endif
