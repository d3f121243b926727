/* Looks for `"more": true` in a line that cannot be read as JSON, being too long or malformed. Such
 * a line was a part of a load, and the parts after it must not be loaded without it. */
#ifndef PROTOCOL_MORE_FINDER_H
#define PROTOCOL_MORE_FINDER_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it is at the start of a text. */
struct more_finder {
    unsigned matched;      /* characters of the pattern */
    unsigned escape, code; /* the bytes of an escape that have come, and its number so far */
    bool is_found;
};

/* Takes the next bytes, which may be cut anywhere. */
void more_finder_feed(struct more_finder *finder, const char *bytes, size_t size);

#endif
