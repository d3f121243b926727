#include "server/dispatch/route.h"

#include "server/cluster/relay.h"

/* A base that has just moved takes a refusal or two to find. Further tries are spaced out. */
enum { QUICK_TRIES = 2, LEASES_OF_TRYING = 3 };

#define SECONDS_BETWEEN_TRIES 0.05

static bool is_about_a_base(enum action action)
{
    return action != ACTION_KB_LIST && action != ACTION_ON_WATCH && action != ACTION_BACKUP;
}

static bool needs_no_store(enum action action)
{
    return action == ACTION_PING || action == ACTION_AUTH || action == ACTION_CANCEL ||
           action == ACTION_SERVER_INFO || action == ACTION_DISCOVER;
}

static bool stay(struct call *call, enum outcome outcome)
{
    call->outcome = outcome;
    return false;
}

/* The parts of a load must all reach one daemon, over one connection. */
static void check_parts(const struct call *call, uint64_t relay)
{
    const struct parts *parts = &call->client->parts;
    if (call->request.method->action != ACTION_LOAD)
        return;
    call_check_parts(call);
    if ((parts->pool || parts->relay) && parts->relay != relay)
        call_fail(
            call, ERROR_STORAGE,
            "the parts before went to another daemon than has this base, so none of this load "
            "is loaded: send it again");
}

static bool pass_on(struct call *call, struct relay *relay, const char *kb)
{
    check_parts(call, relay_serial(relay));
    call->route.relay = relay_serial(relay);
    relay_send(relay, &call->request, kb, call->reply);
    return stay(call, OUTCOME_RELAYED);
}

/* A copy is made where its source is, unless its name is taken. */
static enum location locate_new_base(struct call *call, const char *name, struct seeker seeker,
                                     const struct contact **owner)
{
    const char *source = call_source_name(call);
    enum location location = LOCATION_HERE;
    if (source || seeker.is_peer) {
        location = cluster_locate(call->server, name, &seeker, owner);
        if (location != LOCATION_NOWHERE || !source)
            return location;
        location = cluster_locate(call->server, source, &seeker, owner);
    }
    seeker.creates = true;
    return location == LOCATION_HERE ? cluster_locate(call->server, name, &seeker, owner)
                                     : location;
}

static bool route_by_base(struct call *call, const char *name, int64_t daemon)
{
    struct client *client = call->client;
    enum action action = call->request.method->action;
    struct seeker seeker = {daemon, call->route.clock, client->peer_memory, client->is_peer, false};
    const struct contact *owner = NULL;
    enum location location = action == ACTION_KB_CREATE && strcmp(name, DEFAULT_KB) != 0
                                 ? locate_new_base(call, name, seeker, &owner)
                                 : cluster_locate(call->server, name, &seeker, &owner);
    if (location == LOCATION_UNKNOWN)
        return stay(call, OUTCOME_WAIT);
    if (location != LOCATION_HERE && client->is_peer) {
        peer_refuse(call->reply);
        return stay(call, OUTCOME_DONE);
    }
    if (location == LOCATION_ELSEWHERE) {
        bool is_unheard = !call->reply->is_wanted || client->is_gone;
        return is_unheard && !call->request.method->needs_write_access
                   ? stay(call, OUTCOME_DONE)
                   : pass_on(call, relay_to(client, owner), name);
    }
    if (client->is_peer && peer_starts_load(call->next))
        client_drop_parts(client);
    check_parts(call, 0);
    if (location == LOCATION_HERE && action != ACTION_KB_CREATE)
        cluster_shed_while_short(call->server);
    return true;
}

static bool is_time_to_try(struct call *call)
{
    struct cluster *cluster = call->server->cluster;
    struct route *route = &call->route;
    if (route->refusals <= QUICK_TRIES)
        return true;
    if (budget_now() - route->first_refusal > LEASES_OF_TRYING * cluster->lease_seconds)
        call_fail(
            call, ERROR_STORAGE,
            "the call was not made, since the daemon that has its base cannot be reached (setting "
            "peer): %s",
            cluster->relay_failure.message);
    return budget_now() - route->last_refusal > SECONDS_BETWEEN_TRIES;
}

bool route_is_here(struct call *call)
{
    struct server *server = call->server;
    enum action action = call->request.method->action;
    if (needs_no_store(action))
        return true;
    /* The other daemon may still reach the database, and then finds the next owner. */
    if (server->is_stopping ||
        (call->client->is_peer && shared_lease(server->store).seconds_left <= 0)) {
        peer_refuse(call->reply);
        return stay(call, OUTCOME_DONE);
    }
    const char *name = is_about_a_base(action) ? call_kb_name(call) : NULL;
    if (!call->route.clock)
        call->route.clock = ++server->cluster->clock;
    if (!is_time_to_try(call))
        return stay(call, OUTCOME_WAIT);
    struct relay *relay =
        action == ACTION_ON_WATCH
            ? relay_of_watch(call->client, request_whole(&call->request, P_WATCH, 0))
            : NULL;
    if (relay)
        return pass_on(call, relay, NULL);
    int64_t daemon = cluster_require_lease(server);
    if (!daemon || (action == ACTION_ON_WATCH && !cluster_sweep(server, daemon)))
        return stay(call, OUTCOME_WAIT);
    return !name || route_by_base(call, name, daemon);
}

static void note_refusal(struct call *call)
{
    struct route *route = &call->route;
    route->last_refusal = budget_now();
    if (!route->refusals++)
        route->first_refusal = route->last_refusal;
    if (!is_about_a_base(call->request.method->action))
        return;
    const char *fallback = call->client->default_kb ? call->client->default_kb : DEFAULT_KB;
    cluster_forget_owner(call->server, request_text(&call->request, P_KB, fallback));
    if (call->request.values[P_FROM])
        cluster_forget_owner(call->server, request_text(&call->request, P_FROM, NULL));
}

bool route_heed_verdict(struct call *call)
{
    struct client *client = call->client;
    bool is_taken = client->verdict == VERDICT_TAKEN;
    assert(is_taken || client->verdict == VERDICT_REFUSED);
    client->verdict = VERDICT_NONE;
    if (!is_taken)
        note_refusal(call);
    else if (call->request.method->action == ACTION_LOAD)
        client->parts.relay = request_flag(&call->request, P_MORE, false) ? call->route.relay : 0;
    return is_taken;
}
