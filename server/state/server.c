#include "server/state/server.h"

const struct counters *server_counters(struct server *server)
{
    struct counters *counters = &server->counters;
    size_t running = workers_running(server->workers);
    counters->bases = server->kbs.size;
    counters->running = running;
    counters->queued = server->query_job_count > running ? server->query_job_count - running : 0;
    counters->memory_bytes = server->meter.used;
    counters->cache_bytes = server->cache.bytes;
    counters->uptime_seconds = budget_now() - server->started;
    return counters;
}
