#include "core/sets/sink.h"

static void collect(struct sink *sink, struct set set)
{
    struct collector *collector = (struct collector *)sink;
    family_add(collector->pool, &collector->sets, set);
}

struct collector collector_make(struct pool *pool)
{
    return (struct collector){.sink = {.take = collect}, .pool = pool};
}
