#include "core/util/error.h"

#include <stdio.h>

static void drop_last_character(char *text, size_t length)
{
    while (length && ((unsigned char)text[length - 1] & 0xC0) == 0x80)
        length--;
    text[length ? length - 1 : 0] = '\0';
}

void error_set_list(struct error *error, enum error_kind kind, const char *format, va_list values)
{
    error->kind = kind;
    error->line = error->column = 0;
    int length = vsnprintf(error->message, sizeof error->message, format, values);
    if (length >= (int)sizeof error->message)
        drop_last_character(error->message, sizeof error->message - 1);
}

void error_set(struct error *error, enum error_kind kind, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    error_set_list(error, kind, format, values);
    va_end(values);
}
