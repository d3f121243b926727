/* Names that are percent-encoded, as in a URL. */
#ifndef SERVER_UTIL_PERCENT_H
#define SERVER_UTIL_PERCENT_H

#include <stdbool.h>
#include <stddef.h>

/* False for a bad escape, a NUL, bad UTF-8, or a name that is empty or does not fit. */
bool percent_decode(char *name, size_t room, const char *text);

#endif
