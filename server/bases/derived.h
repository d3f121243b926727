/* What follows a base or a session, and is never stored: what is kept for speed, and the watches.
 */
#ifndef SERVER_BASES_DERIVED_H
#define SERVER_BASES_DERIVED_H

#include "core/memo/memo.h"
#include "core/theory/workspace.h"
#include "server/state/server.h"

/* Zeroed, it holds nothing. */
struct derived {
    struct link watches, stirred;
    /* Set with the first watch. */
    void (*end_watches)(struct derived *derived, const struct error *reason);

    struct workspace *workspace;      /* NULL until it is needed */
    struct memo *memo;                /* the same, and while it is lent */
    const struct query_job *borrower; /* of the memo */
    struct cache_item workspace_item, memo_item;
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

/* After each use: count what it now holds towards max_cache, which may empty it. */
void derived_count_memo(struct server *server, struct derived *derived);
void derived_count_workspace(struct server *server, struct derived *derived);

#endif
