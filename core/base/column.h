/* Storage that grows at its end and never moves, so that other threads can read the part that was
 * handed to them while one thread adds more. Zeroed, a column or a heap is empty. */
#ifndef CORE_BASE_COLUMN_H
#define CORE_BASE_COLUMN_H

#include "core/util/array.h"

enum { FIRST_SEGMENT_BITS = 4, SEGMENTS = 27 };

/* Symbols must fit in a formula's words, and slots in 32 bits. */
#define LONGEST_COLUMN ((1u << 30) - (1u << FIRST_SEGMENT_BITS))

/* Items of one size, in segments that double. Only the writer may read `size`. */
struct column {
    char *segments[SEGMENTS];
    uint32_t size;
};

static inline unsigned column_segment_of(uint32_t index)
{
    return 31 - FIRST_SEGMENT_BITS - __builtin_clz(index + (1u << FIRST_SEGMENT_BITS));
}

static inline uint32_t column_segment_start(unsigned segment)
{
    return ((1u << segment) - 1) << FIRST_SEGMENT_BITS;
}

static inline void *column_at(const struct column *column, uint32_t index, size_t item_size)
{
    unsigned segment = column_segment_of(index);
    return column->segments[segment] + (index - column_segment_start(segment)) * item_size;
}

/* Makes room for `count` items in all, or fails with ERROR_TOO_LARGE. */
void column_grow(struct pool *pool, struct column *column, size_t count, size_t item_size);

static inline void column_reserve(struct pool *pool, struct column *column, size_t count,
                                  size_t item_size)
{
    if (count > LONGEST_COLUMN || (count && !column->segments[column_segment_of(count - 1)]))
        column_grow(pool, column, count, item_size);
}

/* Adds an item, and returns it unset. */
static inline void *column_push(struct pool *pool, struct column *column, size_t item_size)
{
    column_reserve(pool, column, column->size + 1, item_size);
    return column_at(column, column->size++, item_size);
}

/* Keeps the first `size` items, and frees the segments after theirs. */
void column_truncate(struct pool *pool, struct column *column, uint32_t size);

/* Pieces of any size, aligned for 32-bit words. A copy of it is a mark to go back to. */
struct heap {
    struct heap_chunk *chunk;
    size_t used, capacity; /* of the last chunk */
    size_t total;          /* bytes handed out */
};

void *heap_take(struct pool *pool, struct heap *heap, size_t bytes);

/* A piece that starts with pointers or doubles takes HEAP_SLACK bytes more, and starts here. */
enum { HEAP_SLACK = 4 };

static inline void *heap_align(const void *piece)
{
    return (char *)piece + ((uintptr_t)piece & HEAP_SLACK);
}

/* Frees all that was taken since `mark`. */
void heap_truncate(struct pool *pool, struct heap *heap, struct heap mark);

#endif
