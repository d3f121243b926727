/* What the server gives up when memory runs short. */
#ifndef SERVER_DISPATCH_MEMORY_PRESSURE_H
#define SERVER_DISPATCH_MEMORY_PRESSURE_H

#include "server/state/server.h"

/* Puts max_memory in force. Call it again when the setting changes. */
void pressure_set_limit(struct server *server);

/* The overdraft for reading a request, which may turn out to free memory. */
size_t pressure_overdraft_to_read(const struct server *server);

/* For each round of the loop. When the system runs out of memory before the limit does, it frees a
 * reserve, and lowers the limit so that only what frees memory can use that. */
void pressure_mind_reserve(struct server *server);

/* Whether most of max_memory is in use. */
bool pressure_is_high(const struct server *server);

/* Frees all that is only kept for speed, and in a cluster idle bases, and says whether that was
 * anything. */
bool pressure_evict(struct server *server);

/* For the clock's tick. While the pressure is high it evicts, compacts bases, and then hangs up on
 * the clients that hold more than max_output and have stopped reading. */
void pressure_relieve(struct server *server);

#endif
