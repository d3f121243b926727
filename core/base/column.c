#include "core/base/column.h"

enum { SMALLEST_CHUNK = 1024, LARGEST_CHUNK = 256 * 1024 };

struct heap_chunk {
    struct heap_chunk *previous;
    char bytes[];
};

void column_grow(struct pool *pool, struct column *column, size_t count, size_t item_size)
{
    if (count > LONGEST_COLUMN)
        budget_fail(pool_budget(pool), ERROR_TOO_LARGE,
                    "one base holds at most %u symbols, and as many literals", LONGEST_COLUMN);
    for (unsigned segment = 0; column_segment_start(segment) < count; segment++)
        if (!column->segments[segment])
            column->segments[segment] =
                pool_resize(pool, NULL, (size_t)1 << (segment + FIRST_SEGMENT_BITS), item_size);
}

void column_truncate(struct pool *pool, struct column *column, uint32_t size)
{
    assert(size <= column->size);
    column->size = size;
    for (unsigned segment = size ? column_segment_of(size - 1) + 1 : 0;
         segment < SEGMENTS && column->segments[segment]; segment++) {
        pool_free(pool, column->segments[segment]);
        column->segments[segment] = NULL;
    }
}

static void add_chunk(struct pool *pool, struct heap *heap, size_t least)
{
    size_t capacity = heap->total < LARGEST_CHUNK ? heap->total + SMALLEST_CHUNK : LARGEST_CHUNK;
    if (capacity < least)
        capacity = least;
    struct heap_chunk *chunk = pool_resize(pool, NULL, 1, sizeof *chunk + capacity);
    chunk->previous = heap->chunk;
    heap->chunk = chunk;
    heap->used = 0;
    heap->capacity = capacity;
}

void *heap_take(struct pool *pool, struct heap *heap, size_t bytes)
{
    bytes = (bytes + 3) & ~(size_t)3;
    if (!heap->chunk || bytes > heap->capacity - heap->used)
        add_chunk(pool, heap, bytes);
    heap->used += bytes;
    heap->total += bytes;
    return heap->chunk->bytes + heap->used - bytes;
}

void heap_truncate(struct pool *pool, struct heap *heap, struct heap mark)
{
    while (heap->chunk != mark.chunk) {
        struct heap_chunk *chunk = heap->chunk;
        heap->chunk = chunk->previous;
        pool_free(pool, chunk);
    }
    *heap = mark;
}
