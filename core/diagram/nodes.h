/* A store of shared nodes for BDDs and ZDDs: a unique table, an operation cache and a collector.
 *
 * A diagram is the index of its root, and children have lower indexes than their parents, so one
 * sweep upward visits a diagram from its leaves. Whether a node is read as a function or as a
 * family of sets is up to the operation. A store is whole after any unwinding. */
#ifndef CORE_DIAGRAM_NODES_H
#define CORE_DIAGRAM_NODES_H

#include "core/util/array.h"

/* As families of sets, these are the family with no set and the family of the empty set. */
enum { NODE_FALSE, NODE_TRUE };
#define NO_NODE UINT32_MAX
#define LEAF_LEVEL UINT32_MAX

struct node {
    uint32_t level; /* its variable; 0 is at the top */
    uint32_t low, high;
    uint32_t next; /* in its bucket */
};

struct cached {
    uint32_t operation, a, b, result;
};

/* An operation that waits for its two halves. */
struct call {
    uint32_t a, b, level;
    uint32_t high_a, high_b;
    uint32_t low; /* NO_NODE until it is known */
};

struct nodes {
    struct pool *pool;
    struct budget *budget;
    struct node *at;
    uint32_t size, capacity;
    uint32_t *buckets; /* as many as `capacity` */
    struct cached *cache;
    uint32_t cache_mask;
    uint32_t collect_at;
    uint64_t collected;  /* nodes that were made, and are gone */
    uint32_t step_ticks; /* steps cost more once the tables outgrow the processor's caches */
    ARRAY(struct call) calls;
};

enum operation {
    BDD_AND = 1,
    BDD_OR,
    BDD_AND_NOT,
    ZDD_UNION,
    ZDD_DIFFERENCE,
    ZDD_APPEND,          /* each set of a with each of b, whose variables all lie below a's */
    ZDD_FALSIFY,         /* the sets of a that make the monotone BDD b false */
    FIRST_OWN_OPERATION, /* callers may cache operations of their own from here on */
};

/* A store in a new child of `pool`. */
struct nodes *nodes_new(struct pool *pool);
void nodes_delete(struct nodes *nodes);

uint32_t nodes_apply(struct nodes *nodes, enum operation operation, uint32_t a, uint32_t b);

/* Keeps only the diagrams in `roots`, and renumbers them there. */
void nodes_collect(struct nodes *nodes, uint32_t *roots, size_t count);

static inline bool nodes_want_collecting(const struct nodes *nodes)
{
    return nodes->size >= nodes->collect_at;
}

/* Makes room for more nodes; for nodes_find. */
void nodes_grow(struct nodes *nodes);

static inline uint32_t nodes_hash(uint32_t a, uint32_t b, uint32_t c)
{
    uint64_t mixed = (b * (UINT64_C(1) << 32) + c) * UINT64_C(0x9E3779B97F4A7C15);
    return (uint32_t)(((mixed ^ mixed >> 32) + a) * UINT64_C(0xD6E8FEB86659FD93) >> 32);
}

static inline uint32_t nodes_find(struct nodes *nodes, uint32_t level, uint32_t low, uint32_t high)
{
    if (nodes->size == nodes->capacity)
        nodes_grow(nodes);
    uint32_t *bucket = &nodes->buckets[nodes_hash(level, low, high) & (nodes->capacity - 1)];
    /* A chain runs from new to old, and a node is newer than its children. */
    for (uint32_t n = *bucket, child = low > high ? low : high; n > child; n = nodes->at[n].next)
        if (nodes->at[n].low == low && nodes->at[n].high == high && nodes->at[n].level == level)
            return n;
    nodes->at[nodes->size] = (struct node){level, low, high, *bucket};
    return *bucket = nodes->size++;
}

static inline uint32_t bdd_node(struct nodes *nodes, uint32_t level, uint32_t low, uint32_t high)
{
    return low == high ? low : nodes_find(nodes, level, low, high);
}

static inline uint32_t zdd_node(struct nodes *nodes, uint32_t level, uint32_t low, uint32_t high)
{
    return high == NODE_FALSE ? low : nodes_find(nodes, level, low, high);
}

/* The result of an earlier operation, or NO_NODE. */
static inline uint32_t nodes_recall(const struct nodes *nodes, uint32_t operation, uint32_t a,
                                    uint32_t b)
{
    const struct cached *entry = &nodes->cache[nodes_hash(operation, a, b) & nodes->cache_mask];
    return entry->a == a && entry->b == b && entry->operation == operation ? entry->result
                                                                           : NO_NODE;
}

static inline void nodes_remember(struct nodes *nodes, uint32_t operation, uint32_t a, uint32_t b,
                                  uint32_t result)
{
    nodes->cache[nodes_hash(operation, a, b) & nodes->cache_mask] =
        (struct cached){operation, a, b, result};
}

/* Spends the budget for steps of one operation, whose `tally` starts at 0. One that makes few nodes
 * can still overrun the cache and then take exponential time, so this grows the cache for it. */
void nodes_count_steps(struct nodes *nodes, uint32_t steps, uint64_t *tally);

#endif
