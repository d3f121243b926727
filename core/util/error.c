#include "core/util/error.h"

#include <stdbool.h>
#include <stdio.h>

/* Whether a character can start so: not too long a form, a surrogate or past U+10FFFF. */
static bool starts_character(unsigned char lead, unsigned char next)
{
    unsigned both = lead << 8 | next;
    return lead < 0x80 || (both >= 0xC280 && both < 0xE000) || (both >= 0xE0A0 && both < 0xEDA0) ||
           (both >= 0xEE80 && both < 0xF000) || (both >= 0xF090 && both < 0xF490);
}

/* The message's size cuts by bytes, and so does a precision in its format. It may also quote bytes
 * that never were UTF-8. */
static void drop_broken_characters(char *text)
{
    char *kept = text;
    while (*text) {
        unsigned char lead = (unsigned char)*text;
        size_t needed = 1 + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0), size = 1;
        while (size < needed && ((unsigned char)text[size] & 0xC0) == 0x80)
            size++;
        bool is_whole = size == needed && starts_character(lead, (unsigned char)text[1]);
        for (size_t i = 0; is_whole && i < size; i++)
            *kept++ = text[i];
        text += size;
    }
    *kept = '\0';
}

void error_set_list(struct error *error, enum error_kind kind, const char *format, va_list values)
{
    error->kind = kind;
    error->line = error->column = error->text = 0;
    vsnprintf(error->message, sizeof error->message, format, values);
    drop_broken_characters(error->message);
}

void error_set(struct error *error, enum error_kind kind, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    error_set_list(error, kind, format, values);
    va_end(values);
}
