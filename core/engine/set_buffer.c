#include "core/engine/set_buffer.h"

static void stop_if_full(struct set_buffer *buffer)
{
    uint64_t most = buffer->sink.most, counted = count_clamped(&buffer->count);
    if ((most && (counted >= most || buffer->singles >= most - counted)) ||
        buffer->sets.items.size + family_size(&buffer->sets) > buffer->most_items)
        budget_stop(pool_budget(buffer->pool), STOP_LIMIT);
}

static void take(struct sink *sink, struct set set)
{
    struct set_buffer *buffer = (struct set_buffer *)sink;
    if (!sink->take_count)
        family_add(buffer->pool, &buffer->sets, set);
    buffer->singles++;
    stop_if_full(buffer);
}

static void take_count(struct sink *sink, const struct count *count)
{
    struct set_buffer *buffer = (struct set_buffer *)sink;
    count_add(buffer->pool, &buffer->count, count);
    stop_if_full(buffer);
}

struct set_buffer set_buffer_make(struct pool *pool, const struct sink *like, size_t most_items)
{
    return (struct set_buffer){
        .sink = {take, like->take_count ? take_count : NULL, .most = like->most},
        .pool = pool,
        .most_items = most_items};
}

const struct count *set_buffer_count(struct set_buffer *buffer)
{
    uint32_t digits[] = {(uint32_t)buffer->singles, (uint32_t)(buffer->singles >> 32)};
    struct count singles = {{digits, digits[1] ? 2 : digits[0] != 0, 2}};
    count_add(buffer->pool, &buffer->count, &singles);
    buffer->singles = 0;
    return &buffer->count;
}
