/* A client on a socket: messages in, and messages out in the same framing. */
#ifndef SERVER_SOCKETS_CONNECTION_H
#define SERVER_SOCKETS_CONNECTION_H

#include "server/sockets/listener.h"

/* Takes an accepted socket that does not block, and serves it or tells it why not. */
void connection_open(const struct listener *listener, int descriptor);

#endif
