/* What went wrong, in words fit for a user. */
#ifndef CORE_UTIL_ERROR_H
#define CORE_UTIL_ERROR_H

#include <stdarg.h>
#include <stddef.h>

enum error_kind {
    ERROR_NONE,
    ERROR_PARSE,   /* a line that is not JSON */
    ERROR_REQUEST, /* JSON that is not a request */
    ERROR_METHOD,
    ERROR_PARAMS,
    ERROR_INTERNAL,
    ERROR_NOT_FOUND,
    ERROR_EXISTS,
    ERROR_UNAUTHORIZED,
    ERROR_TOO_LARGE,
    ERROR_SYNTAX,
    ERROR_TIMEOUT,
    ERROR_CANCELLED,
    ERROR_STORAGE,
    ERROR_CONFLICT,
    ERROR_EXHAUSTED,
    ERROR_UNSUPPORTED,
};

struct error {
    enum error_kind kind;
    size_t line, column; /* from 1, columns in characters; 0 when the fault has no place */
    size_t text;         /* from 1, which of several texts the place is in; or 0 */
    char message[1280];  /* room for the longest symbol and a sentence */
};

/* Fills `error`, with no place. Text that is cut short loses only whole characters. */
__attribute__((format(printf, 3, 4))) void error_set(struct error *error, enum error_kind kind,
                                                     const char *format, ...);
void error_set_list(struct error *error, enum error_kind kind, const char *format, va_list values);

#endif
