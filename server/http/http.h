/* HTTP, on libmicrohttpd and the loop thread: /rpc, /healthz, /metrics and the explorer's files. */
#ifndef SERVER_HTTP_HTTP_H
#define SERVER_HTTP_HTTP_H

#include "core/util/error.h"

struct server;
struct http;

/* Serves on `listener`, which it then owns; or, if that is -1, on the `http` setting's address.
 * After NULL, `error` says why, and there is nothing to stop. */
struct http *http_start(struct server *server, int listener, struct error *error);

/* The bound HOST:PORT. It lasts until http_stop. */
const char *http_address(const struct http *http);

/* Closes every connection, cancelling its queries. The memory goes once the loop has run again.
 * NULL is allowed. */
void http_stop(struct http *http);

#endif
