#include "server/http/metrics.h"

#include "protocol/errors.h"

#include <inttypes.h>
#include <uv.h>

static void print_heading(FILE *to, const char *name, const char *type, const char *help)
{
    fprintf(to, "# HELP atmsd_%s %s\n# TYPE atmsd_%s %s\n", name, help, name, type);
}

/* Labels are names from our own tables, never users' text, so they need no escaping. */
static void print_labelled(FILE *to, const char *name, const char *label, const char *text,
                           uint64_t value)
{
    fprintf(to, "atmsd_%s{%s=\"%s\"} %" PRIu64 "\n", name, label, text, value);
}

static void print_requests(FILE *to, const struct counters *counters)
{
    print_heading(to, "requests_total", "counter", "Calls, by method.");
    for (size_t i = 0; methods[i].name; i++)
        print_labelled(to, "requests_total", "method", methods[i].name, counters->requests[i]);
    print_heading(to, "errors_total", "counter", "Calls that failed, by kind of error.");
    for (enum error_kind kind = ERROR_NONE + 1; (int)kind < ERROR_KINDS; kind++)
        print_labelled(to, "errors_total", "kind", error_kind_name(kind), counters->errors[kind]);
}

static void print_latency(FILE *to, const struct counters *counters)
{
    print_heading(to, "request_duration_seconds", "histogram", "Time from a call to its reply.");
    uint64_t so_far = 0;
    for (size_t i = 0; i <= LATENCY_BOUNDS; i++) {
        char bound[32] = "+Inf";
        if (i < LATENCY_BOUNDS)
            snprintf(bound, sizeof bound, "%g", latency_bounds[i]);
        so_far += counters->latency[i];
        print_labelled(to, "request_duration_seconds_bucket", "le", bound, so_far);
    }
    fprintf(to, "atmsd_request_duration_seconds_sum %.6f\n", counters->latency_seconds);
    fprintf(to, "atmsd_request_duration_seconds_count %" PRIu64 "\n", so_far);
}

static void print_limits(FILE *to, const struct settings *settings)
{
    print_heading(to, "limit", "gauge", "Each limit in force, in the unit of its setting.");
    const char *name;
    uint64_t value;
    for (size_t i = 0; settings_limit(settings, i, &name, &value); i++)
        print_labelled(to, "limit", "setting", name, value);
}

void metrics_print(FILE *to, const struct counters *counters, const struct settings *settings,
                   uint64_t http_refusals)
{
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    const struct {
        const char *name, *type;
        uint64_t value;
        const char *help;
    } rows[] = {
        {"http_refusals_total", "counter", http_refusals, "HTTP requests given a 4xx or 5xx."},
        {"cache_hits_total", "counter", counters->cache_hits, "Queries served by a kept answer."},
        {"cache_misses_total", "counter", counters->cache_misses, "Queries that were computed."},
        {"commits_total", "counter", counters->commits, "Groups of writes that were stored."},
        {"commit_failures_total", "counter", counters->failed_commits, "Groups that were not."},
        {"base_loads_total", "counter", counters->loads, "Bases loaded from a shared store."},
        {"base_releases_total", "counter", counters->releases, "Bases let go of again."},
        {"relayed_total", "counter", counters->relayed, "Calls passed on to another daemon."},
        {"queries_running", "gauge", counters->running, "Queries that have a worker."},
        {"queries_queued", "gauge", counters->queued, "Queries that wait for a worker."},
        {"workers", "gauge", settings->workers, "The workers setting."},
        {"connections", "gauge", counters->connections, "Open sockets, and HTTP calls in hand."},
        {"bases", "gauge", counters->bases, "Bases."},
        {"sessions", "gauge", counters->sessions, "Sessions."},
        {"watches", "gauge", counters->watches, "Watches."},
        {"memory_bytes", "gauge", counters->memory_bytes, "Memory that counts toward max_memory."},
        {"cache_bytes", "gauge", counters->cache_bytes, "Memory in kept answers."},
        {"resident_memory_bytes", "gauge", resident, "Memory that the process occupies."},
        {"uptime_seconds", "gauge", (uint64_t)counters->uptime_seconds, "Time since the start."},
    };
    print_requests(to, counters);
    print_latency(to, counters);
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        print_heading(to, rows[i].name, rows[i].type, rows[i].help);
        fprintf(to, "atmsd_%s %" PRIu64 "\n", rows[i].name, rows[i].value);
    }
    print_limits(to, settings);
    print_heading(to, "build_info", "gauge", "Always 1; the label has the version.");
    print_labelled(to, "build_info", "version", ATMS_VERSION, 1);
}
