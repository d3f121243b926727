#include "clients/c/text.h"

#include <stdio.h>
#include <stdlib.h>

bool atms__text_reserve(struct text *text, size_t more)
{
    if (text->capacity - text->size > more)
        return true;
    size_t capacity = 2 * text->capacity + more + 256;
    char *at = text->failed || more > SIZE_MAX / 4 ? NULL : realloc(text->at, capacity);
    if (!at) {
        text->failed = true;
        return false;
    }
    text->at = at;
    text->capacity = capacity;
    return true;
}

char *atms__text_string(struct text *text)
{
    if (text->failed || !atms__text_reserve(text, 0))
        return NULL;
    text->at[text->size] = '\0';
    return text->at;
}

void atms__text_shift(struct text *text, size_t size)
{
    text->size -= size;
    if (size && text->size)
        memmove(text->at, text->at + size, text->size);
}

void atms__text_put_integer(struct text *text, uint64_t value)
{
    char digits[20];
    size_t first = sizeof digits;
    do
        digits[--first] = (char)('0' + value % 10);
    while (value /= 10);
    text_add(text, digits + first, sizeof digits - first);
}

void atms__text_put_real(struct text *text, double value)
{
    char digits[48];
    snprintf(digits, sizeof digits, "%.17g", value);
    const char *const neutral = "0123456789+-e";
    size_t whole = strspn(digits, neutral);
    text_add(text, digits, whole);
    if (digits[whole]) {
        text_put(text, ".");
        text_put(text, digits + whole + strcspn(digits + whole, neutral));
    }
}

/* The length of the multi-byte character at `at`, or 0 if it is not well formed. */
static size_t character_length(const unsigned char *at, size_t left)
{
    size_t length = at[0] < 0xc2 ? 0 : at[0] < 0xe0 ? 2 : at[0] < 0xf0 ? 3 : at[0] < 0xf5 ? 4 : 0;
    if (!length || length > left)
        return 0;
    unsigned lowest = at[0] == 0xe0 ? 0xa0 : at[0] == 0xf0 ? 0x90 : 0x80;
    unsigned highest = at[0] == 0xed ? 0x9f : at[0] == 0xf4 ? 0x8f : 0xbf;
    if (at[1] < lowest || at[1] > highest)
        return 0;
    for (size_t i = 2; i < length; i++)
        if ((at[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

bool atms__text_is_utf8(const char *bytes, size_t size)
{
    const unsigned char *at = (const unsigned char *)bytes;
    for (size_t i = 0, length; i < size; i += length)
        if (!(length = at[i] < 0x80 ? 1 : character_length(at + i, size - i)))
            return false;
    return true;
}

static void put_escape(struct text *text, unsigned char byte)
{
    char escape[8] = {'\\', byte == '\n' ? 'n' : (char)byte};
    if (byte < ' ' && byte != '\n')
        snprintf(escape, sizeof escape, "\\u%04x", byte);
    text_put(text, escape);
}

bool atms__text_put_quoted(struct text *text, const char *bytes, size_t size)
{
    const unsigned char *at = (const unsigned char *)bytes, *end = at + size, *run = at;
    text_put(text, "\"");
    while (at < end) {
        if (*at >= 0x80) {
            size_t length = character_length(at, end - at);
            if (!length)
                return false;
            at += length;
        } else if (*at >= ' ' && *at != '"' && *at != '\\') {
            at++;
        } else {
            text_add(text, run, at - run);
            put_escape(text, *at);
            run = ++at;
        }
    }
    text_add(text, run, at - run);
    text_put(text, "\"");
    return true;
}
