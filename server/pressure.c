#include "server/pressure.h"

#include "server/client.h"
#include "server/kb.h"

#define SECONDS_BETWEEN_RELIEFS 0.5
#define SECONDS_OF_NOT_READING 2.0

bool pressure_is_high(const struct server *server)
{
    return atomic_load_explicit(&server->meter.used, memory_order_relaxed) >
           server->settings.max_memory / 4 * 3;
}

bool pressure_evict(struct server *server)
{
    size_t before = server->meter.used;
    cache_shrink(&server->cache, 0);
    array_each (listed, &server->kbs)
        kb_evict(listed->item);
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
    client_hang_up(client);
}

void pressure_relieve(struct server *server)
{
    double now = budget_now();
    if (!pressure_is_high(server) || now - server->relieved_at < SECONDS_BETWEEN_RELIEFS)
        return;
    server->relieved_at = now;
    pressure_evict(server);
    if (pressure_is_high(server))
        list_each (link, &server->clients)
            hang_up_if_hoarding(list_item(link, struct client, link), now);
}
