#include "core/sat/queue.h"

enum { LONGEST_INSERTION_SORT = 32, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

static void append(struct queue *queue, uint32_t var)
{
    queue->links.at[var] = (struct link){queue->newest, NO_VAR, ++queue->stamps};
    if (queue->newest != NO_VAR)
        queue->links.at[queue->newest].newer = var;
    queue->newest = var;
}

static void make_room_for_stamps(struct queue *queue, size_t count)
{
    if (count < UINT32_MAX - queue->stamps)
        return;
    uint32_t stamp = queue->stamps = (uint32_t)queue->links.size;
    for (uint32_t var = queue->newest; var != NO_VAR; var = queue->links.at[var].older)
        queue->links.at[var].stamp = stamp--;
}

void queue_grow(struct pool *pool, struct queue *queue, uint32_t vars)
{
    array_reserve(pool, &queue->links, vars);
    if (!queue->links.size)
        queue->newest = NO_VAR;
    make_room_for_stamps(queue, vars);
    while (queue->links.size < vars)
        append(queue, (uint32_t)queue->links.size++);
    if (vars)
        queue_point_at(queue, queue->newest);
}

static void sort_by_insertion(uint64_t *keys, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        size_t place = i;
        for (; place && keys[place - 1] > key; place--)
            keys[place] = keys[place - 1];
        keys[place] = key;
    }
}

/* Sorts by the upper halves, none of which is above `highest`. There is room for as many keys
 * again, and the result may end up there. */
static uint64_t *sort_by_digits(uint64_t *keys, size_t count, uint32_t highest)
{
    uint64_t *other = keys + count;
    for (unsigned shift = 32; highest; shift += DIGIT_BITS, highest >>= DIGIT_BITS) {
        uint32_t starts[DIGITS] = {0};
        for (size_t i = 0; i < count; i++)
            starts[keys[i] >> shift & (DIGITS - 1)]++;
        for (uint32_t digit = 0, sum = 0; digit < DIGITS && digit <= highest; digit++) {
            uint32_t here = starts[digit];
            starts[digit] = sum;
            sum += here;
        }
        for (size_t i = 0; i < count; i++)
            other[starts[keys[i] >> shift & (DIGITS - 1)]++] = keys[i];
        uint64_t *sorted = other;
        other = keys;
        keys = sorted;
    }
    return keys;
}

void queue_bump(struct pool *pool, struct queue *queue, const uint32_t *vars, size_t count)
{
    array_reserve(pool, &queue->keys, 2 * count);
    make_room_for_stamps(queue, count);
    struct link *links = queue->links.at;
    uint64_t *keys = queue->keys.at;
    uint32_t any_age = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t age = queue->stamps - links[vars[i]].stamp;
        keys[i] = (uint64_t)age << 32 | vars[i];
        any_age |= age;
    }
    if (count <= LONGEST_INSERTION_SORT)
        sort_by_insertion(keys, count);
    else
        keys = sort_by_digits(keys, count, any_age);
    while (count--) {
        uint32_t var = (uint32_t)keys[count];
        struct link link = links[var];
        if (link.newer == NO_VAR)
            continue;
        links[link.newer].older = link.older;
        if (link.older != NO_VAR)
            links[link.older].newer = link.newer;
        append(queue, var);
    }
    queue_point_at(queue, queue->newest);
}
