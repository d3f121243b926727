/* Writes JSON straight into a growing buffer. Commas come by themselves: each value or name gets
 * one unless it is the first in its list, its object or its line. */
#ifndef PROTOCOL_JSON_WRITER_H
#define PROTOCOL_JSON_WRITER_H

#include "protocol/json/json.h"

/* Set `pool` and zero the rest. The bytes are not terminated. */
struct writer {
    struct pool *pool;
    ARRAY(char) bytes;
};

/* Adds bytes as they are, with no comma. */
static inline void write_bytes(struct writer *writer, const char *bytes, size_t size)
{
    array_append(writer->pool, &writer->bytes, bytes, size);
}

static inline void write_raw(struct writer *writer, const char *text)
{
    write_bytes(writer, text, strlen(text));
}

/* Adds the comma, if one is due before a value. */
void write_comma(struct writer *writer);

/* `mark` is '[' or '{', and ']' or '}'. */
void write_open(struct writer *writer, char mark);
void write_close(struct writer *writer, char mark);

/* A member's name, which needs no escaping. It returns `writer`, so that a value can follow:
 * write_whole(write_name(writer, "id"), id). */
struct writer *write_name(struct writer *writer, const char *name);

void write_null(struct writer *writer);
void write_flag(struct writer *writer, bool flag);
void write_whole(struct writer *writer, uint64_t whole);

/* In digits that read back as the same number; null if it is not finite. */
void write_number(struct writer *writer, double number);

/* A string. Bytes that are not UTF-8 become U+FFFD. */
void write_text(struct writer *writer, const char *text);

/* The same for `size` bytes, which may hold a NUL and need not be terminated. */
void write_sized_text(struct writer *writer, const char *text, size_t size);

/* A literal: the symbol's name, after a '-' if it is negated. */
void write_literal(struct writer *writer, const char *name, bool negated);

/* A value that was read. */
void write_value(struct writer *writer, const struct json *value);

#endif
