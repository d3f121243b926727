#include "core/diagram/nodes.h"

enum {
    FIRST_CAPACITY = 64,
    FIRST_COLLECTION = 1 << 16,
    NODES_PER_CACHE_ENTRY = 2,
    STEPS_PER_CACHE_ENTRY = 4,
    MOST_CACHE_ENTRIES = 1 << 23,
};

struct nodes *nodes_new(struct pool *pool)
{
    pool = pool_child(pool);
    struct nodes *nodes = pool_make(pool, struct nodes, 1);
    *nodes = (struct nodes){
        .pool = pool,
        .budget = pool_budget(pool),
        .at = pool_make(pool, struct node, FIRST_CAPACITY),
        .size = 2,
        .capacity = FIRST_CAPACITY,
        .buckets = pool_make(pool, uint32_t, FIRST_CAPACITY),
        .cache = pool_make(pool, struct cached, FIRST_CAPACITY),
        .cache_mask = FIRST_CAPACITY - 1,
        .collect_at = FIRST_COLLECTION,
        .step_ticks = 3,
    };
    nodes->at[NODE_FALSE] = (struct node){LEAF_LEVEL, NODE_FALSE, NODE_FALSE, 0};
    nodes->at[NODE_TRUE] = (struct node){LEAF_LEVEL, NODE_TRUE, NODE_TRUE, 0};
    return nodes;
}

void nodes_delete(struct nodes *nodes)
{
    if (nodes)
        pool_delete(nodes->pool);
}

static void fill_buckets(struct nodes *nodes)
{
    memset(nodes->buckets, 0, nodes->capacity * sizeof *nodes->buckets);
    for (uint32_t n = 2; n < nodes->size; n++) {
        struct node *node = &nodes->at[n];
        uint32_t hash = nodes_hash(node->level, node->low, node->high);
        node->next = nodes->buckets[hash & (nodes->capacity - 1)];
        nodes->buckets[hash & (nodes->capacity - 1)] = n;
    }
}

static void grow_cache(struct nodes *nodes)
{
    size_t size = (size_t)nodes->cache_mask + 1;
    if (size >= MOST_CACHE_ENTRIES)
        return;
    /* An entry belongs at its old place or at that place in the new half, so it goes in both. */
    nodes->cache = pool_resize(nodes->pool, nodes->cache, 2 * size, sizeof *nodes->cache);
    memcpy(nodes->cache + size, nodes->cache, size * sizeof *nodes->cache);
    nodes->cache_mask = (uint32_t)(2 * size - 1);
}

void nodes_count_steps(struct nodes *nodes, uint32_t steps, uint64_t *tally)
{
    budget_spend(nodes->budget, steps * nodes->step_ticks);
    *tally += steps;
    if (*tally / STEPS_PER_CACHE_ENTRY > nodes->cache_mask) {
        grow_cache(nodes);
        *tally = 0;
    }
}

void nodes_grow(struct nodes *nodes)
{
    size_t capacity = 2 * (size_t)nodes->capacity;
    if (capacity > NO_NODE) {
        error_set(&nodes->budget->error, ERROR_EXHAUSTED, "a decision diagram has too many nodes");
        budget_stop(nodes->budget, STOP_MEMORY);
    }
    nodes->at = pool_resize(nodes->pool, nodes->at, capacity, sizeof *nodes->at);
    nodes->buckets = pool_resize(nodes->pool, nodes->buckets, capacity, sizeof *nodes->buckets);
    nodes->capacity = (uint32_t)capacity;
    fill_buckets(nodes);
    if (nodes->cache_mask < capacity / NODES_PER_CACHE_ENTRY - 1)
        grow_cache(nodes);
    nodes->step_ticks = capacity < 1 << 16   ? 3
                        : capacity < 1 << 18 ? 5
                        : capacity < 1 << 21 ? 9
                                             : 18;
}

/* Leaves in each node's `next` whether it is needed. */
static void mark(struct nodes *nodes, const uint32_t *roots, size_t count)
{
    struct node *at = nodes->at;
    for (uint32_t n = 0; n < nodes->size; n++)
        at[n].next = false;
    for (size_t i = 0; i < count; i++)
        at[roots[i]].next = true;
    for (uint32_t n = nodes->size; n-- > 2;)
        if (at[n].next)
            at[at[n].low].next = at[at[n].high].next = true;
}

void nodes_collect(struct nodes *nodes, uint32_t *roots, size_t count)
{
    mark(nodes, roots, count);
    struct node *at = nodes->at;
    uint32_t *moved = nodes->buckets, kept = 2;
    moved[NODE_FALSE] = NODE_FALSE;
    moved[NODE_TRUE] = NODE_TRUE;
    for (uint32_t n = 2; n < nodes->size; n++)
        if (at[n].next) {
            at[kept] = (struct node){at[n].level, moved[at[n].low], moved[at[n].high], 0};
            moved[n] = kept++;
        }
    for (size_t i = 0; i < count; i++)
        roots[i] = moved[roots[i]];
    /* Counted without a check, so that the caller has its roots back before any unwinding. */
    nodes->budget->ticks += nodes->size / 2;
    nodes->collected += nodes->size - kept;
    nodes->size = kept;
    fill_buckets(nodes);
    memset(nodes->cache, 0, ((size_t)nodes->cache_mask + 1) * sizeof *nodes->cache);
    size_t next = 3 * (size_t)kept + count;
    if (next < nodes->capacity / 2)
        next = nodes->capacity / 2;
    if (next > nodes->collect_at)
        nodes->collect_at = next < NO_NODE ? (uint32_t)next : NO_NODE;
}
