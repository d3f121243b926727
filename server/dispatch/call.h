/* A client's request while it is being carried out, with its reply; and the handlers that do that.
 * One call works through all the requests of one JSON text, in turn. */
#ifndef SERVER_DISPATCH_CALL_H
#define SERVER_DISPATCH_CALL_H

#include "server/bases/kb.h"
#include "server/state/client.h"

/* More text than this is a few milliseconds of work, and so is for a worker. */
enum { MOST_BYTES_ON_LOOP = 192 * 1024 };

enum outcome {
    OUTCOME_DONE,    /* the result is written */
    OUTCOME_TAKEN,   /* something else has the reply, and will send it */
    OUTCOME_WAIT,    /* nothing has been done; try again once something has settled */
    OUTCOME_AWAY,    /* from call_offload */
    OUTCOME_RELAYED, /* to another daemon, whose verdict the client awaits */
};

/* A call's search for its base in a cluster. */
struct route {
    uint64_t clock; /* the cluster's, when it began */
    uint64_t relay; /* that it was last sent through */
    unsigned refusals;
    double first_refusal, last_refusal;
};

struct call {
    struct server *server;
    struct client *client;
    struct pool *pool; /* lasts until the handler, or its offloaded work, is done */
    struct reply *reply;
    struct pool *spare_tree; /* deleted with the call, unless the handler takes it back */
    struct kb *written;      /* the reply waits until this base has settled */
    void *state;             /* the handler's, for its offloaded work */
    struct request request;
    /* Holds the call, and the values that the request points to. A handler may retain it. */
    struct pool *text_pool;

    /* The rest is the dispatcher's. */
    const char *text;
    size_t size;
    struct document document;
    const struct json *next, *end; /* the requests that are left */
    struct batch *batch;           /* or NULL */
    struct envelope envelope;
    struct key *key; /* for the write, once it has been made; or NULL */
    struct route route;
    enum outcome outcome;
    const struct offload *offload;
    bool is_away;
    struct job job;
};

/* It runs under the server's budget, and fails by unwinding that, before it has changed anything.
 */
typedef enum outcome handler(struct call *call);

handler handle_read, handle_write, handle_load, handle_session_open, handle_session_change,
    handle_session_info, handle_session_close, handle_kb_create, handle_kb_drop, handle_kb_list,
    handle_kb_info, handle_watch, handle_on_watch, handle_ping, handle_auth, handle_cancel,
    handle_server_info, handle_discover, handle_backup;

#define call_fail(call, ...) budget_fail(&(call)->server->budget, __VA_ARGS__)

/* The names of the base that the call is about, and of the one that it copies or else NULL. Both
 * fail if the client's token does not reach it. */
const char *call_kb_name(const struct call *call);
const char *call_source_name(const struct call *call);

/* Fails if an earlier part of the client's load was refused. */
void call_check_parts(const struct call *call);

/* A base to read, or the call's own to write; NULL when the call must wait. Both fail if there is
 * none. After the second, even an error waits for the base to settle, as it tells of its state. */
struct kb *call_base_to_read(struct call *call, const char *name);
struct kb *call_base_to_write(struct call *call);

/* For a write with a key. True, with the call's `outcome` set, if the key is one that the base
 * knows or may be about to. Otherwise it prepares the call's `key`. */
bool call_repeats_write(struct call *call);

/* Fails, for a client that has no lasting connection, with words that start with `what`. */
void call_need_connection(const struct call *call, const char *what);

/* Where to write a result that may be large. */
struct writer *call_large_result(struct call *call);

/* Makes the call's `spare_tree`, metered, and returns it. */
struct pool *call_make_tree(struct call *call);

/* Work too long for the loop. The client's next request waits for it. */
struct offload {
    /* On a worker, under a budget to which the call's pools are bound. It must leave the server and
     * the client alone. */
    void (*work)(struct call *call);
    /* Then on the loop, if it is set, with the work's error or NULL. It must not unwind. It returns
     * the error to answer with, or NULL. */
    const struct error *(*back)(struct call *call, const struct error *error);
};

/* The handler returns what this does. It does not unwind. */
enum outcome call_offload(struct call *call, const struct offload *offload);

#endif
