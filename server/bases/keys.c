#include "server/bases/keys.h"

#include "core/base/hash.h"

/* A result as short as a justification's lies behind the key's text. */
enum { SHORT_RESULT = 48, FULL_ROW = 1 << 20 };

static struct key *key_of(const struct link *link)
{
    return link ? list_item(link, struct key, link) : NULL;
}

static struct key **bucket_of(const struct keys *keys, const char *text)
{
    return &keys->buckets[keyed_hash(keys->secret, text, strlen(text)) & (keys->bucket_count - 1)];
}

static bool is_called(const struct keys *keys, const struct key *key, const char *text)
{
    return key->place >= keys->present.first && !strcmp(key->text, text);
}

const struct key *keys_find(const struct keys *keys, const char *text)
{
    if (keys->buckets) {
        const struct key *key = *bucket_of(keys, text);
        while (key && !is_called(keys, key, text))
            key = key->next;
        return key;
    }
    list_each (link, &keys->all)
        if (is_called(keys, key_of(link), text))
            return key_of(link);
    return NULL;
}

static struct key *make_key(struct pool *pool, const char *text, size_t room)
{
    size_t size = strlen(text) + 1;
    struct key *key = pool_alloc(pool, 1, sizeof *key + size + room);
    key->result = mempcpy(key->text, text, size);
    return key;
}

struct key *key_prepare(struct pool *pool, const char *text)
{
    return make_key(pool, text, SHORT_RESULT);
}

static void put_in_bucket(struct keys *keys, struct key *key)
{
    struct key **bucket = bucket_of(keys, key->text);
    key->next = *bucket;
    *bucket = key;
}

static void double_buckets(void *argument)
{
    struct keys *keys = argument;
    size_t count = keys->bucket_count ? 2 * keys->bucket_count : 16;
    struct key **buckets = pool_make(keys->pool, struct key *, count);
    pool_free(keys->pool, keys->buckets);
    keys->buckets = buckets;
    keys->bucket_count = count;
    list_each (link, &keys->all)
        put_in_bucket(keys, key_of(link));
}

/* With no memory for more buckets, finding is only slower. */
static void append(struct keys *keys, struct key *key, uint64_t most)
{
    struct key_span *span = &keys->present;
    if ((size_t)(span->end - span->first) >= keys->bucket_count)
        budget_try(pool_budget(keys->pool), double_buckets, keys);
    key->place = span->end++;
    list_add(&keys->all, &key->link);
    if (keys->buckets)
        put_in_bucket(keys, key);
    if ((uint64_t)(span->end - span->first) > most)
        span->first = span->end - (int64_t)most;
}

struct copying {
    struct pool *pool;
    struct key *key;
};

static void copy_result(void *argument)
{
    struct copying *copying = argument;
    struct key *key = copying->key;
    key->result = pool_copy(copying->pool, key->result, key->result_size);
}

void keys_add(struct keys *keys, struct key *key, const struct reply *reply, uint64_t most)
{
    const char *result = reply_result(reply, &key->result_size);
    if (key->result_size <= SHORT_RESULT) {
        memcpy((char *)key->result, result, key->result_size);
    } else {
        key->result = result;
        if (budget_try(pool_budget(keys->pool), copy_result, &(struct copying){keys->pool, key}))
            key->borrowed = pool_retain(reply->head.pool);
    }
    append(keys, key, most);
}

static void drop(struct keys *keys, struct key *key)
{
    if (keys->buckets) {
        struct key **place = bucket_of(keys, key->text);
        while (*place != key)
            place = &(*place)->next;
        *place = key->next;
    }
    list_remove(&key->link);
    if (key->borrowed)
        pool_delete(key->borrowed);
    else if (key->result != key->text + strlen(key->text) + 1)
        pool_free(keys->pool, (void *)key->result);
    pool_free(keys->pool, key);
}

void keys_clear(struct keys *keys)
{
    keys->present.first = keys->present.end;
}

void keys_settle(struct keys *keys, struct key_span span)
{
    keys->stored = span;
    for (struct key *key; (key = key_of(list_first(&keys->all))) && key->place < span.first;)
        drop(keys, key);
}

void keys_roll_back(struct keys *keys)
{
    keys->present = keys->stored;
    for (struct key *key; (key = key_of(keys->all.previous)) && key->place >= keys->stored.end;)
        drop(keys, key);
}

void keys_delete(struct keys *keys)
{
    keys_clear(keys);
    keys_settle(keys, keys->present);
    pool_free(keys->pool, keys->buckets);
}

const struct key *keys_first_unstored(const struct keys *keys)
{
    int64_t first = keys->stored.end > keys->sealed.first ? keys->stored.end : keys->sealed.first;
    if (first >= keys->sealed.end)
        return NULL;
    const struct link *link = keys->all.previous;
    while (key_of(link)->place != first)
        link = link->previous;
    return key_of(link);
}

int64_t keys_write_row(const struct keys *keys, const struct key **key, struct writer *row)
{
    int64_t place;
    do {
        write_bytes(row, (*key)->text, strlen((*key)->text) + 1);
        write_bytes(row, (*key)->result, (*key)->result_size);
        write_bytes(row, "", 1);
        place = (*key)->place;
        *key = place + 1 < keys->sealed.end ? key_of((*key)->link.next) : NULL;
    } while (*key && row->bytes.size < FULL_ROW);
    return place;
}

void keys_read_row(struct keys *keys, int64_t place, const char *bytes, size_t size, uint64_t most)
{
    int64_t texts = 0;
    for (size_t i = 0; i < size; i++)
        texts += !bytes[i];
    bool is_sound = size && !bytes[size - 1] && texts % 2 == 0 && place >= texts / 2 - 1 &&
                    place < INT64_MAX / 2;
    if (is_sound && list_is_empty(&keys->all))
        keys->present.first = keys->present.end = place + 1 - texts / 2;
    if (!is_sound || keys->present.end != place + 1 - texts / 2)
        budget_fail(pool_budget(keys->pool), ERROR_STORAGE, "some are missing");
    for (const char *text = bytes; text != bytes + size;) {
        const char *result = text + strlen(text) + 1;
        size_t result_size = strlen(result);
        struct key *key = make_key(keys->pool, text, result_size);
        memcpy((char *)key->result, result, key->result_size = result_size);
        append(keys, key, most);
        text = result + result_size + 1;
    }
    keys_settle(keys, keys->present);
}
