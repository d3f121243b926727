/* A sink that keeps what one strategy finds, as sets or as a count, until it can be handed on. */
#ifndef CORE_ENGINE_SET_BUFFER_H
#define CORE_ENGINE_SET_BUFFER_H

#include "core/sets/sink.h"

struct set_buffer {
    struct sink sink;
    struct pool *pool;
    struct family sets;
    struct count count; /* with `singles`, all that was taken */
    uint64_t singles;
    size_t most_items;
};

/* It counts if `like` does. It unwinds with STOP_LIMIT when it has as many sets as `like` can take,
 * or holds more than `most_items` members in all. */
struct set_buffer set_buffer_make(struct pool *pool, const struct sink *like, size_t most_items);

/* How many sets it has taken. */
const struct count *set_buffer_count(struct set_buffer *buffer);

#endif
