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
    /* These three are read at the root only. */
    struct budget *budget;
    struct meter *meter;
    size_t bytes;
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

static void charge(struct pool *root, size_t bytes)
{
    size_t limit = root->budget->memory_limit;
    if (limit && root->bytes + bytes > limit)
        run_out(root, "out of memory for one query (setting max_query_memory)");
    root->bytes += bytes;
    if (!root->meter)
        return;
    size_t used = atomic_fetch_add_explicit(&root->meter->used, bytes, memory_order_relaxed);
    limit = atomic_load_explicit(&root->meter->limit, memory_order_relaxed);
    if (limit && used + bytes > limit) {
        refund(root, bytes);
        run_out(root, "out of memory for the whole server (setting max_memory)");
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
    if (!block) {
        refund(pool->root, bytes);
        run_out(pool->root, "out of memory");
    }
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
    }
    return pool;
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

void pool_delete(struct pool *pool)
{
    if (!pool)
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
    if (!moved) {
        refund(pool->root, more);
        run_out(pool->root, "out of memory");
    }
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
