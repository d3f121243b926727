/* Cuts a stream of bytes into lines. Blank lines are dropped, and so is the rest of a long one. */
#ifndef PROTOCOL_FRAMER_H
#define PROTOCOL_FRAMER_H

#include "core/util/pool.h"
#include "protocol/more_finder.h"

/* Set `pool` and zero the rest. It must not move. Short lines need nothing from the pool, so they
 * get through even when memory has run out. */
struct framer {
    struct pool *pool;
    char *large; /* in use if set */
    size_t large_capacity;
    size_t start, scanned, end;
    bool is_skipping;
    struct more_finder
        dropped; /* is fed all that is dropped; the caller may zero it between lines */
    char small[4096];
};

enum frame { FRAME_NONE, FRAME_LINE, FRAME_TOO_LONG };

/* The next line, without its line end. It lasts until the next call of any function here. With
 * `at_end`, what is left counts as a line. A line longer than `limit` is reported once, as soon as
 * that is plain. */
enum frame framer_next(struct framer *framer, size_t limit, bool at_end, const char **line,
                       size_t *size);

/* After FRAME_NONE: where more bytes can be put, and how many. NULL when there is no memory to hold
 * more of the line, which is then dropped as a long one is. */
char *framer_room(struct framer *framer, size_t *size);
void framer_add(struct framer *framer, size_t size);

#endif
