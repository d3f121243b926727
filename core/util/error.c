#include "core/util/error.h"

#include <stdio.h>

/* The message's size cuts by bytes, and so does a precision in its format. */
static void drop_cut_characters(char *text)
{
    char *kept = text;
    while (*text) {
        unsigned char lead = (unsigned char)*text;
        size_t needed = 1 + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0), size = 1;
        while (size < needed && ((unsigned char)text[size] & 0xC0) == 0x80)
            size++;
        for (size_t i = 0; size == needed && i < size; i++)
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
    drop_cut_characters(error->message);
}

void error_set(struct error *error, enum error_kind kind, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    error_set_list(error, kind, format, values);
    va_end(values);
}
