/* The listening sockets. Each connection that they accept goes to connection.h. */
#ifndef SERVER_SOCKETS_LISTENER_H
#define SERVER_SOCKETS_LISTENER_H

#include "core/util/error.h"

#include <stdbool.h>
#include <sys/types.h>
#include <uv.h>

struct server;

/* Zeroed, it is closed. */
struct listener {
    struct server *server; /* NULL when it is closed */
    int descriptor;
    bool is_tcp;
    bool is_for_peers; /* the other daemons of a cluster; set by the caller once it is open */
    uv_poll_t poll;
    uv_timer_t rest;   /* while there is no descriptor to accept with */
    char address[300]; /* as bound, for TCP */
    ino_t own_file;    /* the socket file that it made, or 0 */
    dev_t own_device;
};

/* Each listens on `inherited`, or if that is -1 where the settings say. The first replaces a socket
 * file that nobody listens on, and no other file. It must come before any thread makes files. */
bool listener_open_local(struct listener *listener, struct server *server, int inherited,
                         struct error *error);
bool listener_open_tcp(struct listener *listener, struct server *server, int inherited,
                       struct error *error);

/* Removes the socket file too. The loop must run again before the listener is freed. */
void listener_close(struct listener *listener);

#endif
