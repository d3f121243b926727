/* libatms beside a raw socket. The raw client is the least that any could do: its requests are
 * written out before the clock starts, and of the replies it only counts the line ends. */
#include "clients/c/atms.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

enum { PIPELINED = 100000, IN_TURN = 3000, ROUNDS = 7 };

struct workload {
    const char *title;
    bool justifies, pipelined;
};

static char names[PIPELINED + 2][12];

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void require(bool condition, const char *what)
{
    if (condition)
        return;
    fprintf(stderr, "bench: %s\n", what);
    exit(1);
}

static void check(atms *client)
{
    require(!atms_error(client), atms_error(client) ? atms_error(client)->message : "");
}

static char *write_requests(struct workload workload, int count, size_t *size)
{
    char *text;
    FILE *out = open_memstream(&text, size);
    require(out, "out of memory");
    for (int i = 0; i < count; i++) {
        fprintf(out, "{\"jsonrpc\":\"2.0\",\"id\":%d,\"method\":\"%s\",\"params\":{", i + 1,
                workload.justifies ? "justify" : "ping");
        if (workload.justifies)
            fprintf(out, "\"antecedents\":[\"%s\",\"%s\"],\"consequent\":\"%s\",", names[i],
                    names[i + 1], names[i + 2]);
        fputs("\"kb\":\"bench\"}}\n", out);
    }
    fclose(out);
    return text;
}

static void exchange(int fd, const char *at, const char *end, int replies)
{
    static char input[1 << 16];
    while (replies) {
        ssize_t size = at < end ? send(fd, at, end - at, MSG_DONTWAIT) : 0;
        at += size > 0 ? size : 0;
        struct pollfd ready = {fd, POLLIN | POLLOUT, 0};
        if (at < end && (poll(&ready, 1, -1) < 0 || !(ready.revents & ~POLLOUT)))
            continue;
        require((size = read(fd, input, sizeof input)) > 0, "the daemon hung up");
        for (char *line = input; (line = memchr(line, '\n', input + size - line)); line++)
            replies--;
    }
}

static double time_raw(const char *path, struct workload workload, int count)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
    int fd = socket(AF_UNIX, SOCK_STREAM, 0);
    require(!connect(fd, (struct sockaddr *)&address, sizeof address), "cannot connect");
    size_t size;
    char *text = write_requests(workload, count, &size);
    double start = now();
    if (workload.pipelined)
        exchange(fd, text, text + size, count);
    for (char *line = text, *end; !workload.pipelined && (end = strchr(line, '\n')); line = end + 1)
        exchange(fd, line, end + 1, 1);
    double seconds = now() - start;
    free(text);
    close(fd);
    return seconds;
}

static double time_library(atms *client, struct workload workload, int count)
{
    double start = now();
    if (workload.pipelined && workload.justifies)
        atms_pipeline_begin(client);
    for (int i = 0; i < count; i++) {
        if (workload.justifies)
            atms_justify(client, ATMS_LIST(names[i], names[i + 1]), names[i + 2], NULL);
        else if (workload.pipelined)
            atms_send(client, "ping", NULL, NULL, NULL);
        else
            atms_free(atms_call(client, "ping", NULL));
    }
    if (workload.pipelined && workload.justifies)
        atms_pipeline_end(client);
    else if (workload.pipelined)
        atms_wait(client, 0);
    check(client);
    return now() - start;
}

static int compare_times(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static void compare(atms *client, struct workload workload)
{
    int count = workload.pipelined ? PIPELINED : IN_TURN;
    double times[2][ROUNDS];
    for (int round = 0; round < 2 * ROUNDS; round++) {
        atms_create(client, "bench", false);
        check(client);
        times[round % 2][round / 2] = round % 2 ? time_library(client, workload, count)
                                                : time_raw(atms_address(client), workload, count);
        atms_drop(client, "bench");
    }
    qsort(times[0], ROUNDS, sizeof(double), compare_times);
    qsort(times[1], ROUNDS, sizeof(double), compare_times);
    double raw = count / times[0][ROUNDS / 2], library = count / times[1][ROUNDS / 2];
    printf("%-22s %12.0f %12.0f %7.0f%%\n", workload.title, raw, library, 100 * library / raw);
    fflush(stdout);
}

int main(int count, char **arguments)
{
    require(count == 2, "usage: client SOCKET");
    atms *client = atms_connect(arguments[1], NULL);
    for (int tries = 0; atms_error(client) && tries < 1000; tries++) {
        atms_close(client);
        poll(NULL, 0, 10);
        client = atms_connect(arguments[1], NULL);
    }
    atms_use(client, "bench");
    check(client);
    for (int i = 0; i < PIPELINED + 2; i++)
        snprintf(names[i], sizeof *names, "n%d", i);
    printf("%-22s %12s %12s %8s\n", "requests a second", "raw socket", "libatms", "ratio");
    compare(client, (struct workload){"pipelined justify", true, true});
    compare(client, (struct workload){"pipelined ping", false, true});
    compare(client, (struct workload){"justify, one by one", true, false});
    compare(client, (struct workload){"ping, one by one", false, false});
    atms_close(client);
    return 0;
}
