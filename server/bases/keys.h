/* The keys of a base's latest writes, each with its write's result. They are numbered as they come,
 * and the base knows those of a span of places. As with the base itself, writes move the present
 * span, and a commit stores it or takes it back. */
#ifndef SERVER_BASES_KEYS_H
#define SERVER_BASES_KEYS_H

#include "server/state/reply.h"

enum { LONGEST_KEY = 128 };

struct key {
    struct link link;
    struct key *next; /* in its bucket */
    int64_t place;
    const char *result; /* its members, as JSON */
    size_t result_size;
    struct pool *borrowed; /* retained, if the result lies in it */
    char text[];
};

struct key_span {
    int64_t first, end;
};

/* Set the first two fields, and zero the rest. */
struct keys {
    struct pool *pool;      /* metered, and shared by all bases */
    const uint64_t *secret; /* for hashing */
    struct key_span present, sealed, stored;
    struct link all; /* by place, from the first that is stored */
    struct key **buckets;
    size_t bucket_count;
};

/* The present key with this text, or NULL. */
const struct key *keys_find(const struct keys *keys, const char *text);

/* Makes a key before its write, after which nothing may fail. It may unwind. Unless keys_add takes
 * it, pool_free ends it. */
struct key *key_prepare(struct pool *pool, const char *text);

/* Adds it with the result that `reply` holds, and keeps the latest `most`. It does not unwind. */
void keys_add(struct keys *keys, struct key *key, const struct reply *reply, uint64_t most);

/* Forgets them all. */
void keys_clear(struct keys *keys);

/* Makes `span` the stored one; and goes back to the stored one. */
void keys_settle(struct keys *keys, struct key_span span);
void keys_roll_back(struct keys *keys);

void keys_delete(struct keys *keys);

/* The first key that is sealed and not stored, or NULL. */
const struct key *keys_first_unstored(const struct keys *keys);

/* Writes a row for the store, from `*key` on, and returns the place of its last key. It moves
 * `*key` to the next that is sealed, or to NULL. */
int64_t keys_write_row(const struct keys *keys, const struct key **key, struct writer *row);

/* Takes such a row back as stored, and keeps the latest `most`. It may unwind. */
void keys_read_row(struct keys *keys, int64_t place, const char *bytes, size_t size, uint64_t most);

#endif
