/* Memory for the lists of binary clauses and watches. */
#include "core/sat/internal.h"

enum { SMALLEST_LIST = 16, FIRST_CHUNK = 1024, LARGEST_CHUNK = 1 << 16 };

/* `bytes` is a power of two. */
static void *take_list(struct sat *sat, size_t bytes)
{
    struct lists *lists = &sat->lists;
    if (bytes > FIRST_CHUNK)
        return pool_resize(sat->pool, NULL, bytes, 1);
    void **unused = &lists->unused[__builtin_ctzll(bytes)], *list = *unused;
    if (list) {
        *unused = *(void **)list;
        return list;
    }
    if (lists->left < bytes) {
        if (lists->chunk_bytes < LARGEST_CHUNK)
            lists->chunk_bytes = lists->chunk_bytes ? 2 * lists->chunk_bytes : FIRST_CHUNK;
        lists->next = pool_resize(sat->pool, NULL, lists->chunk_bytes, 1);
        lists->left = lists->chunk_bytes;
    }
    list = lists->next;
    lists->next += bytes;
    lists->left -= bytes;
    return list;
}

static void *double_list(struct sat *sat, void *list, uint32_t *room, size_t item_size)
{
    size_t bytes = *room * item_size, doubled = bytes ? 2 * bytes : SMALLEST_LIST;
    void *larger;
    if (bytes > FIRST_CHUNK) {
        larger = pool_resize(sat->pool, list, doubled, 1);
    } else {
        larger = take_list(sat, doubled);
        if (bytes) {
            memcpy(larger, list, bytes);
            void **unused = &sat->lists.unused[__builtin_ctzll(bytes)];
            *(void **)list = *unused;
            *unused = list;
        }
    }
    *room = (uint32_t)(doubled / item_size);
    return larger;
}

void sat_grow_watches(struct sat *sat, struct watchers *watchers)
{
    watchers->watches =
        double_list(sat, watchers->watches, &watchers->watch_room, sizeof(struct watch));
}

void sat_watch_binary(struct sat *sat, lit literal, lit other)
{
    struct watchers *watchers = &sat->watchers[literal];
    if (watchers->binary_count == watchers->binary_room)
        watchers->binaries =
            double_list(sat, watchers->binaries, &watchers->binary_room, sizeof(lit));
    watchers->binaries[watchers->binary_count++] = other;
    sat->binary_watches++;
}
