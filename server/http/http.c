/* The listener, and libmicrohttpd's place in the loop. */
#include "server/http/http.h"

#include "server/http/internal.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { SWEEP_MS = 100, EVENTS_AT_ONCE = 64, CONNECTION_BUFFER = 64 * 1024 };

static void run_library(struct http *http)
{
    uv_idle_stop(&http->again);
    MHD_run(http->library);
    http->queued = 0; /* any that it has not taken up by now, it has failed to */
    MHD_UNSIGNED_LONG_LONG wait_ms;
    if (MHD_get_timeout(http->library, &wait_ms) == MHD_YES && wait_ms == 0)
        http_wake(http);
}

static void on_again(uv_idle_t *again)
{
    run_library(again->data);
}

void http_wake(struct http *http)
{
    uv_idle_start(&http->again, on_again);
}

static bool set_accepting(struct http *http, bool accepting)
{
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = http};
    int action = accepting ? EPOLL_CTL_ADD : EPOLL_CTL_DEL;
    if (accepting != http->accepting && !epoll_ctl(http->events, action, http->listener, &event))
        http->accepting = accepting;
    return http->accepting == accepting;
}

static void on_sweep(uv_timer_t *sweep)
{
    struct http *http = sweep->data;
    run_library(http); /* first, so that no client pays for time that the loop spent elsewhere */
    http_expire(http);
    if (set_accepting(http, true) && !http->first)
        uv_timer_stop(sweep);
}

static void accept_clients(struct http *http)
{
    if (!uv_is_active((uv_handle_t *)&http->sweep))
        uv_timer_start(&http->sweep, on_sweep, SWEEP_MS, SWEEP_MS);
    for (int i = 0; i < EVENTS_AT_ONCE; i++) {
        struct sockaddr_storage peer;
        socklen_t size = sizeof peer;
        int client =
            accept4(http->listener, (struct sockaddr *)&peer, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (client < 0) {
            /* The listener stays ready, so it rests until the next sweep or the loop would spin. */
            if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM)
                set_accepting(http, false);
            return;
        }
        http_admit(http, client, (struct sockaddr *)&peer, size);
    }
}

static void on_events(uv_poll_t *poll, int status, int ready)
{
    (void)status;
    (void)ready;
    struct http *http = poll->data;
    struct epoll_event events[EVENTS_AT_ONCE];
    int count = epoll_wait(http->events, events, EVENTS_AT_ONCE, 0);
    for (int i = 0; i < count; i++) {
        if (events[i].data.ptr == http)
            accept_clients(http);
        else if (events[i].data.ptr)
            http_on_socket_event(events[i].data.ptr);
    }
    run_library(http);
}

/* A socket that listens on `endpoint`, or -1 with errno set. */
static int listen_on(const struct endpoint *endpoint)
{
    int listener = socket(endpoint->address.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener < 0)
        return -1;
    if (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, (const struct sockaddr *)&endpoint->address, endpoint->size) == 0 &&
        listen(listener, SOMAXCONN) == 0)
        return listener;
    int cause = errno;
    close(listener);
    errno = cause;
    return -1;
}

/* The library's decoding would let %00 cut a path short, so paths are taken as they came. */
static size_t leave_escapes(void *argument, struct MHD_Connection *library, char *text)
{
    (void)argument;
    (void)library;
    return strlen(text);
}

static bool start_library(struct http *http)
{
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_CONNECTION_LIMIT, INT_MAX, NULL}, /* http_admit keeps to max_connections */
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_BUFFER, NULL},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)http_on_connection, http},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)http_on_completed, http},
        {MHD_OPTION_UNESCAPE_CALLBACK, (intptr_t)leave_escapes, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    http->library = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
        http_on_request, http, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    if (!http->library)
        return false;
    int its_events = MHD_get_daemon_info(http->library, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = NULL};
    return epoll_ctl(http->events, EPOLL_CTL_ADD, its_events, &event) == 0;
}

static bool set_up(struct http *http)
{
    struct sockaddr_storage bound;
    if (getsockname(http->listener, (struct sockaddr *)&bound, &(socklen_t){sizeof bound}) != 0 ||
        fcntl(http->listener, F_SETFL, O_NONBLOCK) != 0)
        return false;
    endpoint_format((struct sockaddr *)&bound, http->address, sizeof http->address);
    uv_loop_t *loop = &http->server->loop;
    http->events = epoll_create1(EPOLL_CLOEXEC);
    if (http->events < 0 || !set_accepting(http, true) || !start_library(http) ||
        uv_poll_init(loop, &http->poll, http->events) != 0)
        return false;
    uv_idle_init(loop, &http->again);
    uv_timer_init(loop, &http->sweep);
    http->poll.data = http->again.data = http->sweep.data = http;
    http->open_handles = 3;
    uv_poll_start(&http->poll, UV_READABLE, on_events);
    return true;
}

struct http *http_start(struct server *server, int listener, struct error *error)
{
    const struct endpoint *endpoint = &server->settings.http;
    if (listener < 0)
        listener = listen_on(endpoint);
    struct http *http = listener < 0 ? NULL : malloc(sizeof *http);
    if (http) {
        *http = (struct http){.server = server, .listener = listener, .events = -1};
        if (set_up(http))
            return http;
    }
    error_set(error, ERROR_INTERNAL, "cannot serve HTTP on %s: %s", endpoint->text,
              strerror(errno));
    if (http && http->library)
        MHD_stop_daemon(http->library);
    if (http && http->events >= 0)
        close(http->events);
    if (listener >= 0)
        close(listener);
    free(http);
    return NULL;
}

const char *http_address(const struct http *http)
{
    return http->address;
}

static void on_closed(uv_handle_t *handle)
{
    struct http *http = handle->data;
    if (--http->open_handles)
        return;
    close(http->events);
    free(http);
}

void http_stop(struct http *http)
{
    if (!http)
        return;
    close(http->listener);
    run_library(http); /* sends the replies that are ready */
    for (struct http_connection *each = http->first; each; each = each->next)
        if (each->phase == HTTP_WAITING)
            http_refuse(each, MHD_HTTP_BAD_GATEWAY, ERROR_CANCELLED,
                        "the daemon is stopping; a write may or may not have happened");
    MHD_stop_daemon(http->library);
    while (http->first)
        http_end_lingering(http->first);
    uv_close((uv_handle_t *)&http->poll, on_closed);
    uv_close((uv_handle_t *)&http->again, on_closed);
    uv_close((uv_handle_t *)&http->sweep, on_closed);
}
