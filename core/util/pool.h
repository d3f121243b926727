/* The checked allocator. A pool owns its blocks and its child pools, and frees them all when it is
 * deleted. An allocation never returns NULL: it unwinds the pool's budget with STOP_MEMORY.
 * A tree of pools is used by one thread at a time. */
#ifndef CORE_UTIL_POOL_H
#define CORE_UTIL_POOL_H

#include "core/util/budget.h"

/* Bytes in use by many trees of pools, on any threads. Zeroed, it has no limit. */
struct meter {
    atomic_size_t used, limit;
    atomic_size_t ceiling;   /* what the machine can bear, which no overdraft passes; or 0 */
    atomic_bool was_refused; /* set when the system has no memory to give, whatever the limit */
};

/* Whether most of its limit is in use. NULL is allowed. */
static inline bool meter_is_short(const struct meter *meter)
{
    size_t limit = meter ? atomic_load_explicit(&meter->limit, memory_order_relaxed) : 0;
    return limit && atomic_load_explicit(&meter->used, memory_order_relaxed) > limit / 4 * 3;
}

struct pool;

/* A new tree, or NULL when there is no memory. `meter` may be NULL. So may `budget`, until the
 * first allocation. */
struct pool *pool_new(struct budget *budget, struct meter *meter);

/* A zeroed block in a new tree, which is stored in `pool`: for an object that ends with its tree.
 * With no memory the first gives NULL and sets the budget's `error`, and the second unwinds. */
void *pool_try_new_with(struct budget *budget, struct meter *meter, size_t size,
                        struct pool **pool);
__attribute__((returns_nonnull)) void *pool_new_with(struct budget *budget, struct meter *meter,
                                                     size_t size, struct pool **pool);

/* Unwinds with STOP_MEMORY, for a constructor that gave NULL. */
_Noreturn void run_out_of_memory(struct budget *budget);

/* A pool that is deleted with `parent`, unless it is deleted sooner. */
struct pool *pool_child(struct pool *parent);

/* Has a tree outlast one more pool_delete of its root, which it returns. */
struct pool *pool_retain(struct pool *root);

/* Frees all that `pool` owns, and itself. NULL is allowed. */
void pool_delete(struct pool *pool);

/* Puts the whole tree under another budget: for data that outlives one piece of work. */
void pool_bind(struct pool *pool, struct budget *budget);

struct budget *pool_budget(const struct pool *pool);
struct meter *pool_meter(const struct pool *pool);

/* The bytes that the whole tree holds. */
size_t pool_bytes(const struct pool *pool);

/* Counts `bytes` that another tree holds towards this tree's memory limit too. */
void pool_count_beside(struct pool *pool, size_t bytes);

/* `count` zeroed items of `size` bytes. */
__attribute__((returns_nonnull, malloc)) void *pool_alloc(struct pool *pool, size_t count,
                                                          size_t size);
#define pool_make(pool, type, count) ((type *)pool_alloc(pool, count, sizeof(type)))

/* Like realloc: `block` may be NULL, and new bytes are not zeroed. On failure it is untouched. */
__attribute__((returns_nonnull)) void *pool_resize(struct pool *pool, void *block, size_t count,
                                                   size_t size);

/* A copy of `size` bytes, with a NUL after them. */
__attribute__((returns_nonnull)) void *pool_copy(struct pool *pool, const void *bytes, size_t size);

/* Frees one block of this tree early. NULL is allowed. */
void pool_free(struct pool *pool, void *block);

#endif
