/* A sink that turns each diagnosis into all those that differ from it by twins (dominance.h). */
#ifndef CORE_ENGINE_TWINS_H
#define CORE_ENGINE_TWINS_H

#include "core/sets/sink.h"

struct twins {
    struct sink sink;
    struct sink *next;
    struct pool *pool;
    const uint32_t *next_twin;
    numbers set;
    struct count product, factor;
};

struct twins twins_make(struct pool *pool, const uint32_t *next_twin, struct sink *next);

#endif
