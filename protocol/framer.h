/* Cuts a stream of bytes into messages. They are lines, unless the stream starts with a header as a
 * language server's does: then each has headers, a blank line, and Content-Length bytes. Blank
 * lines are dropped, and so is the rest of a long message. */
#ifndef PROTOCOL_FRAMER_H
#define PROTOCOL_FRAMER_H

#include "core/util/pool.h"
#include "protocol/more_finder.h"

enum framing { FRAMING_UNKNOWN, FRAMING_LINES, FRAMING_HEADERS };

/* Set `pool` and zero the rest. It must not move. Short lines need nothing from the pool, so they
 * get through even when memory has run out. */
struct framer {
    struct pool *pool;
    char *large; /* in use if set */
    size_t large_capacity;
    size_t start, scanned, end;
    bool is_skipping;
    enum framing framing;
    bool has_header, has_length, is_in_body; /* with headers, as is the next */
    uint64_t length;                         /* of the body, less what has been dropped of it */
    struct more_finder
        dropped; /* is fed all that is dropped; the caller may zero it between lines */
    char small[4096];
};

enum frame { FRAME_NONE, FRAME_LINE, FRAME_TOO_LONG, FRAME_BROKEN };

/* The next message, without a line's end. It lasts until the next call of any function here. With
 * `at_end`, what is left counts as a line. A message longer than `limit` is reported once, as soon
 * as that is plain. After FRAME_BROKEN, for which `line` says what was wrong, no more can be told
 * apart. */
enum frame framer_next(struct framer *framer, size_t limit, bool at_end, const char **line,
                       size_t *size);

/* After FRAME_NONE: where more bytes can be put, and how many. NULL when there is no memory to hold
 * more of the line, which is then dropped as a long one is. */
char *framer_room(struct framer *framer, size_t *size);
void framer_add(struct framer *framer, size_t size);

#endif
