/* Finds the name that a user most likely meant. */
#ifndef CORE_UTIL_SPELLING_H
#define CORE_UTIL_SPELLING_H

#include <stddef.h>

enum { SPELLING_FARTHEST = 3 };

/* Set `typed`, zero the rest, and offer each known name. */
struct spelling {
    const char *typed;
    const char *nearest; /* NULL while nothing offered is near enough */
    size_t distance;
};

/* Keeps `name` if it is nearer than the rest: few letters added, dropped, changed or swapped, with
 * case ignored. */
void spelling_offer(struct spelling *spelling, const char *name);

#endif
