/* All that is kept only for speed, under one limit: results, until a write touches them, and the
 * items that bases and sessions hold. The least recently used go first. Loop thread only. */
#ifndef SERVER_STATE_CACHE_H
#define SERVER_STATE_CACHE_H

#include "protocol/request.h"
#include "server/state/reply.h"

/* Set the first three fields, and zero the rest. */
struct cache {
    struct pool *pool;      /* metered */
    const uint64_t *secret; /* for hashing */
    size_t limit;           /* bytes; call cache_shrink after lowering it */

    size_t bytes, count;
    struct link by_use; /* the stalest first */
    struct kept **buckets;
    size_t bucket_count;
};

/* Zeroed, it is not counted. */
struct cache_item {
    struct link by_use;
    size_t bytes;
    void (*evict)(struct cache *cache, struct cache_item *item); /* once it is no longer counted */
};

/* Counts an item as just used and holding `bytes`, and makes room, by evicting it if need be. */
void cache_count(struct cache *cache, struct cache_item *item, size_t bytes);
void cache_forget(struct cache *cache, struct cache_item *item);

struct cache_key {
    const char *bytes;
    size_t size;
    uint64_t hash;
};

/* The key of a request, in `pool`. `version` stands for the state that the request reads. */
struct cache_key cache_make_key(const struct cache *cache, struct pool *pool,
                                const struct request *request, uint64_t version);

/* The key of what all the pages of a listing have in common. */
struct cache_key cache_make_listing_key(const struct cache *cache, struct pool *pool,
                                        const struct request *request, uint64_t version);

/* A new reference to the result, or NULL. */
struct body *cache_find(struct cache *cache, struct cache_key key);

/* Keeps a reference to `body` if there is room, and never unwinds. The entry joins a list of its
 * base's, and one of its session's unless that is NULL, by which cache_purge finds it. */
void cache_add(struct cache *cache, struct cache_key key, struct body *body, struct link *of_base,
               struct link *of_session);
void cache_purge_base(struct cache *cache, struct link *of_base);
void cache_purge_session(struct cache *cache, struct link *of_session);

/* Drops the stalest entries until no more than `bytes` are kept. */
void cache_shrink(struct cache *cache, size_t bytes);

#endif
