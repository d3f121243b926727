/* What follows a base or a session, and is never stored: what is kept for speed, and the watches.
 */
#ifndef SERVER_BASES_DERIVED_H
#define SERVER_BASES_DERIVED_H

#include "core/local/shared.h"
#include "core/theory/workspace.h"
#include "server/state/server.h"

/* Zeroed, it holds nothing. */
struct derived {
    struct link watches, stirred;
    /* Set with the first watch. */
    void (*end_watches)(struct derived *derived, const struct error *reason);
    bool is_of_session;
    struct workspace *workspace; /* NULL until it is needed */
    struct cache_item workspace_item;

    /* The rest is a base's, and serves its sessions too. */
    struct shared_index *index; /* NULL until it is needed */
    struct cache_item index_item;
    double lent_at;         /* when a worker was last given the index */
    struct roster watchers; /* the watches, by the numbers that the index knows them by */
    struct link unanchored; /* the watches that every write touches */
    bool is_behind;         /* some write has yet to touch its watches */
};

/* Of a base, it counts the watches of its sessions too. */
static inline bool derived_is_watched(const struct derived *derived)
{
    return !list_is_empty(&derived->watches);
}

/* Reports that what readers see of its base or its session has changed. */
void derived_stir(struct server *server, struct derived *derived);

/* Frees it all. The watches end, and their clients are told `reason`. */
void derived_drop(struct server *server, struct derived *derived, const struct error *reason);

/* Takes hold of the index, unless a worker has it or there is no memory. */
bool derived_hold_index(struct server *server, struct derived *derived);

/* Whether a worker has the index, and has not yet had the time to build one of `snapshot`. */
bool derived_index_is_due_back(const struct derived *derived, const struct snapshot *snapshot);

/* After each use: count what it now holds towards max_cache, which may empty it. */
void derived_count_index(struct server *server, struct derived *derived);
void derived_count_workspace(struct server *server, struct derived *derived);

#endif
