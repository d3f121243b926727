#include "server/state/cache.h"

#include "core/base/hash.h"

struct kept {
    struct cache_item item;
    struct kept *next; /* in its bucket */
    struct link of_base, of_session;
    struct body *body;
    uint64_t hash;
    size_t key_size;
    char key[];
};

/* Quicker than JSON, and as free of doubt, since each value says how much follows. */
static void add_to_key(struct writer *key, const struct json *value)
{
    for (const struct json *end = json_after(value); value != end; value++) {
        size_t size = value->kind < JSON_KIND_LIST ? value->size : 0;
        array_reserve(key->pool, &key->bytes, key->bytes.size + 1 + sizeof value->size + size);
        char *to = key->bytes.at + key->bytes.size;
        *to++ = (char)value->kind;
        to = mempcpy(to, &value->size, sizeof value->size);
        if (size)
            to = mempcpy(to, value->text, size);
        key->bytes.size = (size_t)(to - key->bytes.at);
    }
}

struct cache_key cache_make_key(const struct cache *cache, struct pool *pool,
                                const struct request *request, uint64_t version)
{
    struct writer key = {.pool = pool};
    array_reserve(pool, &key.bytes, 128);
    write_bytes(&key, (const char *)&version, sizeof version);
    array_push(pool, &key.bytes, (char)(request->method - methods));
    for (enum parameter_id id = P_KB; id < PARAMETER_COUNT; id++)
        if (request->values[id] && id != P_TIMEOUT_MS && id != P_KB) {
            array_push(pool, &key.bytes, (char)id);
            add_to_key(&key, request->values[id]);
        }
    return (struct cache_key){key.bytes.at, key.bytes.size,
                              keyed_hash(cache->secret, key.bytes.at, key.bytes.size)};
}

struct cache_key cache_make_listing_key(const struct cache *cache, struct pool *pool,
                                        const struct request *request, uint64_t version)
{
    static const struct json no_page = {.kind = JSON_KIND_NULL};
    struct request whole = *request;
    whole.values[P_OFFSET] = whole.values[P_PAGE_LIMIT] = &no_page;
    return cache_make_key(cache, pool, &whole, version);
}

void cache_forget(struct cache *cache, struct cache_item *item)
{
    assert(cache->bytes >= item->bytes);
    list_remove(&item->by_use);
    cache->bytes -= item->bytes;
    item->bytes = 0;
}

void cache_count(struct cache *cache, struct cache_item *item, size_t bytes)
{
    assert(item->evict);
    cache_forget(cache, item);
    if (bytes > cache->limit) {
        item->evict(cache, item);
        return;
    }
    cache_shrink(cache, cache->limit - bytes);
    cache->bytes += item->bytes = bytes;
    list_add(&cache->by_use, &item->by_use);
}

static struct kept **bucket_of(const struct cache *cache, uint64_t hash)
{
    return &cache->buckets[hash & (cache->bucket_count - 1)];
}

static struct kept *find(const struct cache *cache, struct cache_key key)
{
    struct kept *kept = cache->count ? *bucket_of(cache, key.hash) : NULL;
    while (kept && (kept->hash != key.hash || kept->key_size != key.size ||
                    memcmp(kept->key, key.bytes, key.size) != 0))
        kept = kept->next;
    return kept;
}

struct body *cache_find(struct cache *cache, struct cache_key key)
{
    struct kept *kept = find(cache, key);
    if (!kept)
        return NULL;
    list_remove(&kept->item.by_use);
    list_add(&cache->by_use, &kept->item.by_use);
    kept->body->references++;
    return kept->body;
}

static void drop(struct cache *cache, struct cache_item *item)
{
    struct kept *kept = (struct kept *)item;
    struct kept **place = bucket_of(cache, kept->hash);
    while (*place != kept)
        place = &(*place)->next;
    *place = kept->next;
    cache_forget(cache, item);
    list_remove(&kept->of_base);
    list_remove(&kept->of_session);
    cache->count--;
    body_release(kept->body);
    pool_free(cache->pool, kept);
}

static void put_in_bucket(struct cache *cache, struct kept *kept)
{
    kept->next = *bucket_of(cache, kept->hash);
    *bucket_of(cache, kept->hash) = kept;
}

static void double_buckets(struct cache *cache)
{
    size_t count = cache->bucket_count ? 2 * cache->bucket_count : 64;
    struct kept **buckets = pool_make(cache->pool, struct kept *, count);
    pool_free(cache->pool, cache->buckets);
    cache->buckets = buckets;
    cache->bucket_count = count;
    list_each (link, &cache->by_use)
        if (list_item(link, struct cache_item, by_use)->evict == drop)
            put_in_bucket(cache, list_item(link, struct kept, item.by_use));
}

struct room {
    struct cache *cache;
    size_t key_size;
    struct kept *kept;
};

static void make_room(void *argument)
{
    struct room *room = argument;
    if (room->cache->count == room->cache->bucket_count)
        double_buckets(room->cache);
    room->kept = pool_alloc(room->cache->pool, 1, sizeof *room->kept + room->key_size);
}

void cache_add(struct cache *cache, struct cache_key key, struct body *body, struct link *of_base,
               struct link *of_session)
{
    struct room room = {cache, key.size, NULL};
    size_t bytes = sizeof *room.kept + key.size + pool_bytes(body->writer.pool);
    if (bytes > cache->limit / 2 || find(cache, key))
        return;
    cache_shrink(cache, cache->limit - bytes);
    if (budget_try(pool_budget(cache->pool), make_room, &room))
        return;
    struct kept *kept = room.kept;
    *kept = (struct kept){.body = body, .hash = key.hash, .item.evict = drop, .key_size = key.size};
    memcpy(kept->key, key.bytes, key.size);
    body->references++;
    cache->count++;
    put_in_bucket(cache, kept);
    cache_count(cache, &kept->item, bytes);
    list_add(of_base, &kept->of_base);
    if (of_session)
        list_add(of_session, &kept->of_session);
}

void cache_purge_base(struct cache *cache, struct link *of_base)
{
    list_each (link, of_base)
        drop(cache, &list_item(link, struct kept, of_base)->item);
}

void cache_purge_session(struct cache *cache, struct link *of_session)
{
    list_each (link, of_session)
        drop(cache, &list_item(link, struct kept, of_session)->item);
}

void cache_shrink(struct cache *cache, size_t bytes)
{
    while (cache->bytes > bytes) {
        struct cache_item *item = list_item(list_first(&cache->by_use), struct cache_item, by_use);
        cache_forget(cache, item);
        item->evict(cache, item);
    }
}
