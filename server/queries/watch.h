/* Watches. A write only marks them stale. Each is then answered again when its client has room,
 * and the difference is sent; so a slow watcher gets merged changes, and no writer waits. */
#ifndef SERVER_QUERIES_WATCH_H
#define SERVER_QUERIES_WATCH_H

struct client;
struct kb;
struct server;

/* Marks as stale the watches of the bases that have changed. */
void watches_stir(struct server *server);

/* For the client's turn: starts on its stale watches, if it has room. */
void watches_advance(struct client *client);

/* The first tells the watchers. */
void watches_end_for_base(struct kb *kb);
void watches_end_for_client(struct client *client);

#endif
