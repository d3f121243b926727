#include "protocol/framer.h"

#include <string.h>
#include <strings.h>

/* A busy connection's buffer. A larger one is given back when its line has gone. */
enum { USUAL_CAPACITY = 64 * 1024 };
enum { LONGEST_HEADER = 1024 };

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

/* Drops what is held of the present message, and marks the rest of it to be dropped. */
static void skip_rest(struct framer *framer)
{
    size_t size = framer->end - framer->start;
    if (framer->is_in_body) {
        size = size < framer->length ? size : (size_t)framer->length;
        framer->length -= size;
    }
    more_finder_feed(&framer->dropped, bytes_of(framer) + framer->start, size);
    framer->is_skipping = true;
    framer->scanned = framer->start += size;
}

static enum frame next_line(struct framer *framer, size_t limit, bool at_end, const char **line,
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
            skip_rest(framer);
        } else {
            break;
        }
        if (!was_skipping && (is_too_long || !is_blank(*line, *size)))
            return is_too_long ? FRAME_TOO_LONG : FRAME_LINE;
    }
    return FRAME_NONE;
}

static bool starts_with(const char *text, size_t size, const char *prefix)
{
    return size >= strlen(prefix) && !strncasecmp(text, prefix, strlen(prefix));
}

static bool read_length(struct framer *framer, const char *text, size_t size)
{
    size_t at = 0, digits = 0;
    while (at < size && (text[at] == ' ' || text[at] == '\t'))
        at++;
    for (framer->length = 0; at < size && text[at] >= '0' && text[at] <= '9'; at++, digits++)
        framer->length = 10 * framer->length + (uint64_t)(text[at] - '0');
    return digits && digits < 20 && is_blank(text + at, size - at);
}

/* Takes one line of the headers, and returns what is wrong with it, or NULL. */
static const char *take_header(struct framer *framer, const char *text, size_t size)
{
    static const char name[] = "Content-Length:";
    if (is_blank(text, size)) {
        bool lacks_length = framer->has_header && !framer->has_length;
        framer->is_in_body = framer->has_length;
        framer->has_header = framer->has_length = false;
        return lacks_length ? "the message has no Content-Length header" : NULL;
    }
    framer->has_header = true;
    if (!starts_with(text, size, name))
        return memchr(text, ':', size) && *text != '{' && *text != '['
                   ? NULL
                   : "a header was due; the last Content-Length may not have counted bytes";
    if (framer->has_length)
        return "the message has two Content-Length headers";
    framer->has_length = true;
    return read_length(framer, text + strlen(name), size - strlen(name))
               ? NULL
               : "Content-Length must be a whole number of bytes";
}

/* Reads headers as far as they are there, and returns what is wrong with them, or NULL. */
static const char *read_headers(struct framer *framer)
{
    const char *fault = NULL;
    while (!fault && !framer->is_in_body) {
        const char *text = bytes_of(framer) + framer->start;
        size_t held = framer->end - framer->start;
        const char *end = memchr(text, '\n', held < LONGEST_HEADER ? held : LONGEST_HEADER);
        if (!end)
            return held < LONGEST_HEADER ? NULL : "a header is longer than 1024 bytes";
        framer->scanned = framer->start += (size_t)(end - text) + 1;
        fault = take_header(framer, text, (size_t)(end - text));
    }
    return fault;
}

static enum frame next_body(struct framer *framer, size_t limit, bool at_end, const char **line,
                            size_t *size)
{
    if (framer->is_skipping) {
        skip_rest(framer);
        if (framer->length)
            return FRAME_NONE;
        framer->is_skipping = framer->is_in_body = false;
    }
    if ((*line = read_headers(framer)))
        return FRAME_BROKEN;
    if (framer->is_in_body && framer->length > limit) {
        skip_rest(framer);
        return FRAME_TOO_LONG;
    }
    if (!framer->is_in_body || framer->end - framer->start < framer->length) {
        *line = "the connection ended within a message";
        bool is_within = framer->is_in_body || framer->has_header || framer->start != framer->end;
        return at_end && is_within ? FRAME_BROKEN : FRAME_NONE;
    }
    *line = bytes_of(framer) + framer->start;
    *size = (size_t)framer->length;
    framer->scanned = framer->start += *size;
    framer->is_in_body = false;
    return FRAME_LINE;
}

/* No JSON text starts with a C, so only such a stream has to wait for more bytes. */
static void recognise_framing(struct framer *framer, bool at_end)
{
    static const char header[] = "Content-";
    size_t size = framer->end < strlen(header) ? framer->end : strlen(header);
    if (strncasecmp(bytes_of(framer), header, size) != 0 || (at_end && size < strlen(header)))
        framer->framing = FRAMING_LINES;
    else if (size == strlen(header))
        framer->framing = FRAMING_HEADERS;
}

enum frame framer_next(struct framer *framer, size_t limit, bool at_end, const char **line,
                       size_t *size)
{
    if (!framer->framing)
        recognise_framing(framer, at_end);
    if (!framer->framing)
        return FRAME_NONE;
    enum frame frame = framer->framing == FRAMING_LINES
                           ? next_line(framer, limit, at_end, line, size)
                           : next_body(framer, limit, at_end, line, size);
    if (!frame)
        give_back_room(framer);
    return frame;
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
    skip_rest(framer);
    return NULL;
}

void framer_add(struct framer *framer, size_t size)
{
    framer->end += size;
}
