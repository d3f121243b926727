/* What an inference engine feels: writes and labels beside ping, a cheap query beside hard ones,
 * the memory of a large base, and the cost of durability. Usage: latency ATMSD
 *
 * The network is made of chains of CHAIN symbols. Each symbol follows from the one before it and
 * one of its chain's assumptions, so every justification has two antecedents. */
#include "tests/bench/latency/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ASSUMPTIONS = 1000, CHAIN = 20, SMALL = 10000, LARGE = 1000000, SAMPLES = 3000, HOLES = 14 };

static double samples[5][SAMPLES];

static int compare_times(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double quantile(double *times, double fraction)
{
    qsort(times, SAMPLES, sizeof *times, compare_times);
    return times[(size_t)(fraction * (SAMPLES - 1))];
}

static void create(struct line *line, const char *kb, const char *durable)
{
    line_write(line, "kb.create", "\"kb\":\"%s\",\"durable\":%s", kb, durable);
    for (int i = 0; i < ASSUMPTIONS; i++)
        line_write(line, "assume", "\"kb\":\"%s\",\"assumptions\":[\"A%d\"]", kb, i);
    line_exchange(line);
}

/* Returns the justifications a second. */
static double grow(struct line *line, const char *kb, int size)
{
    for (int i = 0; i < size; i++) {
        int first = i / CHAIN * 7 % (ASSUMPTIONS - 8);
        line_write(line, "justify",
                   "\"kb\":\"%s\",\"antecedents\":[\"%c%d\",\"A%d\"],\"consequent\":\"n%d\"", kb,
                   i % CHAIN ? 'n' : 'A', i % CHAIN ? i - 1 : first, first + 1 + i % 7, i);
    }
    return size / line_exchange(line);
}

static double ping_rate(struct line *line)
{
    for (int i = 0; i < LARGE; i++)
        line_write(line, "ping", "%s", "");
    return LARGE / line_exchange(line);
}

/* A wrong reply ends the benchmark. */
static double time_reply(struct line *line, const char *expected)
{
    double seconds = line_exchange(line);
    if (!strstr(line->reply, expected)) {
        fprintf(stderr, "a reply without %s: %s", expected, line->reply);
        exit(1);
    }
    return seconds;
}

static double time_label(struct line *line, const char *kb, char letter, int number)
{
    line_write(line, "label", "\"kb\":\"%s\",\"goal\":\"%c%d\"", kb, letter, number);
    return time_reply(line, "\"count\":1,");
}

/* The new symbol rests on one anywhere in the base, whose label has seldom been asked for. */
static double time_step(struct line *line, const char *kb, int size, int number)
{
    line_write(line, "justify",
               "\"kb\":\"%s\",\"antecedents\":[\"n%ld\",\"A%d\"],\"consequent\":\"m%d\"", kb,
               number * 7919L % size, number % ASSUMPTIONS, number);
    double seconds = line_exchange(line);
    return seconds + time_label(line, kb, 'm', number);
}

static double time_verdict(struct line *line, int number)
{
    line_write(line, "entails",
               "\"kb\":\"large\",\"goal\":\"m%d\",\"environment\":[\"A1\"],\"witness\":false",
               number);
    return time_reply(line, "\"entailed\":false");
}

static void time_round_trips(struct line *line)
{
    for (int i = 0; i < SAMPLES; i++) {
        line_write(line, "ping", "%s", "");
        samples[0][i] = line_exchange(line);
        samples[2][i] = time_step(line, "small", SMALL, i);
        samples[3][i] = time_step(line, "large", LARGE, i);
        samples[1][i] = time_label(line, "large", 'm', i);
        samples[4][i] = time_verdict(line, i);
    }
    static const char *const names[] = {
        "ping", "a label already computed", "justify, then its label, at 10,000",
        "justify, then its label, at 1,000,000", "entails with no witness, at 1,000,000"};
    for (int i = 0; i < 5; i++)
        printf("%-44s %10.1f us %8.2f pings\n", names[i], 1e6 * quantile(samples[i], 0.5),
               quantile(samples[i], 0.5) / quantile(samples[0], 0.5));
}

/* More pigeons than holes: no solver of this kind finishes. */
static void add_pigeons(struct line *line)
{
    line_write(line, "kb.create", "\"kb\":\"hard\",\"durable\":false");
    for (int pigeon = 0; pigeon <= HOLES; pigeon++) {
        char clause[512], *at = clause;
        for (int hole = 0; hole < HOLES; hole++) {
            at += sprintf(at, "%s\"p%d.%d\"", hole ? "," : "", pigeon, hole);
            for (int other = 0; other < pigeon; other++)
                line_write(
                    line, "add",
                    "\"kb\":\"hard\",\"statements\":[{\"clause\":[\"-p%d.%d\",\"-p%d.%d\"]}]",
                    pigeon, hole, other, hole);
        }
        line_write(line, "add", "\"kb\":\"hard\",\"statements\":[{\"clause\":[%s]}]", clause);
    }
    line_exchange(line);
}

/* Each cheap query differs from the rest and has a `given`, so a worker must answer it. */
static void time_under_load(struct line *line)
{
    add_pigeons(line);
    create(line, "cheap", "false");
    grow(line, "cheap", 200);
    struct line *hard = line_open();
    for (int i = 0; i < 8; i++)
        line_write(hard, "consistent", "\"kb\":\"hard\"");
    line_send(hard);
    for (int i = 0; i < SAMPLES; i++) {
        line_write(line, "label", "\"kb\":\"cheap\",\"goal\":\"n%d\",\"given\":[\"x%d\"]", i % 200,
                   i);
        samples[0][i] = line_exchange(line);
    }
    line_close(hard);
    printf("%-44s %10.2f ms at 99%%, %.2f ms at the median\n", "a cheap query beside 8 hard ones",
           1e3 * quantile(samples[0], 0.99), 1e3 * quantile(samples[0], 0.5));
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: latency ATMSD\n", stderr);
        return 2;
    }
    daemon_start(argv[1]);
    struct line *line = line_open();
    create(line, "large", "false");
    size_t before = daemon_resident_bytes();
    double justify = grow(line, "large", LARGE);
    size_t bytes = daemon_resident_bytes() - before;
    double ping = ping_rate(line);
    create(line, "stored", "true");
    double durable = grow(line, "stored", LARGE);
    printf("%-44s %10.0f /s\n", "pipelined ping", ping);
    printf("%-44s %10.0f /s %8.2f of ping's rate\n", "pipelined justify", justify, justify / ping);
    printf("%-44s %10.0f /s %8.2f of that\n", "pipelined justify, durable", durable,
           durable / justify);
    printf("%-44s %10zu bytes\n", "memory for each of 1,000,000 justifications", bytes / LARGE);

    create(line, "small", "false");
    grow(line, "small", SMALL);
    time_round_trips(line);
    time_under_load(line);
    line_close(line);
    daemon_stop();
    printf("%-44s %10.2f s\n", "opening a store of 1,000,000", daemon_start(argv[1]));
    return 0;
}
