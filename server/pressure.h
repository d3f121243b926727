/* What the server gives up when memory runs short. */
#ifndef SERVER_PRESSURE_H
#define SERVER_PRESSURE_H

#include "server/server.h"

/* Whether most of max_memory is in use. */
bool pressure_is_high(const struct server *server);

/* Frees all that is only kept for speed, and says whether that was anything. */
bool pressure_evict(struct server *server);

/* For the clock's tick. While the pressure is high it evicts, and then hangs up on the clients that
 * hold more than max_output and have stopped reading. */
void pressure_relieve(struct server *server);

#endif
