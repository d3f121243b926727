/* A growing run of bytes, and the writing of JSON into it. Running out of memory sets `failed`
 * and makes later writes do nothing, so a caller checks once, at the end. */
#ifndef CLIENTS_C_TEXT_H
#define CLIENTS_C_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Zeroed, it is empty. The owner frees `at`. */
struct text {
    char *at;
    size_t size, capacity;
    bool failed;
};

/* Makes room for `more` bytes and a NUL after them. */
bool atms__text_reserve(struct text *text, size_t more);

static inline void text_add(struct text *text, const void *bytes, size_t size)
{
    if (text->capacity - text->size <= size && !atms__text_reserve(text, size))
        return;
    memcpy(text->at + text->size, bytes, size);
    text->size += size;
}

static inline void text_put(struct text *text, const char *string)
{
    text_add(text, string, strlen(string));
}

/* The bytes as a string, which lasts until the next change. NULL if memory ran out. */
char *atms__text_string(struct text *text);

/* Drops the first `size` bytes. */
void atms__text_shift(struct text *text, size_t size);

void atms__text_put_integer(struct text *text, uint64_t value);

/* A finite number, with a point whatever the locale. */
void atms__text_put_real(struct text *text, double value);

bool atms__text_is_utf8(const char *bytes, size_t size);

/* A JSON string. Returns false if the bytes are not UTF-8. */
bool atms__text_put_quoted(struct text *text, const char *bytes, size_t size);

#endif
