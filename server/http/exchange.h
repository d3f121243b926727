/* The way in for a transport with no lasting connection, such as HTTP: one JSON-RPC text in, one
 * reply out, through the same methods and limits as a socket. Streams, watches and a `load` in
 * parts are refused with a message that says they need a connection. Loop thread only. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include "server/state/server.h"

struct exchange;

struct exchange_request {
    const char *token; /* it is copied. With NULL, all is allowed */
    size_t token_size;
    const char *kb;   /* the default base, or NULL for "default"; it is copied */
    bool only_kb;     /* refuse calls about any other base, which may live on another shard */
    const char *text; /* a request or a batch, which may hold line ends; it is copied */
    size_t size;
    /* Called once, from the loop and never from exchange_start, when the reply is whole. */
    void (*answered)(struct exchange *exchange, void *argument);
    void *argument;
};

/* Starts on a request. It counts as a connection until it is closed. Gives NULL and fills `error`
 * past max_connections or max_line, when memory is out, or when the daemon is stopping. */
struct exchange *exchange_start(struct server *server, const struct exchange_request *request,
                                struct error *error);

/* Once answered: the bytes of the reply that have not been read, 0 if there were only
 * notifications; and a way to take the next of them, which returns how many it gave. */
size_t exchange_size(const struct exchange *exchange);
size_t exchange_read(struct exchange *exchange, char *to, size_t size);

/* Must end every exchange, at any time, inside `answered` too. It cancels the queries that are
 * still running, and `answered` is not called afterwards. */
void exchange_close(struct exchange *exchange);

#endif
