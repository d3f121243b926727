#include "server/sockets/linger.h"

#include "server/state/server.h"

#include <errno.h>
#include <unistd.h>

enum { MOST_LINGERING = 256, LINGER_MS = 1000 };

struct farewell {
    struct pool *pool;
    struct server *server;
    int descriptor;
    uv_poll_t poll;
    uv_timer_t timer;
};

static void free_farewell(uv_handle_t *timer)
{
    pool_delete(((struct farewell *)timer->data)->pool);
}

static void close_timer(uv_handle_t *poll)
{
    uv_close((uv_handle_t *)&((struct farewell *)poll->data)->timer, free_farewell);
}

static void end(uv_timer_t *timer)
{
    struct farewell *farewell = timer->data;
    uv_timer_stop(timer);
    uv_close((uv_handle_t *)&farewell->poll, close_timer);
    close(farewell->descriptor);
    farewell->server->lingering--;
}

static void drop_input(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct farewell *farewell = poll->data;
    char bytes[65536];
    ssize_t size = status ? 0 : read(farewell->descriptor, bytes, sizeof bytes);
    if (!size || (size < 0 && errno != EAGAIN && errno != EINTR))
        end(&farewell->timer);
}

void farewell_close(struct server *server, int descriptor)
{
    struct pool *pool = NULL;
    struct farewell *farewell =
        server->lingering < MOST_LINGERING
            ? pool_try_new_with(&server->budget, NULL, sizeof *farewell, &pool)
            : NULL;
    if (!farewell || shutdown(descriptor, SHUT_WR) ||
        uv_poll_init(&server->loop, &farewell->poll, descriptor)) {
        pool_delete(pool);
        close(descriptor);
        return;
    }
    server->lingering++;
    farewell->pool = pool;
    farewell->server = server;
    farewell->descriptor = descriptor;
    uv_timer_init(&server->loop, &farewell->timer);
    farewell->poll.data = farewell->timer.data = farewell;
    uv_poll_start(&farewell->poll, UV_READABLE, drop_input);
    uv_timer_start(&farewell->timer, end, LINGER_MS, 0);
}

void farewell_refuse(struct server *server, int descriptor, const struct error *error)
{
    struct reply *reply = reply_new(&server->budget, NULL);
    server->counters.errors[error->kind]++;
    if (reply) {
        reply_set_error(reply, error);
        struct iovec pieces[] = {{reply->head.bytes.at, reply->head.bytes.size}, {"}}\n", 3}};
        sendmsg(descriptor, &(struct msghdr){.msg_iov = pieces, .msg_iovlen = 2}, MSG_NOSIGNAL);
        reply_delete(reply);
    }
    farewell_close(server, descriptor);
}
