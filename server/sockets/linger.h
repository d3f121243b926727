/* Closing a socket so that its last words arrive. One that is closed with unread input resets the
 * connection, and the peer may lose what it had not yet read. */
#ifndef SERVER_SOCKETS_LINGER_H
#define SERVER_SOCKETS_LINGER_H

#include "core/util/error.h"

struct server;

/* Ends the output, drops the input until the peer closes or a moment has passed, and closes. */
void linger_close(struct server *server, int descriptor);

/* The same for a new socket, after sending it an error. */
void linger_refuse(struct server *server, int descriptor, const struct error *error);

#endif
