/* A request that reads a snapshot, from its parameters to its result: a query or a listing.
 * Each step runs under the budget of its pool, and may be on any thread. */
#ifndef PROTOCOL_RPC_QUERY_H
#define PROTOCOL_RPC_QUERY_H

#include "core/answer/answer.h"
#include "core/local/local.h"
#include "protocol/listing.h"
#include "protocol/session_state.h"

/* What the host adds to a request. */
struct rpc_query_terms {
    const struct snapshot *snapshot;     /* the host keeps it for as long as the query */
    const struct session_state *session; /* or NULL; kept until the query has been read */
    uint64_t max_sets, max_nesting;
    const uint64_t *secret; /* for naming_start */
    bool forgiving;         /* assumptions that are gone drop out of the focus, as in a session */
};

/* Names in JSON, each escaped once however many sets it is in. */
struct escaped_names {
    struct writer text;
    size_t whole; /* the bytes of the text that hold whole names, in case writing one unwinds */
    struct escaped *of_literal;
};

struct rpc_query {
    const struct method *method;
    struct request request; /* its values are kept until the query has been read */
    struct rpc_query_terms terms;
    struct query query;
    struct answer answer;
    struct listing listing;
    struct naming naming;
    bool streams, wants_statistics;
    bool is_capped; /* the limit is the server's */
    bool has_session;
    uint64_t session_revision;
    struct local local; /* the host may fill it in, and point the query to it */

    bool is_read, is_searched;
    enum stop stop;
    struct error reason; /* for the stop */
    double seconds;
    struct escaped_names names;
};

/* A query in `pool`, not yet read. It takes constant time. */
struct rpc_query *rpc_query_new(struct pool *pool, const struct request *request,
                                const struct rpc_query_terms *terms);

/* Looks its names up, which rpc_query_search does if it has not been done. Fails with ERROR_PARAMS,
 * ERROR_SYNTAX, ERROR_NOT_FOUND or ERROR_TOO_LARGE. */
void rpc_query_read(struct rpc_query *rpc);

/* Takes the place of the search, for a query that is late or cancelled before it has begun. */
void rpc_query_give_up(struct rpc_query *rpc);

/* Tries to find the answer of a query that has been read, within about `ticks` and without reading
 * the whole base. If that fails, it is as if it had not tried. It never unwinds. */
bool rpc_query_attempt(struct rpc_query *rpc, uint64_t ticks);

/* Finds the answer, unless an attempt has. It unwinds unless there is a result to write, whole or
 * cut short; and then lifts the budget's deadline, so that it can be written. */
void rpc_query_search(struct rpc_query *rpc);

/* Writes the members of the result, into a tree of pools that shares the query's memory limit.
 * Sets that do not fit are left out, and the result says so. A listing does its work here. */
void rpc_query_write(struct rpc_query *rpc, struct writer *writer);

/* Writes just its `revision`, and its `session_revision` if it has one. */
void rpc_query_write_revisions(const struct rpc_query *rpc, struct writer *writer);

/* Whether the same request would always get the same result from this snapshot and session. */
bool rpc_query_is_repeatable(const struct rpc_query *rpc);

#endif
