/* Open addressing with linear probing, at most half full. */
#include "core/base/names.h"

#include "core/base/hash.h"

#include <sched.h>

enum { FEWEST_BUCKETS = 16 };

struct bucket {
    uint32_t hash;
    uint32_t successor; /* the name's number plus one; 0 when the bucket is empty */
};

/* No one holds the lock for longer than one probe. */
static void lock(const struct names *names)
{
    while (atomic_exchange_explicit((atomic_bool *)&names->locked, true, memory_order_acquire))
        sched_yield();
}

static void unlock(const struct names *names)
{
    atomic_store_explicit((atomic_bool *)&names->locked, false, memory_order_release);
}

static void replace_buckets(struct pool *pool, struct names *names, struct bucket *buckets,
                            size_t count)
{
    struct bucket *old = names->buckets;
    lock(names);
    names->buckets = buckets;
    names->bucket_count = count;
    unlock(names);
    pool_free(pool, old);
}

/* The bucket that holds the name, or the empty one where it belongs. */
static struct bucket *probe(const struct names *names, uint32_t hash, const char *text,
                            size_t length)
{
    for (size_t mask = names->bucket_count - 1, i = hash & mask;; i = (i + 1) & mask) {
        struct bucket *bucket = &names->buckets[i];
        if (!bucket->successor)
            return bucket;
        if (bucket->hash != hash)
            continue;
        const struct name *name = names_at(names, bucket->successor - 1);
        if (name->length == length && !memcmp(name->text, text, length))
            return bucket;
    }
}

uint32_t names_find(const struct names *names, const char *text, size_t length)
{
    uint32_t hash = keyed_hash(names->key, text, length);
    lock(names);
    uint32_t successor = names->bucket_count ? probe(names, hash, text, length)->successor : 0;
    unlock(names);
    return successor - 1;
}

static void double_buckets(struct pool *pool, struct names *names)
{
    size_t count = names->bucket_count ? 2 * names->bucket_count : FEWEST_BUCKETS;
    struct bucket *buckets = pool_resize(pool, NULL, count, sizeof *buckets);
    /* Writing first spares fresh pages a second fault, which reading them as zeros would cost. */
    explicit_bzero(buckets, count * sizeof *buckets);
    for (size_t old = 0; old < names->bucket_count; old++) {
        if (!names->buckets[old].successor)
            continue;
        size_t i = names->buckets[old].hash & (count - 1);
        while (buckets[i].successor)
            i = (i + 1) & (count - 1);
        buckets[i] = names->buckets[old];
    }
    replace_buckets(pool, names, buckets, count);
}

uint32_t names_intern(struct pool *pool, struct names *names, struct heap *heap, const char *text,
                      size_t length)
{
    if (2 * (size_t)names->entries.size >= names->bucket_count)
        double_buckets(pool, names);
    uint32_t hash = keyed_hash(names->key, text, length);
    struct bucket *bucket = probe(names, hash, text, length);
    if (!bucket->successor) {
        char *copy = heap_take(pool, heap, length + 1);
        memcpy(copy, text, length);
        copy[length] = '\0';
        struct name *name = column_push(pool, &names->entries, sizeof *name);
        *name = (struct name){copy, length, 0, {NO_SLOT, NO_SLOT}, {NO_SLOT, NO_SLOT}};
        lock(names);
        *bucket = (struct bucket){hash, names->entries.size};
        unlock(names);
    }
    return bucket->successor - 1;
}

/* Empties a bucket, and moves back the later ones that a probe could then no longer reach. */
static void empty_bucket(struct names *names, size_t hole)
{
    size_t mask = names->bucket_count - 1;
    for (size_t i = (hole + 1) & mask; names->buckets[i].successor; i = (i + 1) & mask)
        if (((i - names->buckets[i].hash) & mask) >= ((i - hole) & mask)) {
            names->buckets[hole] = names->buckets[i];
            hole = i;
        }
    names->buckets[hole].successor = 0;
}

void names_truncate(struct pool *pool, struct names *names, uint32_t count)
{
    for (uint32_t number = count; number < names->entries.size; number++) {
        const struct name *name = names_at(names, number);
        uint32_t hash = keyed_hash(names->key, name->text, name->length);
        size_t place = probe(names, hash, name->text, name->length) - names->buckets;
        lock(names);
        empty_bucket(names, place);
        unlock(names);
    }
    column_truncate(pool, &names->entries, count);
    if (!count)
        replace_buckets(pool, names, NULL, 0);
}
