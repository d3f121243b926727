/* The growable array. A zeroed one is empty. Its items live in the pool that it is grown with.
 * The macros take a pointer to the array, and may evaluate that pointer more than once. */
#ifndef CORE_UTIL_ARRAY_H
#define CORE_UTIL_ARRAY_H

#include "core/util/pool.h"

#include <string.h>

// NOLINTBEGIN(bugprone-macro-parentheses): a type or a new name cannot be in parentheses
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t size, capacity;                                                                     \
    }

/* Visits each item through the pointer `item`. The array must not grow meanwhile. */
#define array_each(item, array)                                                                    \
    for (__typeof__(&*(array)->at) item = (array)->at,                                             \
                                   item##_end = (array)->size ? item + (array)->size : item;       \
         item != item##_end; item++)
// NOLINTEND(bugprone-macro-parentheses)

/* Makes room for `count` items in all. */
#define array_reserve(pool, array, count)                                                          \
    ((array)->at && (count) <= (array)->capacity                                                   \
         ? (void)0                                                                                 \
         : (void)((array)->at = array_grow(pool, (array)->at, &(array)->capacity, count,           \
                                           sizeof *(array)->at)))

/* Adds one item. The size grows only after the item has been worked out. */
#define array_push(pool, array, ...)                                                               \
    (array_reserve(pool, array, (array)->size + 1), (array)->at[(array)->size] = (__VA_ARGS__),    \
     (void)(array)->size++)

/* Adds `count` items, which must not lie in the array itself. */
#define array_append(pool, array, items, count)                                                    \
    (array_reserve(pool, array, (array)->size + (count)),                                          \
     array_copy_bytes((array)->at + (array)->size, items, (count) * sizeof *(array)->at),          \
     (void)((array)->size += (count)))

/* Gives back the room that is not in use. */
#define array_trim(pool, array)                                                                    \
    ((void)((array)->at = pool_resize(pool, (array)->at, (array)->size, sizeof *(array)->at)),     \
     (void)((array)->capacity = (array)->size))

#define array_last(array) ((array)->at[(array)->size - 1])
#define array_pop(array) ((array)->at[--(array)->size])
#define array_free(pool, array)                                                                    \
    (pool_free(pool, (array)->at), (void)memset(array, 0, sizeof *(array)))

/* The array that most code needs: of literals, variables, members or indexes. */
typedef ARRAY(uint32_t) numbers;

/* Sorts in rising order. */
void numbers_sort(uint32_t *at, size_t size);

/* Sorts in rising order and drops repeats. */
void numbers_make_set(numbers *array);

/* The macros' helpers. */
__attribute__((returns_nonnull)) void *array_grow(struct pool *pool, void *items, size_t *capacity,
                                                  size_t count, size_t item_size);

static inline void array_copy_bytes(void *to, const void *from, size_t bytes)
{
    if (bytes)
        memcpy(to, from, bytes);
}

#endif
