/* What the daemon has done and what it holds, for server.info and /metrics. Loop thread only. */
#ifndef SERVER_STATE_COUNTERS_H
#define SERVER_STATE_COUNTERS_H

#include "protocol/methods.h"

enum { LATENCY_BOUNDS = 12, ERROR_KINDS = ERROR_UNSUPPORTED + 1 };

/* The upper bound of each latency bucket but the last, in seconds, rising. */
extern const double latency_bounds[LATENCY_BOUNDS];

struct counters {
    /* Totals since the start. */
    uint64_t requests[MOST_METHODS]; /* beside `methods`, which has their names */
    uint64_t errors[ERROR_KINDS];    /* by kind; error_kind_name (protocol/errors.h) names them */
    uint64_t latency[LATENCY_BOUNDS + 1]; /* requests in each bucket alone, not cumulative */
    double latency_seconds;
    uint64_t cache_hits, cache_misses;
    uint64_t commits, failed_commits;
    uint64_t loads, releases, relayed; /* in a cluster: bases that came and went, calls passed on */

    /* As things stand. */
    uint64_t connections, bases, sessions, watches;
    uint64_t running, queued; /* work that has a worker, and work that waits for one */
    uint64_t memory_bytes, cache_bytes;
    double uptime_seconds;
};

/* Counts one request that took `seconds` from its arrival to its reply. */
void counters_add_latency(struct counters *counters, double seconds);

#endif
