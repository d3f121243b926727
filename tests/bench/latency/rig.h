/* A daemon of the benchmark's own, and raw connections to it. Any fault ends the program. */
#ifndef TESTS_BENCH_LATENCY_RIG_H
#define TESTS_BENCH_LATENCY_RIG_H

#include <stddef.h>

double now(void);

/* Starts `program` with two workers, on the same scratch folder each time, and returns the seconds
 * until it answered. The folder goes when the benchmark ends. */
double daemon_start(const char *program);
void daemon_stop(void);
size_t daemon_resident_bytes(void);

struct line {
    int socket;
    char *requests; /* written, but not yet sent */
    size_t size, capacity, count;
    size_t answered;
    char reply[65536]; /* the last that came */
};

struct line *line_open(void);
void line_close(struct line *line);

/* Writes a request. `format` gives the members of its parameters. */
__attribute__((format(printf, 3, 4))) void line_write(struct line *line, const char *method,
                                                      const char *format, ...);

/* Sends what was written, without waiting. */
void line_send(struct line *line);

/* Sends what was written while it reads the replies, and returns the seconds that took. */
double line_exchange(struct line *line);

#endif
