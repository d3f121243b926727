/* Bytes that wait to be sent. Small messages are copied together, and large ones are sent from
 * where they were written. Adding cannot fail. */
#ifndef SERVER_STATE_OUTBOX_H
#define SERVER_STATE_OUTBOX_H

#include "server/state/reply.h"

#include <sys/uio.h>

/* Zeroed, it is empty. */
struct outbox {
    struct link replies;
    size_t size;      /* unsent bytes */
    size_t sent;      /* of the first reply */
    size_t unmetered; /* replies that no meter counts, for want of memory to copy them to */
    bool has_headers; /* each message that is added or moved here goes after a Content-Length */
};

/* Takes `reply`, to be sent between two constant strings. */
void outbox_add(struct outbox *outbox, struct reply *reply, const char *lead, const char *tail,
                struct budget *budget, struct meter *meter);

/* Moves all of `from`, of which nothing has been sent, to the end of `to`. */
void outbox_move(struct outbox *to, struct outbox *from);

/* Fills at most `most` pieces with the next bytes, and returns how many it filled. */
size_t outbox_peek(const struct outbox *outbox, struct iovec *pieces, size_t most);

/* Drops the next `size` bytes. */
void outbox_drop(struct outbox *outbox, size_t size);

#endif
