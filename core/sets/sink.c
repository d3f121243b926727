#include "core/sets/sink.h"

void family_give(const struct family *sets, struct sink *sink)
{
    for (size_t i = 0; i < family_size(sets); i++)
        sink->take(sink, family_at(sets, i));
}

static void collect(struct sink *sink, struct set set)
{
    struct collector *collector = (struct collector *)sink;
    family_add(collector->pool, &collector->sets, set);
}

struct collector collector_make(struct pool *pool)
{
    return (struct collector){.sink = {.take = collect}, .pool = pool};
}
