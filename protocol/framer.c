#include "protocol/framer.h"

#include <string.h>

/* A busy connection's buffer. A larger one is given back when its line has gone. */
enum { USUAL_CAPACITY = 64 * 1024 };

static char *bytes_of(struct framer *framer)
{
    return framer->large ? framer->large : framer->small;
}

static size_t capacity_of(const struct framer *framer)
{
    return framer->large ? framer->large_capacity : sizeof framer->small;
}

static bool is_blank(const char *line, size_t size)
{
    while (size && (line[size - 1] == ' ' || line[size - 1] == '\t' || line[size - 1] == '\r'))
        size--;
    return !size;
}

static void give_back_room(struct framer *framer)
{
    size_t held = framer->end - framer->start;
    if (framer->large_capacity <= USUAL_CAPACITY || held >= sizeof framer->small)
        return;
    memcpy(framer->small, framer->large + framer->start, held);
    pool_free(framer->pool, framer->large);
    framer->large = NULL;
    framer->large_capacity = framer->start = 0;
    framer->scanned = framer->end = held;
}

static void skip_rest_of_line(struct framer *framer)
{
    more_finder_feed(&framer->dropped, bytes_of(framer) + framer->start,
                     framer->end - framer->start);
    framer->is_skipping = true;
    framer->start = framer->scanned = framer->end;
}

enum frame framer_next(struct framer *framer, size_t limit, bool at_end, const char **line,
                       size_t *size)
{
    const char *bytes = bytes_of(framer);
    while (framer->start != framer->end) {
        const char *found = memchr(bytes + framer->scanned, '\n', framer->end - framer->scanned);
        framer->scanned = found ? (size_t)(found - bytes) : framer->end;
        *line = bytes + framer->start;
        *size = framer->scanned - framer->start;
        *size -= *size && (*line)[*size - 1] == '\r';
        bool was_skipping = framer->is_skipping, is_too_long = *size > limit;
        if (found || at_end) {
            if (was_skipping || is_too_long)
                more_finder_feed(&framer->dropped, *line, *size);
            framer->start = framer->scanned += found != NULL;
            framer->is_skipping = false;
        } else if (was_skipping || is_too_long) {
            skip_rest_of_line(framer);
        } else {
            break;
        }
        if (!was_skipping && (is_too_long || !is_blank(*line, *size)))
            return is_too_long ? FRAME_TOO_LONG : FRAME_LINE;
    }
    give_back_room(framer);
    return FRAME_NONE;
}

static void grow(void *argument)
{
    struct framer *framer = argument;
    size_t capacity = framer->large ? 2 * framer->large_capacity : USUAL_CAPACITY;
    char *large = pool_resize(framer->pool, framer->large, capacity, 1);
    if (!framer->large)
        memcpy(large, framer->small, framer->end);
    framer->large = large;
    framer->large_capacity = capacity;
}

char *framer_room(struct framer *framer, size_t *size)
{
    bool was_filled = framer->end == capacity_of(framer);
    if (framer->start) {
        memmove(bytes_of(framer), bytes_of(framer) + framer->start, framer->end - framer->start);
        framer->scanned = framer->end -= framer->start;
        framer->start = 0;
    }
    if (framer->end == capacity_of(framer) || (was_filled && !framer->large))
        budget_try(pool_budget(framer->pool), grow, framer);
    *size = capacity_of(framer) - framer->end;
    if (*size)
        return bytes_of(framer) + framer->end;
    skip_rest_of_line(framer);
    return NULL;
}

void framer_add(struct framer *framer, size_t size)
{
    framer->end += size;
}
