#include "server/util/roster.h"

void roster_reserve(struct pool *pool, struct roster *roster)
{
    array_reserve(pool, &roster->items, roster->items.size + 1);
    array_reserve(pool, &roster->unused, roster->items.size + 1);
}

uint32_t roster_add(struct roster *roster, void *item)
{
    assert(item && roster->items.size < roster->items.capacity);
    uint32_t number =
        roster->unused.size ? array_pop(&roster->unused) : (uint32_t)roster->items.size++;
    roster->items.at[number] = item;
    return number;
}

void roster_remove(struct pool *pool, struct roster *roster, uint32_t number)
{
    assert(roster_at(roster, number));
    roster->items.at[number] = NULL;
    roster->unused.at[roster->unused.size++] = number;
    if (roster->unused.size == roster->items.size)
        roster_free(pool, roster);
}

void roster_free(struct pool *pool, struct roster *roster)
{
    array_free(pool, &roster->items);
    array_free(pool, &roster->unused);
}
