/* Gives items small numbers, and uses each again once its item has left. Zeroed, it is empty. */
#ifndef SERVER_UTIL_ROSTER_H
#define SERVER_UTIL_ROSTER_H

#include "core/util/array.h"

struct roster {
    ARRAY(void *) items; /* NULL where a number is unused */
    numbers unused;
};

/* Makes room for one more. Only this may unwind. */
void roster_reserve(struct pool *pool, struct roster *roster);
uint32_t roster_add(struct roster *roster, void *item);

/* With the last item go the roster's own blocks. */
void roster_remove(struct pool *pool, struct roster *roster, uint32_t number);
void roster_free(struct pool *pool, struct roster *roster);

/* The item with this number, or NULL. */
static inline void *roster_at(const struct roster *roster, uint32_t number)
{
    return number < roster->items.size ? roster->items.at[number] : NULL;
}

#endif
