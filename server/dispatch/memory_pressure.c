#include "server/dispatch/memory_pressure.h"

#include "server/bases/commit.h"
#include "server/cluster/cluster.h"
#include "server/dispatch/dispatch.h"
#include "server/settings/machine_memory.h"
#include "server/state/client.h"

#include <stdlib.h>

enum { RESERVE_BYTES = 16 << 20 };

#define SECONDS_BETWEEN_RELIEFS 0.5
#define SECONDS_OF_NOT_READING 2.0

void pressure_set_limit(struct server *server)
{
    server->meter.limit = server->settings.max_memory;
    server->meter.ceiling = machine_memory() / 100 * 95;
}

size_t pressure_overdraft_to_read(const struct server *server)
{
    return server->meter.limit / 2;
}

void pressure_mind_reserve(struct server *server)
{
    struct meter *meter = &server->meter;
    if (server->reserve && !atomic_load_explicit(&meter->was_refused, memory_order_relaxed))
        return;
    meter->was_refused = false;
    bool had_reserve = server->reserve;
    free(server->reserve);
    /* It is taken again only with room to spare, or the next request would find none. */
    void *room = malloc(2 * (size_t)RESERVE_BYTES);
    server->reserve = room ? malloc(RESERVE_BYTES) : NULL;
    free(room);
    if (server->reserve)
        meter->limit = server->settings.max_memory;
    else if (had_reserve && meter->used < meter->limit)
        meter->limit = meter->used + 1;
}

bool pressure_is_high(const struct server *server)
{
    return meter_is_short(&server->meter);
}

bool pressure_evict(struct server *server)
{
    size_t before = server->meter.used;
    cache_shrink(&server->cache, 0);
    /* If that is not enough for a call, it comes here again only once. */
    for (bool must = server->meter.used == before;
         server->cluster && (must || pressure_is_high(server)) && cluster_shed(server, true);
         must = false)
        continue;
    return server->meter.used < before;
}

static void hang_up_if_hoarding(struct client *client, double now)
{
    /* HTTP has a time limit of its own. */
    if (client->is_one_shot || client->outbox.size <= client->server->settings.max_output)
        return;
    if (client->stalled_since == 0)
        client->stalled_since = now;
    if (now - client->stalled_since < SECONDS_OF_NOT_READING)
        return;
    log_warning("memory is short: dropping a client that leaves %zu bytes unread (settings "
                "max_output and max_memory)",
                client->outbox.size);
    client->must_go = true;
    dispatch_hang_up(client);
}

static void compact(void *job)
{
    struct compaction *compaction = job;
    compaction->is_done = base_compact(compaction->kb->base);
}

static void finish_compacting(struct job *job)
{
    struct compaction *compaction = (struct compaction *)job;
    struct error error;
    if (commit_take_back(compaction->kb, &error) && compaction->is_done)
        kb_written(compaction->kb);
    compaction->kb = NULL;
}

/* For the bases that no write will come to. One at a time, since each needs room for a copy. */
static void compact_a_base(struct server *server)
{
    array_each (listed, &server->kbs) {
        struct kb *kb = listed->item;
        if (server->compaction.kb || server->is_stopping)
            return;
        if (kb->fate != KB_READY || kb->lent || !base_compaction_due(kb->base))
            continue;
        server->compaction = (struct compaction){
            .job = {.work = compact, .done = finish_compacting, .is_chore = true}, .kb = kb};
        commit_lend(kb);
        workers_submit(server->workers, &server->compaction.job);
    }
}

void pressure_relieve(struct server *server)
{
    double now = budget_now();
    if (!pressure_is_high(server) || now - server->relieved_at < SECONDS_BETWEEN_RELIEFS)
        return;
    server->relieved_at = now;
    pressure_evict(server);
    if (!pressure_is_high(server))
        return;
    compact_a_base(server);
    list_each (link, &server->clients)
        hang_up_if_hoarding(list_item(link, struct client, link), now);
}
