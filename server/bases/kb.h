/* The named bases and their sessions.
 *
 * Writes work on the present state. Readers get the shown one, which for a durable base lags until
 * the commit (commit.h), so that no client sees a write that may yet fail. */
#ifndef SERVER_BASES_KB_H
#define SERVER_BASES_KB_H

#include "protocol/session_state.h"
#include "server/bases/derived.h"
#include "server/bases/keys.h"
#include "server/state/server.h"
#include "server/store/store.h"

#define DEFAULT_KB "default"

struct session {
    struct pool *pool; /* holds it and its name */
    const char *name;
    struct kb *kb;
    /* Each is a reference, or NULL where the session does not exist. */
    struct session_state *present, *shown, *sealed;
    uint64_t version;
    struct link changed, in_commit;
    struct link kept; /* its entries in the cache */
    struct derived derived;
    size_t stored_weight; /* the bytes of the rows that hold it in the store */
};

/* A request about a base that is not KB_READY waits. */
enum fate { KB_READY, KB_CREATING, KB_DROPPING };

struct kb {
    struct pool *pool;
    const char *name;
    struct server *server;
    struct base *base;
    bool is_durable, is_stored;
    enum fate fate, sealed_fate;
    const struct snapshot *shown, *sealed; /* of a durable base */
    /* While a worker writes the base: how it stood before. Other writes wait. */
    const struct snapshot *lent;
    bool must_roll_back; /* a commit failed while it was lent */
    uint64_t version;
    struct link changed, in_commit;
    struct link kept;

    directory sessions;
    struct keys keys;
    struct derived derived;

    /* In a cluster. */
    struct store_claim claim;
    struct link by_use;
    double loaded_at;     /* 0 once it has been used */
    double relayed_since; /* since when all its calls have come through other daemons, or 0 */
};

/* Adds a base with no `base` yet, as KB_CREATING. It may unwind. */
struct kb *kb_add(struct server *server, const char *name, bool is_durable);

/* Ends it, with its sessions and watches. Queries that are running keep their snapshots. */
void kb_delete(struct kb *kb);

/* The same, with another reason for its watches than that it was dropped. */
void kb_end(struct kb *kb, const struct error *reason);

/* Whether making it and dropping it go through a commit, as its writes do if it is durable. */
bool kb_is_named_in_store(const struct kb *kb);

/* What readers see, and what the next write starts from. */
const struct snapshot *kb_shown(const struct kb *kb);
const struct snapshot *kb_present(const struct kb *kb);

/* Whether it has writes that are not yet committed. */
bool kb_is_unsettled(const struct kb *kb);

/* Reports a write to the base: it shows now, or once it is committed. */
void kb_written(struct kb *kb);

/* Gives the write just reported, to the base or to a session, its key. It does not unwind. */
void kb_add_key(struct kb *kb, struct key *key, const struct reply *reply);

/* Reports that kb_shown has changed. */
void kb_publish(struct kb *kb);

/* The session `name` as readers see it, or NULL for a NULL name. Fails if there is none. */
struct session *kb_session_to_read(struct kb *kb, const char *name);

/* Adds a session with no state. session_set must follow, and does not unwind. */
struct session *session_add(struct kb *kb, const char *name);

/* Makes `state` the present one, or with NULL closes the session. It takes over the reference. */
void session_set(struct session *session, struct session_state *state);

/* Shows `state`, whose reference it takes over. */
void session_publish(struct session *session, struct session_state *state);

/* Deletes the session if it is closed, and its closing has settled. */
void session_tidy(struct session *session);

/* The version of what a query on `kb`, and on `session` unless it is NULL, would see. */
uint64_t kb_version(const struct kb *kb, const struct session *session);

#endif
