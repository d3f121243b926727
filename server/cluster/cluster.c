/* Joining the cluster, and holding bases and letting them go. */
#include "server/cluster/lookup.h"
#include "server/cluster/relay.h"

#include <errno.h>
#include <netinet/in.h>
#include <sys/random.h>
#include <unistd.h>

enum { TICK_MS = 100 };

/* How long a base that was just loaded is kept for the call that asked for it. */
#define SECONDS_FOR_FIRST_USE 1.0

static bool is_settled(const struct kb *kb)
{
    return kb->fate == KB_READY && !kb->lent && !kb_is_unsettled(kb);
}

/* Whether some client would lose a watch, or the parts of a load, if the base went. */
static bool is_in_use(const struct kb *kb)
{
    if (derived_is_watched(&kb->derived))
        return true;
    list_each (link, &kb->server->clients) {
        const char *name = list_item(link, struct client, link)->parts.kb;
        if (name && !strcmp(name, kb->name))
            return true;
    }
    return false;
}

/* If the claim cannot be given up, calls still come here, and the base is loaded again. */
static void let_go(struct kb *kb)
{
    struct error reason;
    error_set(&reason, ERROR_STORAGE, "the base \"%s\" has left this daemon", kb->name);
    log_debug("%s", reason.message);
    kb->server->counters.releases++;
    lookup_release(kb->server->cluster, kb->name, &kb->claim);
    kb_end(kb, &reason);
}

bool cluster_shed(struct server *server, bool spares_last_used)
{
    struct link *by_use = &server->cluster->by_use;
    list_each (link, by_use) {
        struct kb *kb = list_item(link, struct kb, by_use);
        bool is_awaited = kb->loaded_at > 0 && budget_now() - kb->loaded_at < SECONDS_FOR_FIRST_USE;
        bool is_spared = spares_last_used && link == by_use->previous;
        if (kb->is_durable && !is_spared && !is_awaited && is_settled(kb) && !is_in_use(kb)) {
            let_go(kb);
            return true;
        }
    }
    return false;
}

void cluster_shed_while_short(struct server *server)
{
    while (meter_is_short(&server->meter) && cluster_shed(server, true))
        continue;
}

static bool is_doubtful(const struct kb *kb, int64_t daemon)
{
    return kb->claim.is_lost || kb->claim.daemon != daemon;
}

/* A durable base is loaded again if it is wanted. Any other is only here, so its claim is looked
 * into. True if the base has gone. */
static bool resolve_doubt(struct kb *kb, int64_t daemon)
{
    if (!is_settled(kb))
        return false;
    if (!kb->is_durable && !kb->claim.is_lost) {
        lookup_reclaim(kb->server->cluster, kb->name, &kb->claim, daemon);
        return false;
    }
    let_go(kb);
    return true;
}

bool cluster_sweep(struct server *server, int64_t daemon)
{
    struct cluster *cluster = server->cluster;
    if (cluster->swept_daemon == daemon &&
        cluster->swept_failures == server->counters.failed_commits)
        return true;
    bool is_clean = true;
    for (size_t i = server->kbs.size; i--;) {
        struct kb *kb = server->kbs.at[i].item;
        if (is_doubtful(kb, daemon) && !resolve_doubt(kb, daemon))
            is_clean = false;
    }
    if (is_clean) {
        cluster->swept_daemon = daemon;
        cluster->swept_failures = server->counters.failed_commits;
    }
    return is_clean;
}

/* A base follows its calls once all of them, for a good while, have come through other daemons. So
 * clients that disagree leave it where it is. It does not go to a daemon that it would crowd. */
static bool should_move(struct kb *kb, const struct seeker *seeker)
{
    if (!seeker->is_peer ||
        (kb->fate == KB_READY && !kb->lent && base_bytes(kb->base) > seeker->peer_memory / 2)) {
        kb->relayed_since = 0;
        return false;
    }
    double now = budget_now();
    if (kb->relayed_since == 0)
        kb->relayed_since = now;
    return kb->is_durable &&
           1e3 * (now - kb->relayed_since) > (double)kb->server->settings.move_after_ms &&
           !is_in_use(kb);
}

enum location cluster_locate(struct server *server, const char *name, const struct seeker *seeker,
                             const struct contact **owner)
{
    struct kb *kb = directory_find(&server->kbs, name);
    if (!kb)
        return lookup_locate(server->cluster, name, seeker, owner);
    if (is_doubtful(kb, seeker->daemon))
        return resolve_doubt(kb, seeker->daemon)
                   ? lookup_locate(server->cluster, name, seeker, owner)
                   : LOCATION_UNKNOWN;
    if (should_move(kb, seeker)) {
        if (is_settled(kb))
            let_go(kb);
        return LOCATION_UNKNOWN;
    }
    kb->loaded_at = 0;
    list_remove(&kb->by_use);
    list_add(&server->cluster->by_use, &kb->by_use);
    return LOCATION_HERE;
}

int64_t cluster_require_lease(struct server *server)
{
    struct lease lease = shared_lease(server->store);
    if (lease.seconds_left > 0)
        return lease.daemon;
    if (!lease.is_failing)
        return 0;
    struct error cause;
    shared_lease_failure(server->store, &cause);
    budget_fail(&server->budget, ERROR_STORAGE,
                "the call was not made, since the database is away and another daemon may have the "
                "base by now: %s",
                cause.message);
}

/* A daemon that is cut off cannot learn that its bases have moved, and watches must not just fall
 * silent. */
static void end_watched_bases(struct server *server)
{
    for (size_t i = server->kbs.size; i--;) {
        struct kb *kb = server->kbs.at[i].item;
        if (kb->is_durable && is_settled(kb) && derived_is_watched(&kb->derived))
            let_go(kb);
    }
}

static void tick(uv_timer_t *timer)
{
    struct server *server = timer->loop->data;
    struct lease lease = shared_lease(server->store);
    bool is_cut_off = lease.is_failing && -lease.seconds_left > server->cluster->lease_seconds;
    if (lease.seconds_left > 0 && !server->is_stopping)
        cluster_sweep(server, lease.daemon);
    if (is_cut_off)
        end_watched_bases(server);
    lookups_expire(server->cluster);
    relays_expire(server->cluster, is_cut_off);
    clients_wake_waiting(server);
}

bool cluster_admits(const struct server *server, const char *token, size_t size)
{
    const char *secret = server->cluster->own.secret;
    if (size != strlen(secret))
        return false;
    /* Volatile, or the compiler would be free to stop at the first difference. */
    volatile unsigned difference = 0;
    for (size_t i = 0; i < size; i++)
        difference |= (unsigned char)(token[i] ^ secret[i]);
    return !difference;
}

/* By default, any free port on the address that the database sees, which the others most likely can
 * reach too. */
static struct sockaddr_storage choose_address(struct server *server)
{
    struct sockaddr_storage address = server->settings.peer.address;
    struct sockaddr_in *four = (struct sockaddr_in *)&address;
    if (*server->settings.peer.text)
        return address;
    if (!shared_own_address(server->store, &address))
        *four = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    else if (address.ss_family == AF_INET)
        four->sin_port = 0;
    else
        ((struct sockaddr_in6 *)&address)->sin6_port = 0;
    return address;
}

static int listen_for_peers(struct server *server, struct contact *own)
{
    struct sockaddr_storage storage = choose_address(server);
    struct sockaddr *address = (struct sockaddr *)&storage;
    socklen_t size =
        storage.ss_family == AF_INET ? sizeof(struct sockaddr_in) : sizeof(struct sockaddr_in6);
    int listener = socket(storage.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    bool is_open = listener >= 0 &&
                   !setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) &&
                   !bind(listener, address, size) && !listen(listener, SOMAXCONN) &&
                   !getsockname(listener, address, &size);
    int cause = errno;
    endpoint_format(address, own->address, sizeof own->address);
    if (is_open)
        return listener;
    if (listener >= 0)
        close(listener);
    budget_fail(&server->budget, ERROR_INTERNAL,
                "cannot listen for the other daemons on %s (setting peer): %s", own->address,
                strerror(cause));
}

static void make_secret(struct server *server, struct contact *own)
{
    uint8_t bytes[(sizeof own->secret - 1) / 2];
    if (getrandom(bytes, sizeof bytes, 0) != sizeof bytes)
        budget_fail(&server->budget, ERROR_INTERNAL, "cannot get random bytes");
    for (size_t i = 0; i < sizeof bytes; i++)
        snprintf(own->secret + 2 * i, 3, "%02x", bytes[i]);
}

int cluster_start(struct server *server)
{
    const struct settings *settings = &server->settings;
    struct cluster *cluster = pool_make(server->pool, struct cluster, 1);
    struct error error;
    *cluster =
        (struct cluster){.server = server, .lease_seconds = (double)settings->lease_ms / 1e3};
    if (!(server->store = shared_open(settings->store, settings->lease_ms, &error)))
        budget_fail(&server->budget, error.kind, "%s", error.message);
    make_secret(server, &cluster->own);
    int listener = listen_for_peers(server, &cluster->own);
    if (!shared_join(server->store, &cluster->own, &error)) {
        close(listener);
        budget_fail(&server->budget, error.kind, "%s", error.message);
    }
    server->cluster = cluster;
    uv_timer_init(&server->loop, &cluster->timer);
    uv_timer_start(&cluster->timer, tick, TICK_MS, TICK_MS);
    log_info("joined the daemons on the database, which reach this one on %s",
             cluster->own.address);
    return listener;
}

bool cluster_is_idle(const struct server *server)
{
    return !server->cluster || !server->cluster->running;
}

void cluster_stop(struct server *server)
{
    if (!server->cluster)
        return;
    lookups_delete(server->cluster);
    relays_expire(server->cluster, true);
    uv_close((uv_handle_t *)&server->cluster->timer, NULL);
}
