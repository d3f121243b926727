/* The daemon's state. One thread, the loop's, owns all of it; workers see only their jobs. */
#ifndef SERVER_STATE_SERVER_H
#define SERVER_STATE_SERVER_H

#include "core/util/map.h"
#include "server/settings/settings.h"
#include "server/settings/tokens.h"
#include "server/state/cache.h"
#include "server/state/counters.h"
#include "server/util/directory.h"
#include "server/util/roster.h"
#include "server/workers/workers.h"

#include <uv.h>

struct server {
    struct settings settings;
    struct tokens *tokens; /* or NULL */

    /* All work on the loop runs under this budget, which has no limits. */
    struct budget budget;
    struct pool *pool; /* not metered: for what is small and lasts */
    struct pool *key_pool;
    struct meter meter;
    uint64_t secret[2]; /* for hash tables */
    double started;

    uv_loop_t loop;
    const char *tcp_address, *http_address; /* as bound; empty for none */
    bool is_stopping;

    struct workers *workers;
    struct store *store;
    struct cluster *cluster; /* NULL unless the store is shared */
    struct commit *commit;
    struct cache cache;
    struct body *description; /* rpc.discover's result, once it has been asked for */
    struct counters counters;

    directory kbs;
    uint64_t last_version; /* each state of a base or a session that clients see gets the next */
    uint64_t last_watch;
    struct roster watches;
    struct map watch_numbers; /* for each id, the watch's number in that roster */
    struct link stirred;      /* bases that have changed since their watches were told */

    struct link clients;
    struct link ready;   /* clients that want a turn */
    struct link waiting; /* clients whose next request must wait for something to settle */
    size_t lingering;    /* sockets in a lingering close */
    struct link query_jobs;
    size_t query_job_count;
    double relieved_at;
    void *reserve; /* memory to free when the system has no more; or NULL */
    struct compaction {
        struct job job;
        struct kb *kb; /* NULL unless one is under way */
        bool is_done;
    } compaction;
    const struct query_job *rescue; /* the one export that may overdraw, or NULL */
};

/* The counters, with those that tell how things stand brought up to date. */
const struct counters *server_counters(struct server *server);

#endif
