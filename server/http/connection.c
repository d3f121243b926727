/* The life of an HTTP connection: admission, deadlines, hang-ups and lingering. */
#include "server/http/internal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { MOST_LINGERING = 256, DROPPED_AT_ONCE = 1 << 20, HALF_CLOSE_GRACE_MS = 200 };

static struct http_connection *add_connection(struct http *http, int socket)
{
    struct http_connection *connection = calloc(1, sizeof *connection);
    if (!connection)
        return NULL;
    connection->http = http;
    connection->socket = socket;
    connection->next = http->first;
    connection->link = &http->first;
    if (http->first)
        http->first->link = &connection->next;
    http->first = connection;
    http_enter(connection, HTTP_NEW);
    return connection;
}

static void remove_connection(struct http_connection *connection)
{
    *connection->link = connection->next;
    if (connection->next)
        connection->next->link = connection->link;
    free(connection);
}

static bool watch_socket(struct http_connection *connection, uint32_t events)
{
    struct epoll_event event = {.events = events, .data.ptr = connection};
    return epoll_ctl(connection->http->events, EPOLL_CTL_ADD, connection->socket, &event) == 0;
}

static void unwatch_socket(struct http_connection *connection)
{
    epoll_ctl(connection->http->events, EPOLL_CTL_DEL, connection->socket, NULL);
}

void http_enter(struct http_connection *connection, enum http_phase phase)
{
    if (connection->phase == HTTP_WAITING) {
        MHD_resume_connection(connection->library);
        http_wake(connection->http);
    }
    if (phase == HTTP_WAITING)
        MHD_suspend_connection(connection->library);
    connection->phase = phase;
    connection->since = uv_now(&connection->http->server->loop);
}

static void refuse_for_room(struct http_connection *connection)
{
    char word[5];
    connection->owes_refusal = false;
    connection->is_head =
        recv(connection->socket, word, sizeof word, MSG_PEEK | MSG_DONTWAIT) == sizeof word &&
        !memcmp(word, "HEAD ", sizeof word);
    http_refuse(connection, MHD_HTTP_SERVICE_UNAVAILABLE, ERROR_TOO_LARGE,
                "the server already has %" PRIu64 " connections (setting max_connections)",
                connection->http->server->settings.max_connections);
    http_enter(connection, HTTP_LINGERING);
}

void http_end_lingering(struct http_connection *connection)
{
    if (connection->owes_refusal)
        refuse_for_room(connection);
    connection->http->lingering--;
    if (connection->socket >= 0) {
        unwatch_socket(connection);
        close(connection->socket);
    }
    remove_connection(connection);
}

/* The connection owns its socket from here on. */
static void linger(struct http_connection *connection)
{
    http_enter(connection, HTTP_LINGERING);
    if (++connection->http->lingering > MOST_LINGERING || !watch_socket(connection, EPOLLIN))
        http_end_lingering(connection);
}

static bool has_room(struct http *http)
{
    /* The server counts a connection of ours only while it has an exchange. */
    uint64_t others = server_counters(http->server)->connections - http->exchanges;
    return others + http->served + http->queued < http->server->settings.max_connections;
}

void http_admit(struct http *http, int socket, const struct sockaddr *peer, socklen_t size)
{
    if (has_room(http)) {
        /* It closes the socket on failure. From version 1.0 it only queues it, until it next runs.
         */
        size_t served = http->served;
        if (MHD_add_connection(http->library, socket, peer, size) == MHD_YES)
            http->queued += http->served == served;
        return;
    }
    struct http_connection *connection = add_connection(http, socket);
    if (!connection) {
        close(socket);
        return;
    }
    /* The refusal waits for the request's first word, since that to a HEAD has no body. */
    connection->owes_refusal = true;
    linger(connection);
}

void http_on_connection(void *argument, struct MHD_Connection *library, void **context,
                        enum MHD_ConnectionNotificationCode code)
{
    struct http *http = argument;
    struct http_connection *connection = *context;
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        int socket =
            MHD_get_connection_info(library, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        http->queued -= http->queued > 0;
        http->served++;
        *context = connection = add_connection(http, socket);
        if (connection)
            connection->library = library;
        if (!connection || !watch_socket(connection, EPOLLRDHUP | EPOLLONESHOT))
            shutdown(socket, SHUT_RDWR);
        return;
    }
    http->served--;
    if (!connection)
        return;
    unwatch_socket(connection);
    if (connection->phase == HTTP_REFUSED) {
        connection->socket = fcntl(connection->socket, F_DUPFD_CLOEXEC, 0);
        linger(connection);
    } else {
        remove_connection(connection);
    }
}

/* The library finds the socket at its end, and lets the connection go. */
static void abandon(struct http_connection *connection)
{
    http_enter(connection, HTTP_ABANDONED);
    shutdown(connection->socket, SHUT_RDWR);
}

void http_on_socket_event(struct http_connection *connection)
{
    if (connection->phase != HTTP_LINGERING) {
        connection->has_hung_up = true;
        return;
    }
    if (connection->owes_refusal)
        refuse_for_room(connection);
    char dropped[1 << 16];
    ssize_t size = 1;
    for (size_t total = 0; size > 0 && total < DROPPED_AT_ONCE; total += sizeof dropped)
        size = recv(connection->socket, dropped, sizeof dropped, MSG_DONTWAIT);
    if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
        http_end_lingering(connection);
}

static void expire(struct http_connection *connection, const struct settings *settings)
{
    if (connection->phase == HTTP_LINGERING) {
        http_end_lingering(connection);
        return;
    }
    if (connection->phase == HTTP_NEW)
        http_refuse(connection, MHD_HTTP_REQUEST_TIMEOUT, ERROR_TIMEOUT,
                    "no request came within %" PRIu64 " ms (setting auth_timeout_ms)",
                    settings->auth_timeout_ms);
    else if (connection->phase == HTTP_RECEIVING)
        http_refuse(connection, MHD_HTTP_REQUEST_TIMEOUT, ERROR_TIMEOUT,
                    "the body stalled for %" PRIu64 " ms (setting http_timeout_ms)",
                    settings->http_timeout_ms);
    abandon(connection);
}

/* The library misses a hang-up while it has the connection suspended, and one that comes on the
 * heels of data. A client that has closed only its sending side looks the same as one that has
 * gone, so it gets a moment in which a quick call can still be answered. */
static bool has_left(const struct http_connection *connection, uint64_t silence)
{
    if (!connection->has_hung_up || silence < HALF_CLOSE_GRACE_MS)
        return false;
    return connection->phase == HTTP_WAITING ||
           (connection->phase <= HTTP_RECEIVING &&
            recv(connection->socket, &(char){0}, 1, MSG_PEEK | MSG_DONTWAIT) <= 0);
}

void http_expire(struct http *http)
{
    const struct settings *settings = &http->server->settings;
    uint64_t now = uv_now(&http->server->loop);
    for (struct http_connection *each = http->first, *next; each; each = next) {
        next = each->next;
        bool is_stranger = each->phase == HTTP_NEW || each->phase == HTTP_LINGERING;
        uint64_t allowed = is_stranger ? settings->auth_timeout_ms : settings->http_timeout_ms;
        if (each->owes_refusal && now - each->since >= HALF_CLOSE_GRACE_MS)
            refuse_for_room(each);
        else if (has_left(each, now - each->since))
            abandon(each);
        else if (each->phase != HTTP_WAITING && now - each->since > allowed)
            expire(each, settings);
    }
}
