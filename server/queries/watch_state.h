/* What watch.c, watch_answer.c and watch_stir.c share. */
#ifndef SERVER_QUERIES_WATCH_STATE_H
#define SERVER_QUERIES_WATCH_STATE_H

#include "protocol/changes.h"
#include "server/queries/query_job.h"
#include "server/queries/watch.h"

struct watch {
    struct pool *pool; /* holds it */
    uint64_t id;
    uint32_t number, watcher; /* in the server's roster, and in the base's */
    struct client *client;
    struct kb *kb;       /* NULL once it has ended */
    const char *session; /* or NULL */
    struct link of_client, of_base, of_session, stale, unanchored;
    struct document question; /* its parameters, in a tree of their own that query jobs retain */
    bool is_of_context;
    /* Its reply may be waiting in a batch, and must come before its first change. */
    bool is_muted;
    bool is_touched;    /* since its last query job was opened */
    bool starts_afresh; /* what the index has noted for it is of no use */

    struct sent_answer *sent, *next; /* `next` is the query job's */
    struct pool *next_pool;
    uint64_t version;            /* that its last query job read */
    struct query_job *query_job; /* or NULL */
    /* Replies to watch.sync, that wait for that query job or for the one after it. */
    struct link syncs, later_syncs;
};

/* watch.c */
void watch_free(struct watch *watch);
void watch_end_and_tell(struct watch *watch, struct error error);
void watch_answer_syncs(struct link *replies, uint64_t revision, const struct error *error);

/* watch_answer.c: the first gives NULL, with the error in the server's budget, if the question
 * cannot be put. The second may end the watch. `reply` is for its first answer, or else NULL. */
struct query_job *watch_prepare(struct watch *watch);
void watch_start(struct watch *watch, struct query_job *query_job, struct reply *reply);

/* watch_stir.c */
void watch_touch(struct watch *watch);

/* Whether its last query job read what one would now. A session that has gone never is. */
bool watch_is_current(const struct watch *watch);

#endif
