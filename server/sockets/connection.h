/* A client on a socket: lines in, lines out. */
#ifndef SERVER_SOCKETS_CONNECTION_H
#define SERVER_SOCKETS_CONNECTION_H

#include <stdbool.h>

struct server;

/* Takes an accepted socket that does not block, and serves it or tells it why not. */
void connection_open(struct server *server, int descriptor, bool is_tcp);

#endif
