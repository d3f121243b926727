#include "core/engine/set_buffer.h"

static void stop_if_full(struct haul *haul)
{
    uint64_t most = haul->sink.most, counted = count_clamped(&haul->count);
    if ((most && (counted >= most || haul->singles >= most - counted)) ||
        haul->sets.items.size + family_size(&haul->sets) > haul->most_items)
        budget_stop(pool_budget(haul->pool), STOP_LIMIT);
}

static void take(struct sink *sink, struct set set)
{
    struct haul *haul = (struct haul *)sink;
    if (!sink->take_count)
        family_add(haul->pool, &haul->sets, set);
    haul->singles++;
    stop_if_full(haul);
}

static void take_count(struct sink *sink, const struct count *count)
{
    struct haul *haul = (struct haul *)sink;
    count_add(haul->pool, &haul->count, count);
    stop_if_full(haul);
}

struct haul haul_make(struct pool *pool, const struct sink *like, size_t most_items)
{
    return (struct haul){.sink = {take, like->take_count ? take_count : NULL, like->most},
                         .pool = pool,
                         .most_items = most_items};
}

const struct count *haul_count(struct haul *haul)
{
    uint32_t digits[] = {(uint32_t)haul->singles, (uint32_t)(haul->singles >> 32)};
    struct count singles = {{digits, digits[1] ? 2 : digits[0] != 0, 2}};
    count_add(haul->pool, &haul->count, &singles);
    haul->singles = 0;
    return &haul->count;
}
