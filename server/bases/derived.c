#include "server/bases/derived.h"

#define LEAST_LOAN_SECONDS 0.025
#define SECONDS_PER_STATEMENT 2e-6

void derived_stir(struct server *server, struct derived *derived)
{
    derived->is_behind = derived_is_watched(derived);
    if (derived->is_behind)
        list_add(&server->stirred, &derived->stirred);
}

void derived_drop(struct server *server, struct derived *derived, const struct error *reason)
{
    if (derived->end_watches)
        derived->end_watches(derived, reason);
    list_remove(&derived->stirred);
    roster_free(server->pool, &derived->watchers);
    cache_forget(&server->cache, &derived->index_item);
    shared_index_release(derived->index);
    cache_forget(&server->cache, &derived->workspace_item);
    workspace_release(derived->workspace);
}

static void evict_workspace(struct cache *cache, struct cache_item *item)
{
    (void)cache;
    workspace_evict(list_item(item, struct derived, workspace_item)->workspace);
}

void derived_count_workspace(struct server *server, struct derived *derived)
{
    derived->workspace_item.evict = evict_workspace;
    cache_count(&server->cache, &derived->workspace_item, workspace_bytes(derived->workspace));
}

bool derived_hold_index(struct server *server, struct derived *derived)
{
    if (!derived->index)
        derived->index = shared_index_new(&server->meter);
    return shared_index_hold(derived->index, server->cache.limit ? server->cache.limit : 1);
}

bool derived_index_is_due_back(const struct derived *derived, const struct snapshot *snapshot)
{
    return shared_index_is_held(derived->index) &&
           budget_now() - derived->lent_at <
               LEAST_LOAN_SECONDS +
                   SECONDS_PER_STATEMENT * (double)snapshot_statement_slots(snapshot);
}

/* One that a worker has is counted again when it comes back. */
static void evict_index(struct cache *cache, struct cache_item *item)
{
    (void)cache;
    struct shared_index *index = list_item(item, struct derived, index_item)->index;
    if (!shared_index_hold(index, 1))
        return;
    shared_index_empty(index);
    shared_index_let_go(index);
}

void derived_count_index(struct server *server, struct derived *derived)
{
    derived->index_item.evict = evict_index;
    if (derived->index)
        cache_count(&server->cache, &derived->index_item, shared_index_bytes(derived->index));
}
