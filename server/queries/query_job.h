/* A query on its way through a worker, for a call or for a watch. */
#ifndef SERVER_QUERIES_QUERY_JOB_H
#define SERVER_QUERIES_QUERY_JOB_H

#include "protocol/rpc_query.h"
#include "server/bases/kb.h"
#include "server/state/client.h"

struct watch;

struct query_job {
    struct job job;
    struct pool *pool; /* holds it and its query */
    struct client *client;
    struct link of_client, of_server;
    struct session *of_session; /* until it is launched; or NULL */
    struct rpc_query *rpc;
    struct pool *request_pool; /* retained, if a worker is to read the request; or NULL */
    struct session_state *state;
    const char *kb, *session; /* names, since either may go while it runs; no session is NULL */
    uint64_t version;         /* of what it reads */
    double started, deadline;
    bool is_submitted;
    bool is_quick; /* its answer has been found and is short, so it needs no worker */

    struct reply *reply; /* that it will answer, or NULL */
    struct body *body;   /* the result */
    struct reply *news;  /* a notification being written */
    struct cache_key key;
    struct body *order; /* of all the entries of a listing, for its later pages; or NULL */
    struct cache_key order_key;
    struct watch *watch;
};

/* A query job in `pool`, a tree of its own, to which it takes no other resource until it is
 * launched. A short query has been read. It may unwind. */
struct query_job *query_job_open(struct pool *pool, struct client *client, struct kb *kb,
                                 struct session *session, const struct request *request,
                                 struct watch *watch, bool forgiving);

/* Whether a query had better wait for the base's index than do without. */
bool query_job_should_wait(const struct kb *kb, const struct method *method, bool is_watched);

/* Tries a local question on the loop, for a moment, and sets `is_quick`. It never unwinds. */
void query_job_attempt(struct query_job *query_job, struct kb *kb);

/* Fails with ERROR_EXHAUSTED if the client may not queue another. */
void query_jobs_check_room(struct client *client);

/* Whether the client has queued plenty, and is being served: then it is slowed and not refused. */
bool query_jobs_are_flowing(const struct client *client);

/* Queues it or, if it is quick, does it at once. `work` and `done` are its job's, and `done` must
 * call query_job_end. It never unwinds. */
void query_job_launch(struct query_job *query_job, struct kb *kb, budget_work *work,
                      void (*done)(struct job *job));
void query_job_end(struct query_job *query_job);

/* Writes the query's result into `body`, under the budget of the query job's pool. */
void query_job_write_result(struct query_job *query_job);

/* `done` may be called before this returns. */
void query_job_cancel(struct query_job *query_job);

/* Cancels those that answer the request `id`, given as JSON, or with NULL all. False if none. */
bool query_jobs_cancel(struct client *client, const char *id, size_t size);

/* For the client's turn: starts those for which there is room, and passes on streamed sets. */
void query_jobs_advance(struct client *client);

/* For the clock's tick: ends those whose time ran out before they could start. */
void query_jobs_expire(struct server *server);

#endif
