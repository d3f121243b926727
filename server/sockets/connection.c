#include "server/sockets/connection.h"

#include "protocol/framer.h"
#include "server/dispatch/dispatch.h"
#include "server/dispatch/memory_pressure.h"
#include "server/sockets/linger.h"

#include <errno.h>
#include <inttypes.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { PIECES_AT_ONCE = 64, FIRST_PROBE_MS = 100, PROBE_MS = 1000, GRACE_MS = 2000 };

struct connection {
    struct client client;
    struct pool *pool;
    int descriptor;
    bool is_tcp;
    uv_poll_t poll;
    uv_timer_t timer;
    int events; /* that it is polled for */
    enum { TIMER_AUTH, TIMER_PROBE, TIMER_GRACE } timer_use;
    bool may_read, has_ended;
    struct framer framer;
};

static void send_output(struct connection *connection, double until)
{
    struct client *client = &connection->client;
    while (client->outbox.size) {
        struct iovec pieces[PIECES_AT_ONCE];
        struct msghdr header = {.msg_iov = pieces};
        header.msg_iovlen = outbox_peek(&client->outbox, pieces, PIECES_AT_ONCE);
        ssize_t size = sendmsg(connection->descriptor, &header, MSG_NOSIGNAL);
        if (size < 0) {
            if (errno != EAGAIN && errno != EINTR)
                dispatch_hang_up(client);
            return;
        }
        outbox_drop(&client->outbox, (size_t)size);
        client->stalled_since = 0;
        if (client->outbox.size && budget_now() >= until)
            return;
    }
}

static void receive_input(struct connection *connection)
{
    struct client *client = &connection->client;
    size_t room;
    struct budget *budget = &client->server->budget;
    budget->overdraft = pressure_overdraft_to_read(client->server);
    char *to = framer_room(&connection->framer, &room);
    budget->overdraft = 0;
    if (!to) {
        dispatch_refuse_line(client, &client->server->budget.error);
        return;
    }
    ssize_t size = read(connection->descriptor, to, room);
    bool is_dry = size < 0 && (errno == EAGAIN || errno == EINTR);
    if (size > 0)
        framer_add(&connection->framer, (size_t)size);
    else if (!is_dry || client->is_gone)
        connection->has_ended = true;
    if (size < 0 && !is_dry)
        dispatch_hang_up(client);
    connection->may_read = size == (ssize_t)room;
}

static void refuse_long_line(struct client *client, uint64_t limit)
{
    struct error error;
    bool is_known = client->access != ACCESS_NONE;
    error_set(&error, ERROR_TOO_LARGE, "the %s is longer than %" PRIu64 " bytes (setting %s)",
              client->outbox.has_headers ? "message" : "line", limit,
              is_known ? "max_line" : "max_auth_line");
    dispatch_refuse_line(client, &error);
    client->must_go |= !is_known;
}

static void refuse_framing(struct client *client, const char *fault)
{
    struct error error;
    error_set(&error, ERROR_PARSE, "%s", fault);
    dispatch_refuse_line(client, &error);
    client->must_go = true;
}

static void begin_line(struct connection *connection, const char *line, size_t size)
{
    if (connection->framer.dropped.is_found)
        client_lose_part(&connection->client, true);
    connection->framer.dropped = (struct more_finder){0};
    dispatch_begin(&connection->client, line, size);
}

/* Returns whether it stopped for want of input. */
static bool serve_lines(struct connection *connection, double until)
{
    struct client *client = &connection->client;
    const struct settings *settings = &client->server->settings;
    while (dispatch_continue(client, until) && !client->must_go && client_has_room(client)) {
        uint64_t limit = client->access ? settings->max_line : settings->max_auth_line;
        const char *line;
        size_t size;
        enum frame frame =
            framer_next(&connection->framer, limit, connection->has_ended, &line, &size);
        client->outbox.has_headers = connection->framer.framing == FRAMING_HEADERS;
        if (frame == FRAME_LINE)
            begin_line(connection, line, size);
        else if (frame == FRAME_BROKEN)
            refuse_framing(client, line);
        else if (frame == FRAME_TOO_LONG)
            refuse_long_line(client, limit);
        else if (connection->has_ended || !(connection->may_read || client->is_gone))
            return true;
        else
            receive_input(connection);
        if (budget_now() >= until) {
            client_wake(client);
            break;
        }
    }
    return false;
}

static void notice(uv_poll_t *poll, int status, int events)
{
    struct connection *connection = poll->data;
    /* libuv reports a hang-up as each of the events asked for, and no peer sends urgent data. */
    if (status || (events & UV_PRIORITIZED))
        dispatch_hang_up(&connection->client);
    connection->may_read |= (events & UV_READABLE) != 0;
    client_wake(&connection->client);
}

static void poll_for_what_is_wanted(struct connection *connection, bool wants_input)
{
    const struct client *client = &connection->client;
    int events =
        UV_PRIORITIZED | (wants_input ? UV_READABLE : 0) | (client->outbox.size ? UV_WRITABLE : 0);
    /* Input that comes unpolled is looked for as soon as it is wanted. */
    connection->may_read |= !wants_input;
    if (client->is_gone)
        events = 0;
    if (events != connection->events)
        uv_poll_start(&connection->poll, events, notice);
    connection->events = events;
}

/* Over TCP a peer that has gone looks like one that has only stopped sending, until something is
 * sent to it. A space before the next line means nothing to the one, and is refused by the other.
 * Between headers and bodies there is no room for one, so there it is a notification to ignore. */
static void probe(uv_timer_t *timer)
{
    struct connection *connection = timer->data;
    struct client *client = &connection->client;
    if (client->outbox.size)
        return;
    if (!client->outbox.has_headers) {
        send(connection->descriptor, " ", 1, MSG_NOSIGNAL);
        return;
    }
    struct reply *nothing = reply_new_notification(&client->server->budget, NULL, "$/alive");
    if (nothing)
        client_notify(client, nothing);
    client_wake(client);
}

static void end_grace(uv_timer_t *timer)
{
    dispatch_hang_up(&((struct connection *)timer->data)->client);
}

static void set_timer(struct connection *connection)
{
    const struct client *client = &connection->client;
    if (client->must_go && connection->timer_use < TIMER_GRACE) {
        connection->timer_use = TIMER_GRACE;
        uv_timer_start(&connection->timer, end_grace, GRACE_MS, 0);
    } else if (connection->has_ended && connection->is_tcp && client->access &&
               connection->timer_use < TIMER_PROBE) {
        connection->timer_use = TIMER_PROBE;
        uv_timer_start(&connection->timer, probe, FIRST_PROBE_MS, PROBE_MS);
    }
}

static void free_connection(uv_handle_t *timer)
{
    struct connection *connection = timer->data;
    pool_delete(connection->framer.pool);
    pool_delete(connection->pool);
}

static void close_timer(uv_handle_t *poll)
{
    uv_close((uv_handle_t *)&((struct connection *)poll->data)->timer, free_connection);
}

static void close_connection(struct connection *connection)
{
    struct server *server = connection->client.server;
    int unread = 0;
    ioctl(connection->descriptor, FIONREAD, &unread);
    bool may_send_more =
        !connection->has_ended && !connection->client.is_gone && (unread || !server->is_stopping);
    dispatch_hang_up(&connection->client);
    client_leave(&connection->client);
    uv_timer_stop(&connection->timer);
    uv_close((uv_handle_t *)&connection->poll, close_timer);
    if (may_send_more)
        linger_close(server, connection->descriptor);
    else
        close(connection->descriptor);
}

static void take_turn(struct client *client)
{
    struct connection *connection = (struct connection *)client;
    double until = budget_now() + TURN_SECONDS;
    send_output(connection, until);
    bool is_hungry = serve_lines(connection, until);
    bool is_over = client->must_go || (is_hungry && connection->has_ended);
    set_timer(connection);
    if (client->must_go)
        dispatch_cancel_all(client);
    if (!is_over || !client_is_idle(client))
        dispatch_advance(client);

    bool was_crowded = !client_has_room_for_news(client);
    size_t unsent = client->outbox.size;
    send_output(connection, until);
    if (is_over && client_is_idle(client) && !client->outbox.size) {
        close_connection(connection);
        return;
    }
    if (was_crowded && client->outbox.size < unsent)
        client_wake(client);
    poll_for_what_is_wanted(connection, is_hungry && !connection->has_ended);
}

static void send_off(struct client *client, const char *why)
{
    struct error error;
    error_set(&error, ERROR_UNAUTHORIZED, "%s", why);
    if (!client->must_go)
        client_refuse(client, &error);
    client->must_go = true;
    client_wake(client);
}

static void check_authenticated(uv_timer_t *timer)
{
    struct connection *connection = timer->data;
    if (!connection->client.access)
        send_off(&connection->client, "auth did not come in time (setting auth_timeout_ms)");
}

static void review(struct client *client)
{
    client->must_go |= client->server->is_stopping;
    client_wake(client);
    if (!client->needs_token || !client->access)
        return;
    client->access = tokens_check(client->server->tokens, client->token, client->token_size);
    if (!client->access)
        send_off(client, "the token has been revoked");
}

/* Strangers who never authenticate must not be able to keep the local users out. */
static bool displace_a_stranger(struct server *server)
{
    list_each (link, &server->clients) {
        struct client *client = list_item(link, struct client, link);
        if (!client->access && !client->must_go) {
            send_off(client,
                     "auth did not come before the server was full (setting max_connections)");
            return true;
        }
    }
    return false;
}

static void set_up_peer(struct connection *connection)
{
    struct client *client = &connection->client;
    int on = 1;
    if (connection->is_tcp) {
        client->needs_token = true;
        setsockopt(connection->descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        setsockopt(connection->descriptor, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
        uv_timer_start(&connection->timer, check_authenticated,
                       client->server->settings.auth_timeout_ms, 0);
        return;
    }
    struct ucred peer;
    socklen_t size = sizeof peer;
    client->access = ACCESS_WRITE;
    client->is_owner = !getsockopt(connection->descriptor, SOL_SOCKET, SO_PEERCRED, &peer, &size) &&
                       (peer.uid == 0 || peer.uid == geteuid());
    client->process = client->is_owner ? peer.pid : 0;
}

void connection_open(const struct listener *listener, int descriptor)
{
    struct server *server = listener->server;
    bool is_tcp = listener->is_tcp;
    static const struct transport transport = {take_turn, review};
    struct error error;
    if (!clients_have_room(server, &error) && (is_tcp || !displace_a_stranger(server))) {
        linger_refuse(server, descriptor, &error);
        return;
    }
    struct pool *pool, *input = pool_new(&server->budget, &server->meter);
    struct connection *connection =
        pool_try_new_with(&server->budget, NULL, sizeof *connection, &pool);
    if (!connection || !input || uv_poll_init(&server->loop, &connection->poll, descriptor)) {
        pool_delete(pool);
        pool_delete(input);
        error_set(&error, ERROR_EXHAUSTED, "out of memory");
        linger_refuse(server, descriptor, &error);
        return;
    }
    connection->client.transport = &transport;
    connection->pool = pool;
    connection->framer.pool = input;
    connection->descriptor = descriptor;
    connection->is_tcp = is_tcp;
    uv_timer_init(&server->loop, &connection->timer);
    connection->poll.data = connection->timer.data = connection;
    client_arrive(&connection->client, server);
    connection->client.is_from_peer_port = listener->is_for_peers;
    set_up_peer(connection);
    client_wake(&connection->client);
}
