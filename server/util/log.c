#include "server/util/log.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const struct {
    const char *name;
    int priority; /* syslog's */
} levels[] = {
    [LOG_LEVEL_ERROR] = {"error", 3},
    [LOG_LEVEL_WARNING] = {"warning", 4},
    [LOG_LEVEL_INFO] = {"info", 6},
    [LOG_LEVEL_DEBUG] = {"debug", 7},
};

static _Atomic enum log_level least_urgent = LOG_LEVEL_INFO;

void log_set_level(enum log_level level)
{
    least_urgent = level;
}

const char *log_level_name(enum log_level level)
{
    return levels[level].name;
}

/* Controls, line separators, and the marks that reorder text on a screen. */
static bool steers_display(uint32_t point)
{
    return point < 0x20 || (point >= 0x7f && point < 0xa0) || point == 0x61c || point == 0x200e ||
           point == 0x200f || (point >= 0x2028 && point <= 0x202e) ||
           (point >= 0x2066 && point <= 0x2069);
}

/* The length of the character at `text` if it can be shown as it is, or else 0. */
static size_t harmless_length(const unsigned char *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*text < 0x80)
        return !steers_display(*text);
    if (*text < 0xc0 || *text > 0xf4)
        return 0;
    size_t length = *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
    uint32_t point = *text & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        point = point << 6 | (text[i] & 0x3fU);
    }
    bool valid = point >= least[length] && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
    return valid && !steers_display(point) ? length : 0;
}

size_t log_escape(char *to, size_t size, const char *text)
{
    size_t used = 0, dots_at = 0;
    while (*text) {
        char piece[8];
        size_t taken = harmless_length((const unsigned char *)text), length;
        if (*text == '\\')
            length = (size_t)snprintf(piece, sizeof piece, "\\\\");
        else if (!taken)
            length = (size_t)snprintf(piece, sizeof piece, "\\x%02x", (unsigned char)*text);
        else
            memcpy(piece, text, length = taken);
        if (used + length >= size) {
            memcpy(to + dots_at, "...", 4);
            return dots_at + 3;
        }
        memcpy(to + used, piece, length);
        used += length;
        if (used + 4 <= size)
            dots_at = used;
        text += taken ? taken : 1;
    }
    to[used] = '\0';
    return used;
}

static bool goes_to_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    char ours[48];
    snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return strcmp(stream, ours) == 0;
}

/* The journal stamps the time itself, and reads the level from a prefix. */
static size_t write_prefix(char *line, size_t size, enum log_level level)
{
    if (goes_to_journal())
        return (size_t)snprintf(line, size, "<%d>", levels[level].priority);
    struct timespec now;
    struct tm utc;
    clock_gettime(CLOCK_REALTIME, &now);
    size_t used = strftime(line, size, "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &utc));
    return used + (size_t)snprintf(line + used, size - used, ".%03ldZ %s: ", now.tv_nsec / 1000000,
                                   levels[level].name);
}

void log_write(enum log_level level, const char *format, ...)
{
    if (level > least_urgent)
        return;
    int callers_errno = errno;
    /* One write of at most PIPE_BUF bytes never interleaves with another thread's. */
    char message[PIPE_BUF], line[PIPE_BUF];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    size_t used = write_prefix(line, sizeof line, level);
    used += log_escape(line + used, sizeof line - used, message);
    line[used++] = '\n';
    while (write(STDERR_FILENO, line, used) < 0 && errno == EINTR)
        continue;
    errno = callers_errno;
}
