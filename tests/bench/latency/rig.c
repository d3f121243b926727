#include "tests/bench/latency/rig.h"

#include <errno.h>
#include <ftw.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* Not under /tmp, which may lie in memory and would then make a sync look free. */
static char folder[] = "/var/tmp/atms-bench-XXXXXX";
static struct sockaddr_un address = {.sun_family = AF_UNIX};
static pid_t daemon_id;

static _Noreturn void fail(const char *what, const char *why)
{
    fprintf(stderr, "%s: %.300s\n", what, why);
    exit(1);
}

double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void daemon_stop(void)
{
    if (daemon_id > 0 && !kill(daemon_id, SIGTERM))
        waitpid(daemon_id, NULL, 0);
    daemon_id = 0;
}

static int remove_file(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void clean_up(void)
{
    daemon_stop();
    nftw(folder, remove_file, 8, FTW_DEPTH | FTW_PHYS);
}

static int try_to_connect(void)
{
    int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (descriptor < 0)
        fail("socket", strerror(errno));
    if (!connect(descriptor, (const struct sockaddr *)&address, sizeof address))
        return descriptor;
    close(descriptor);
    return -1;
}

double daemon_start(const char *program)
{
    if (!*address.sun_path) {
        if (!mkdtemp(folder) || atexit(clean_up))
            fail(folder, strerror(errno));
        snprintf(address.sun_path, sizeof address.sun_path, "%s/socket", folder);
    }
    double start = now();
    if (!(daemon_id = fork())) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        execl(program, program, "--socket", address.sun_path, "--state-dir", folder, "--workers",
              "2", "--log-level", "error", NULL);
        _exit(127);
    }
    int descriptor;
    while ((descriptor = try_to_connect()) < 0) {
        if (waitpid(daemon_id, NULL, WNOHANG))
            fail(program, "it did not start");
        usleep(500);
    }
    close(descriptor);
    return now() - start;
}

size_t daemon_resident_bytes(void)
{
    char text[128];
    snprintf(text, sizeof text, "/proc/%d/statm", daemon_id);
    FILE *file = fopen(text, "r");
    if (!file || !fgets(text, sizeof text, file))
        fail("statm", strerror(errno));
    fclose(file);
    return strtoul(text + strcspn(text, " "), NULL, 10) * (size_t)sysconf(_SC_PAGESIZE);
}

struct line *line_open(void)
{
    struct line *line = calloc(1, sizeof *line);
    if (!line || (line->socket = try_to_connect()) < 0)
        fail("connect", strerror(errno));
    return line;
}

void line_close(struct line *line)
{
    close(line->socket);
    free(line->requests);
    free(line);
}

void line_write(struct line *line, const char *method, const char *format, ...)
{
    enum { LONGEST_REQUEST = 1024 };
    if (line->size + LONGEST_REQUEST > line->capacity) {
        line->capacity = 2 * line->capacity + LONGEST_REQUEST;
        char *requests = realloc(line->requests, line->capacity);
        if (!requests)
            fail("realloc", strerror(errno));
        line->requests = requests;
    }
    char *at = line->requests + line->size;
    at += sprintf(at, "{\"jsonrpc\":\"2.0\",\"id\":%zu,\"method\":\"%s\",\"params\":{",
                  ++line->count, method);
    va_list values;
    va_start(values, format);
    at += vsprintf(at, format, values);
    va_end(values);
    line->size = (size_t)(stpcpy(at, "}}\n") - line->requests);
}

void line_send(struct line *line)
{
    if (send(line->socket, line->requests, line->size, MSG_NOSIGNAL) != (ssize_t)line->size)
        fail("send", strerror(errno));
    line->size = 0;
}

static void receive(struct line *line)
{
    ssize_t size = read(line->socket, line->reply, sizeof line->reply - 1);
    if (size <= 0)
        fail("read", "the daemon hung up");
    line->reply[size] = '\0';
    if (strstr(line->reply, "\"error\":"))
        fail("a request failed", strstr(line->reply, "\"error\":"));
    for (const char *at = line->reply; (at = strchr(at, '\n')); at++)
        line->answered++;
}

double line_exchange(struct line *line)
{
    double start = now();
    for (size_t sent = 0; sent < line->size;) {
        ssize_t size = send(line->socket, line->requests + sent, line->size - sent,
                            MSG_NOSIGNAL | MSG_DONTWAIT);
        if (size < 0 && errno != EAGAIN)
            fail("send", strerror(errno));
        sent += size > 0 ? (size_t)size : 0;
        struct pollfd ready = {line->socket, POLLIN | POLLOUT, 0};
        if (sent < line->size && poll(&ready, 1, -1) > 0 && (ready.revents & POLLIN))
            receive(line);
    }
    line->size = 0;
    while (line->answered < line->count)
        receive(line);
    return now() - start;
}
