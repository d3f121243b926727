/* A peer, whatever carries its bytes: its access, its work in hand and its unsent output.
 *
 * Its transport does nothing with it but in turns. Anything that may let a client go on wakes it,
 * and the loop gives it a turn before it next sleeps. */
#ifndef SERVER_STATE_CLIENT_H
#define SERVER_STATE_CLIENT_H

#include "server/state/outbox.h"
#include "server/state/server.h"

/* How long one client may keep the loop while others wait. */
#define TURN_SECONDS 0.001

struct client;

struct transport {
    void (*take_turn)(struct client *client);
    /* The tokens have changed, or the server is stopping. */
    void (*review)(struct client *client);
};

/* The parts of a `load` so far. */
struct parts {
    struct pool *pool; /* NULL when there are none */
    const char *kb;
    ARRAY(char) text;
    uint64_t relay; /* through which they went to another daemon, or 0 */
    bool is_spoilt; /* one was refused, so the rest must be */
};

/* What has become of a call that was passed on to another daemon. */
enum verdict { VERDICT_NONE, VERDICT_AWAITED, VERDICT_TAKEN, VERDICT_REFUSED };

struct client {
    /* Set by the transport, which zeroes the rest. */
    const struct transport *transport;
    enum access access;
    bool needs_token;
    bool is_owner; /* a local user who may act as the daemon's own */
    pid_t process; /* of such a user; 0 if it is not known */
    bool is_one_shot;
    bool is_from_peer_port; /* which is only for the other daemons of a cluster */
    const char *default_kb; /* or NULL */
    bool only_kb;

    struct server *server;
    struct link link, in_line; /* in_line: in the server's `ready` or `waiting` */
    char token[TOKEN_MAX_BYTES];
    size_t token_size;
    const struct scope *scope; /* the bases that its token reaches, or NULL for all */
    unsigned wrong_tokens;
    uint64_t peer_memory; /* the max_memory of a peer */
    bool is_peer;         /* another daemon of the cluster */
    bool is_gone;         /* nobody will read its output */
    bool must_go;         /* it gets the replies that it is owed, and no more is read */
    size_t holds;         /* replies that it is owed, and other work that points to it */
    size_t batches;       /* that have not been answered */
    size_t unsettled;     /* replies that wait for a commit */
    struct call *call;    /* being carried out, or NULL */
    struct outbox outbox;
    double stalled_since; /* when it was first seen not to be reading, or 0 */
    struct parts parts;

    struct link relays;                        /* to the daemons that have its bases */
    void (*end_relays)(struct client *client); /* set with the first */
    unsigned last_relay_number;
    enum verdict verdict; /* on its call */

    struct link running, backlog; /* its query jobs */
    size_t running_count, backlog_count, stream_count;
    double last_answer; /* when one of them last ended */
    struct link watches, stale_watches;
};

/* Whether another client may come. If not, `error` says why. */
bool clients_have_room(const struct server *server, struct error *error);

/* Counts it in and out. It must be idle, and have hung up, when it leaves. */
void client_arrive(struct client *client, struct server *server);
void client_leave(struct client *client);

/* Gives it the access and the scope of a token, and says whether that is one of the server's. */
bool client_show_token(struct client *client, const char *token, size_t size);

/* For a reload, while the old tokens still exist. A connection that loses any base is sent off,
 * since it may be watching that base. */
void client_review_scope(struct client *client, const struct tokens *next);

/* Whether nothing points to it any more, but its watches. */
bool client_is_idle(const struct client *client);

void client_wake(struct client *client);

/* Leaves it until clients_wake_waiting, or until it is woken. */
void client_wait(struct client *client);
void clients_wake_waiting(struct server *server);

/* Whether its unsent output is little enough to take more requests; and to be sent more of what
 * comes unasked, for which the bound is lower so that requests such as `cancel` get through. */
bool client_has_room(const struct client *client);
bool client_has_room_for_news(const struct client *client);

/* Replies to the requests of one batch. It ends by itself once it is closed and they have come. */
struct batch *batch_open(struct client *client);
void batch_close(struct batch *batch);
size_t batch_bytes(const struct batch *batch);

/* Starts a reply, which client_answer must end. NULL when there is no memory. */
struct reply *client_new_reply(struct client *client, struct batch *batch, const struct json *id);
void client_set_error(struct reply *reply, const struct error *error);
void client_answer(struct reply *reply);

/* Takes a notification, and sends it. */
void client_notify(struct client *client, struct reply *notification);

/* Sends an error that belongs to no request. */
void client_refuse(struct client *client, const struct error *error);

void client_drop_parts(struct client *client);

/* Drops them after one was refused. The parts that follow must not be loaded without it. */
void client_lose_part(struct client *client, bool more_follow);

#endif
