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

static void take_renamed(struct sink *sink, struct set set)
{
    struct renamer *renamer = (struct renamer *)sink;
    array_reserve(renamer->pool, &renamer->set, set.size);
    for (size_t i = 0; i < set.size; i++)
        renamer->set.at[i] = renamer->members[set.at[i]];
    renamer->next->take(renamer->next, (struct set){renamer->set.at, set.size});
}

static void pass_count(struct sink *sink, const struct count *count)
{
    struct sink *next = ((struct renamer *)sink)->next;
    next->take_count(next, count);
}

struct renamer renamer_make(struct pool *pool, const uint32_t *members, struct sink *next)
{
    struct sink sink = {take_renamed, next->take_count ? pass_count : NULL, .most = next->most};
    return (struct renamer){.sink = sink, .next = next, .pool = pool, .members = members};
}
