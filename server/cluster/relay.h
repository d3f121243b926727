/* Passing a client's calls on to the daemon that has their base. A relay is one client's connection
 * to one daemon, so streams, watches, parts and `cancel` work through it as they do directly.
 *
 * The client's next request waits for a verdict on the last, which keeps their order. The verdict
 * is the reply itself; or `peer.taken`, when the reply will come later; or a reply that says
 * `elsewhere`, when nothing has been done and the call must find its base again. */
#ifndef SERVER_CLUSTER_RELAY_H
#define SERVER_CLUSTER_RELAY_H

#include "server/cluster/cluster.h"
#include "server/state/client.h"

struct relay;

/* The client's relay to a daemon, opened if need be. It may unwind the server's budget. */
struct relay *relay_to(struct client *client, const struct contact *owner);

/* The relay that has the client's watch of this id, or NULL. */
struct relay *relay_of_watch(const struct client *client, uint64_t id);

/* A number that no other relay has had. */
uint64_t relay_serial(const struct relay *relay);

/* Sends a request about the base `kb`, or with NULL about a watch. The client's `verdict` is then
 * awaited, and the relay has taken the reply unless that turns out to be a refusal. If it unwinds,
 * nothing has been sent. */
void relay_send(struct relay *relay, const struct request *request, const char *kb,
                struct reply *reply);

/* For the client's turn: sends what is unsent, and hands on what has come, if there is room. */
void relays_advance(struct client *client);

/* Cancels the query that answers the request `id`, given as JSON, or with NULL all. False if none.
 */
bool relays_cancel(struct client *client, const char *id, size_t size);

/* For the clock's tick: ends those that are long idle, or whose daemon is deposed or does not
 * answer; or else all. */
void relays_expire(struct cluster *cluster, bool ends_all);

/* The other end. These tell a peer that its call has been taken; that no more will be; and that the
 * base is not here, in the place of a result. None unwinds. */
void peer_tell_taken(struct client *peer, const struct json *id);
void peer_tell_closing(struct client *peer);
void peer_refuse(struct reply *reply);

/* What a peer's first request says that its max_memory is. It may unwind. */
uint64_t peer_max_memory(const struct document *document, const struct json *greeting);

/* Whether a request that a peer sent starts a load, so that any parts before it are void. */
bool peer_starts_load(const struct json *request);

#endif
