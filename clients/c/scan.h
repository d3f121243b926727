/* Reads JSON where it lies. Building a tree for each reply would cost more than the server spends
 * on the request, and would put a second library into every user's program. */
#ifndef CLIENTS_C_SCAN_H
#define CLIENTS_C_SCAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The text of one value. An absent value has a NULL `at`. No function reads outside a span. */
struct span {
    const char *at, *end;
};

static inline struct span span_of(const char *string)
{
    return (struct span){string, string ? string + strlen(string) : NULL};
}

static inline size_t span_size(struct span span)
{
    return span.at ? (size_t)(span.end - span.at) : 0;
}

static inline bool span_is(struct span span, const char *text)
{
    return span_size(span) == strlen(text) && !memcmp(span.at, text, strlen(text));
}

static inline bool span_is_string(struct span span)
{
    return span_size(span) >= 2 && *span.at == '"';
}

/* What lies between the brackets of an object (`opening` is '{') or an array ('['), ready for the
 * two functions below. Absent if the value is anything else. */
struct span atms__scan_inside(struct span value, char opening);

/* These take the next item or member off `rest`, or return false. A key keeps its quotes. */
bool atms__scan_item(struct span *rest, struct span *item);
bool atms__scan_member(struct span *rest, struct span *key, struct span *value);

/* The value of one member of an object. */
struct span atms__scan_find(struct span object, const char *key);
/* The same, given what lies between its braces. */
struct span atms__scan_find_inside(struct span rest, const char *key);

/* A whole number of 0 or more, or else -1. */
int64_t atms__scan_integer(struct span value);

/* A number, which may be in quotes, or else 0. */
double atms__scan_real(struct span value);

/* Decodes a string, or any other value as "", into `to`, which has room for span_size + 1 bytes.
 * Returns the place after its NUL. */
char *atms__scan_string(struct span value, char *to);

/* The same into a block that the caller frees; NULL if memory ran out. */
char *atms__scan_new_string(struct span value);

/* Whether the text is one object by JSON's grammar. The server answers a line that is not JSON
 * with no id, which no request could claim, so callers' JSON is checked before it is sent. */
bool atms__scan_is_object(struct span text);

#endif
