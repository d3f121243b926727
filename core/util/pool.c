#include "core/util/pool.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

/* Comes before each block's bytes, and links it into its pool's ring. */
struct block {
    alignas(max_align_t) struct block *previous;
    struct block *next;
    size_t bytes; /* with this header */
    bool is_pool;
};

struct pool {
    struct block ring;
    struct pool *root;
    /* The rest is read at the root only. */
    struct budget *budget;
    struct meter *meter;
    size_t bytes, bytes_beside;
    size_t retained;
};

static struct block *header_of(void *block)
{
    return (struct block *)block - 1;
}

static void start(struct pool *pool, struct pool *root)
{
    pool->ring.previous = pool->ring.next = &pool->ring;
    pool->root = root;
}

static _Noreturn void run_out(struct pool *root, const char *message)
{
    error_set(&root->budget->error, ERROR_EXHAUSTED, "%s", message);
    budget_stop(root->budget, STOP_MEMORY);
}

static void refund(struct pool *root, size_t bytes)
{
    root->bytes -= bytes;
    if (root->meter)
        atomic_fetch_sub_explicit(&root->meter->used, bytes, memory_order_relaxed);
}

static _Noreturn void be_refused(struct pool *root, size_t bytes)
{
    refund(root, bytes);
    if (root->meter)
        atomic_store_explicit(&root->meter->was_refused, true, memory_order_relaxed);
    run_out(root, "out of memory");
}

void run_out_of_memory(struct budget *budget)
{
    error_set(&budget->error, ERROR_EXHAUSTED,
              "out of memory for the whole server (setting max_memory)");
    budget_stop(budget, STOP_MEMORY);
}

static bool may_overdraw(const struct pool *root, size_t used, size_t limit)
{
    size_t ceiling = atomic_load_explicit(&root->meter->ceiling, memory_order_relaxed);
    return used - limit <= root->budget->overdraft && (!ceiling || used <= ceiling);
}

static void charge(struct pool *root, size_t bytes)
{
    size_t limit = root->budget->memory_limit;
    if (limit && root->bytes + root->bytes_beside + bytes > limit)
        run_out(root, "out of memory for one query (setting max_query_memory)");
    root->bytes += bytes;
    if (!root->meter)
        return;
    size_t used = atomic_fetch_add_explicit(&root->meter->used, bytes, memory_order_relaxed);
    limit = atomic_load_explicit(&root->meter->limit, memory_order_relaxed);
    if (limit && used + bytes > limit && !may_overdraw(root, used + bytes, limit)) {
        refund(root, bytes);
        run_out_of_memory(root->budget);
    }
}

static size_t block_bytes(struct pool *root, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
        run_out(root, "out of memory: the size asked for is too large");
    return bytes + sizeof(struct block);
}

static void *new_block(struct pool *pool, size_t bytes, bool zeroed)
{
    charge(pool->root, bytes);
    struct block *block = zeroed ? calloc(1, bytes) : malloc(bytes);
    if (!block)
        be_refused(pool->root, bytes);
    *block = (struct block){.previous = &pool->ring, .next = pool->ring.next, .bytes = bytes};
    block->next->previous = block;
    pool->ring.next = block;
    return block + 1;
}

struct pool *pool_new(struct budget *budget, struct meter *meter)
{
    struct pool *pool = calloc(1, sizeof *pool);
    if (pool) {
        start(pool, pool);
        pool->budget = budget;
        pool->meter = meter;
    } else if (meter) {
        atomic_store_explicit(&meter->was_refused, true, memory_order_relaxed);
    }
    return pool;
}

struct first_block {
    struct pool *pool;
    size_t size;
    void *block;
};

static void make_first_block(void *argument)
{
    struct first_block *first = argument;
    first->block = pool_alloc(first->pool, 1, first->size);
}

void *pool_try_new_with(struct budget *budget, struct meter *meter, size_t size, struct pool **pool)
{
    struct first_block first = {pool_new(budget, meter), size, NULL};
    if (!first.pool)
        error_set(&budget->error, ERROR_EXHAUSTED, "out of memory");
    else if (budget_try(budget, make_first_block, &first))
        pool_delete(first.pool);
    *pool = first.block ? first.pool : NULL;
    return first.block;
}

void *pool_new_with(struct budget *budget, struct meter *meter, size_t size, struct pool **pool)
{
    void *block = pool_try_new_with(budget, meter, size, pool);
    if (!block)
        budget_stop(budget, STOP_MEMORY);
    return block;
}

struct pool *pool_child(struct pool *parent)
{
    struct pool *pool = pool_make(parent, struct pool, 1);
    header_of(pool)->is_pool = true;
    start(pool, parent->root);
    return pool;
}

/* Frees what `pool` owns, and returns how many bytes that was. */
static size_t empty(struct pool *pool)
{
    size_t bytes = 0;
    for (struct block *block = pool->ring.next, *next; block != &pool->ring; block = next) {
        next = block->next;
        bytes += block->bytes + (block->is_pool ? empty((struct pool *)(block + 1)) : 0);
        free(block);
    }
    return bytes;
}

struct pool *pool_retain(struct pool *root)
{
    assert(root->root == root);
    root->retained++;
    return root;
}

void pool_delete(struct pool *pool)
{
    if (!pool || pool->retained--)
        return;
    refund(pool->root, empty(pool));
    if (pool == pool->root)
        free(pool);
    else
        pool_free(pool->root, pool);
}

void pool_bind(struct pool *pool, struct budget *budget)
{
    pool->root->budget = budget;
}

struct budget *pool_budget(const struct pool *pool)
{
    return pool->root->budget;
}

struct meter *pool_meter(const struct pool *pool)
{
    return pool->root->meter;
}

size_t pool_bytes(const struct pool *pool)
{
    return pool->root->bytes;
}

void pool_count_beside(struct pool *pool, size_t bytes)
{
    pool->root->bytes_beside = bytes;
}

void *pool_alloc(struct pool *pool, size_t count, size_t size)
{
    return new_block(pool, block_bytes(pool->root, count, size), true);
}

void *pool_resize(struct pool *pool, void *block, size_t count, size_t size)
{
    size_t bytes = block_bytes(pool->root, count, size);
    if (!block)
        return new_block(pool, bytes, false);
    size_t before = header_of(block)->bytes;
    size_t more = bytes > before ? bytes - before : 0;
    if (more)
        charge(pool->root, more);
    struct block *moved = realloc(header_of(block), bytes);
    if (!moved)
        be_refused(pool->root, more);
    if (!more)
        refund(pool->root, before - bytes);
    moved->bytes = bytes;
    moved->previous->next = moved->next->previous = moved;
    return moved + 1;
}

void *pool_copy(struct pool *pool, const void *bytes, size_t size)
{
    char *copy = pool_resize(pool, NULL, size + 1, 1);
    if (size)
        memcpy(copy, bytes, size);
    copy[size] = '\0';
    return copy;
}

void pool_free(struct pool *pool, void *block)
{
    if (!block)
        return;
    struct block *header = header_of(block);
    header->previous->next = header->next;
    header->next->previous = header->previous;
    refund(pool->root, header->bytes);
    free(header);
}
