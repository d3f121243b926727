/* A relay's connection: opening it, moving its bytes, and keeping it for the next client. */
#include "server/cluster/relay_internal.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

enum { MOST_IDLE = 64, LINES_IN_A_TURN = 256, LARGEST_KEPT_OUTPUT = 64 * 1024 };
enum { KEEPALIVE_SECONDS = 5 };

#define SECONDS_IDLE 10.0

static void free_relay(uv_handle_t *poll)
{
    struct relay *relay = poll->data;
    pool_delete(relay->framer.pool);
    pool_delete(relay->pool);
}

static void close_relay(struct relay *relay)
{
    relay->cluster->idle_count -= !relay->client;
    list_remove(&relay->of_cluster);
    list_remove(&relay->of_holder);
    uv_close((uv_handle_t *)&relay->poll, free_relay);
    close(relay->socket);
}

static void fail_for(struct relay *relay, struct error cause)
{
    if (relay->client) {
        error_set(&relay->cluster->relay_failure, ERROR_STORAGE, "%s: %.600s", relay->owner.address,
                  cause.message);
        relay_abandon_client(relay, &cause);
    }
    close_relay(relay);
}

static void fail(struct relay *relay, const char *words)
{
    struct error cause;
    error_set(&cause, ERROR_STORAGE, "%s", words);
    fail_for(relay, cause);
}

static void notice(uv_poll_t *poll, int status, int events)
{
    struct relay *relay = poll->data;
    if (!relay->client) {
        close_relay(relay);
        return;
    }
    /* The client may be in no state to take a turn for it, and the loop must not spin. */
    if (status || relay->may_read) {
        uv_poll_stop(poll);
        relay->events = 0;
    }
    relay->may_read |= status || (events & UV_READABLE);
    client_wake(relay->client);
}

static void poll_for(struct relay *relay, int events)
{
    if (events != relay->events)
        uv_poll_start(&relay->poll, events, notice);
    relay->events = events;
}

/* A socket that has started to connect to HOST:PORT, where the host is in figures; or -1. */
static int connect_to(const char *address)
{
    char host[sizeof((struct contact *)0)->address];
    const char *colon = strrchr(address, ':');
    int bracket = *address == '[';
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM,
                             .ai_flags = AI_NUMERICHOST | AI_NUMERICSERV};
    struct addrinfo *found;
    snprintf(host, sizeof host, "%.*s", colon ? (int)(colon - address) - 2 * bracket : 0,
             address + bracket);
    errno = EINVAL;
    if (!colon || getaddrinfo(host, colon + 1, &hints, &found))
        return -1;
    int link = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (link >= 0) {
        setsockopt(link, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        setsockopt(link, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
        setsockopt(link, IPPROTO_TCP, TCP_KEEPIDLE, &(int){KEEPALIVE_SECONDS}, sizeof(int));
        setsockopt(link, IPPROTO_TCP, TCP_KEEPINTVL, &(int){1}, sizeof(int));
        /* If it fails at once, the first send does too. */
        (void)!connect(link, found->ai_addr, found->ai_addrlen);
    }
    freeaddrinfo(found);
    return link;
}

static void greet(void *relay)
{
    relay_greet(relay);
}

static struct relay *open_relay(struct cluster *cluster, const struct contact *owner)
{
    struct server *server = cluster->server;
    struct pool *pool;
    struct relay *relay = pool_new_with(&server->budget, NULL, sizeof *relay, &pool);
    *relay = (struct relay){.pool = pool,
                            .cluster = cluster,
                            .owner = *owner,
                            .serial = ++cluster->last_relay,
                            .since = budget_now(),
                            .socket = -1,
                            .output.pool = pool,
                            .framer.pool = pool_new(&server->budget, &server->meter)};
    errno = ENOMEM;
    if (relay->framer.pool && !budget_try(&server->budget, greet, relay) &&
        (relay->socket = connect_to(owner->address)) >= 0 &&
        !uv_poll_init(&server->loop, &relay->poll, relay->socket)) {
        relay->poll.data = relay;
        list_add(&cluster->relays, &relay->of_cluster);
        return relay;
    }
    int cause = errno;
    if (relay->socket >= 0)
        close(relay->socket);
    pool_delete(relay->framer.pool);
    pool_delete(pool);
    budget_fail(&server->budget, ERROR_EXHAUSTED, "cannot connect to the daemon at %s: %s",
                owner->address, strerror(cause));
}

/* A client over HTTP lasts for one call, so its relays are kept for the next. */
static void end_relays(struct client *client)
{
    list_each (link, &client->relays) {
        struct relay *relay = list_item(link, struct relay, of_holder);
        struct cluster *cluster = relay->cluster;
        assert(list_is_empty(&relay->passages));
        if (!relay->is_open || relay->is_closing || relay->is_personal ||
            relay->output.bytes.size || cluster->idle_count == MOST_IDLE) {
            fail(relay, "its client has gone");
            continue;
        }
        list_remove(link);
        list_add(&cluster->idle_relays, link);
        cluster->idle_count++;
        relay->client = NULL;
        relay->since = budget_now();
        poll_for(relay, UV_READABLE);
    }
}

/* A write that is sent to a daemon that has just died would be in doubt for no good reason. */
static bool has_hung_up(const struct relay *relay)
{
    ssize_t size = recv(relay->socket, &(char){0}, 1, MSG_PEEK | MSG_DONTWAIT);
    return !size || (size < 0 && errno != EAGAIN && errno != EINTR);
}

static struct relay *find_among(struct link *relays, int64_t daemon)
{
    list_each (link, relays) {
        struct relay *relay = list_item(link, struct relay, of_holder);
        if (relay->owner.daemon != daemon)
            continue;
        if (!list_is_empty(&relay->passages) || !has_hung_up(relay))
            return relay;
        fail(relay, "it closed the connection");
    }
    return NULL;
}

struct relay *relay_to(struct client *client, const struct contact *owner)
{
    struct cluster *cluster = client->server->cluster;
    struct relay *relay = find_among(&client->relays, owner->daemon);
    if (relay)
        return relay;
    relay = find_among(&cluster->idle_relays, owner->daemon);
    cluster->idle_count -= relay != NULL;
    if (!relay)
        relay = open_relay(cluster, owner);
    list_remove(&relay->of_holder);
    list_add(&client->relays, &relay->of_holder);
    relay->client = client;
    relay->number = client->last_relay_number++ % MOST_RELAY_NUMBERS + 1;
    client->end_relays = end_relays;
    return relay;
}

uint64_t relay_serial(const struct relay *relay)
{
    return relay->serial;
}

static size_t sendable(const struct relay *relay)
{
    return (relay->is_open ? relay->output.bytes.size : relay->greeting_size) - relay->sent;
}

static void send_output(struct relay *relay)
{
    struct writer *output = &relay->output;
    ssize_t size = sendable(relay) ? send(relay->socket, output->bytes.at + relay->sent,
                                          sendable(relay), MSG_NOSIGNAL)
                                   : 0;
    /* What the daemon sent before it went is still to be read, and then the failure shows. */
    if (size < 0 && errno != EAGAIN && errno != EINTR) {
        if (!relay->is_open)
            budget_fail(pool_budget(relay->pool), ERROR_STORAGE, "%s", strerror(errno));
        relay->may_read = true;
        size = (ssize_t)sendable(relay);
    }
    relay->sent += size > 0 ? (size_t)size : 0;
    if (!relay->is_open || sendable(relay))
        return;
    relay->sent = output->bytes.size = 0;
    if (output->bytes.capacity > LARGEST_KEPT_OUTPUT)
        array_free(relay->pool, &output->bytes);
}

static void receive_input(struct relay *relay)
{
    struct budget *budget = pool_budget(relay->pool);
    cluster_shed_while_short(relay->cluster->server);
    size_t room;
    char *to = framer_room(&relay->framer, &room);
    if (!to)
        run_out_of_memory(budget);
    ssize_t size = read(relay->socket, to, room);
    if (!size || (size < 0 && errno != EAGAIN && errno != EINTR))
        budget_fail(budget, ERROR_STORAGE, "%s",
                    size ? strerror(errno) : "it closed the connection");
    if (size > 0)
        framer_add(&relay->framer, (size_t)size);
    relay->may_read = size == (ssize_t)room;
}

/* A client that does not read holds the other daemon's streams and watches back. */
static bool has_room(const struct relay *relay)
{
    return relay->awaited ? client_has_room(relay->client)
                          : client_has_room_for_news(relay->client);
}

static void advance(void *argument)
{
    struct relay *relay = argument;
    relay_release_news(relay);
    for (int lines = 0; has_room(relay); lines++) {
        const char *line;
        size_t size;
        if (lines == LINES_IN_A_TURN) {
            client_wake(relay->client);
            break;
        }
        enum frame frame = framer_next(&relay->framer, SIZE_MAX / 2, false, &line, &size);
        if (frame == FRAME_LINE)
            relay_take_line(relay, line, size);
        else if (frame != FRAME_NONE)
            budget_fail(pool_budget(relay->pool), ERROR_STORAGE, "it is no atmsd");
        else if (relay->may_read)
            receive_input(relay);
        else
            break;
    }
    send_output(relay);
    poll_for(relay, (has_room(relay) ? UV_READABLE : 0) | (sendable(relay) ? UV_WRITABLE : 0));
}

void relays_advance(struct client *client)
{
    struct budget *budget = &client->server->budget;
    list_each (link, &client->relays) {
        struct relay *relay = list_item(link, struct relay, of_holder);
        if (budget_try(budget, advance, relay))
            fail_for(relay, budget->error);
    }
}

void relays_expire(struct cluster *cluster, bool ends_all)
{
    double now = budget_now();
    list_each (link, &cluster->relays) {
        struct relay *relay = list_item(link, struct relay, of_cluster);
        if (ends_all)
            fail(relay, "the database is away");
        else if (shared_is_deposed(cluster->server->store, relay->owner.daemon, relay->since))
            fail(relay, "it has lost its lease");
        else if (now - relay->since > (relay->client ? cluster->lease_seconds : SECONDS_IDLE) &&
                 !(relay->client && relay->is_open))
            fail(relay, "it does not answer");
    }
}
