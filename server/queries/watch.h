/* Watches. A write only marks those that it touches. Each is then answered again when its client
 * has room, and the difference is sent; so a slow watcher gets merged changes, and no writer waits.
 */
#ifndef SERVER_QUERIES_WATCH_H
#define SERVER_QUERIES_WATCH_H

#include "server/bases/kb.h"
#include "server/state/client.h"

struct watch;

/* Opens a watch, and takes the reply. It may unwind, and has then taken nothing. */
void watch_open(struct kb *kb, const struct request *request, struct reply *reply);

/* The client's watch with this id, or NULL. */
struct watch *watch_find(const struct client *client, uint64_t id);

/* Takes a reply, and sends it after every change so far. If it unwinds, it has not taken it. */
void watch_sync(struct watch *watch, struct reply *reply);
void watch_end(struct watch *watch);

/* Gives a context's watch the environment of `request`. If it unwinds, nothing has changed. */
void watch_move(struct watch *watch, const struct request *request);

/* Marks as stale the watches that the latest writes have touched. */
void watches_stir(struct server *server);

/* For the client's turn: starts on its stale watches, if it has room. */
void watches_advance(struct client *client);

void watches_end_for_client(struct client *client);

#endif
