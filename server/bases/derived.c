#include "server/bases/derived.h"

void derived_stir(struct server *server, struct derived *derived)
{
    if (!list_is_empty(&derived->watches))
        list_add(&server->stirred, &derived->stirred);
}

void derived_drop(struct server *server, struct derived *derived, const struct error *reason)
{
    if (derived->end_watches)
        derived->end_watches(derived, reason);
    list_remove(&derived->stirred);
    cache_forget(&server->cache, &derived->memo_item);
    memo_delete(derived->memo);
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

static void evict_memo(struct cache *cache, struct cache_item *item)
{
    (void)cache;
    struct derived *derived = list_item(item, struct derived, memo_item);
    if (derived->memo)
        memo_evict(derived->memo);
}

void derived_count_memo(struct server *server, struct derived *derived)
{
    derived->memo_item.evict = evict_memo;
    cache_count(&server->cache, &derived->memo_item, memo_bytes(derived->memo));
}
