/* The log: one line for each event, on standard error. Safe from any thread.
 * The whole message is escaped, so users' text can be passed as it is and never forges a line or
 * steers a terminal. A long message is cut. Never pass a token. */
#ifndef SERVER_UTIL_LOG_H
#define SERVER_UTIL_LOG_H

#include <stddef.h>

enum log_level { LOG_LEVEL_ERROR, LOG_LEVEL_WARNING, LOG_LEVEL_INFO, LOG_LEVEL_DEBUG };

/* Drops what is less urgent than `level`. The level at the start is info. */
void log_set_level(enum log_level level);

const char *log_level_name(enum log_level level);

__attribute__((format(printf, 2, 3))) void log_write(enum log_level level, const char *format, ...);

#define log_error(...) log_write(LOG_LEVEL_ERROR, __VA_ARGS__)
#define log_warning(...) log_write(LOG_LEVEL_WARNING, __VA_ARGS__)
#define log_info(...) log_write(LOG_LEVEL_INFO, __VA_ARGS__)
#define log_debug(...) log_write(LOG_LEVEL_DEBUG, __VA_ARGS__)

/* Copies `text` with \xNN for each byte of a control character, a direction mark or bad UTF-8, and
 * \\ for a backslash. What does not fit in `size` bytes (4 or more) becomes "...". Returns the
 * length written, without the NUL. */
size_t log_escape(char *to, size_t size, const char *text);

#endif
