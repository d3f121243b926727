#include "server/sockets/linger.h"

#include "server/state/server.h"

#include <errno.h>
#include <unistd.h>

enum { MOST_LINGERING = 256, LINGER_MS = 1000 };

struct lingering {
    struct pool *pool;
    struct server *server;
    int descriptor;
    uv_poll_t poll;
    uv_timer_t timer;
};

static void free_linger(uv_handle_t *timer)
{
    pool_delete(((struct lingering *)timer->data)->pool);
}

static void close_timer(uv_handle_t *poll)
{
    uv_close((uv_handle_t *)&((struct lingering *)poll->data)->timer, free_linger);
}

static void end(uv_timer_t *timer)
{
    struct lingering *linger = timer->data;
    uv_timer_stop(timer);
    uv_close((uv_handle_t *)&linger->poll, close_timer);
    close(linger->descriptor);
    linger->server->lingering--;
}

static void drop_input(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct lingering *linger = poll->data;
    char bytes[65536];
    ssize_t size = status ? 0 : read(linger->descriptor, bytes, sizeof bytes);
    if (!size || (size < 0 && errno != EAGAIN && errno != EINTR))
        end(&linger->timer);
}

void linger_close(struct server *server, int descriptor)
{
    struct pool *pool = NULL;
    struct lingering *linger = server->lingering < MOST_LINGERING
                                   ? pool_try_new_with(&server->budget, NULL, sizeof *linger, &pool)
                                   : NULL;
    if (!linger || shutdown(descriptor, SHUT_WR) ||
        uv_poll_init(&server->loop, &linger->poll, descriptor)) {
        pool_delete(pool);
        close(descriptor);
        return;
    }
    server->lingering++;
    linger->pool = pool;
    linger->server = server;
    linger->descriptor = descriptor;
    uv_timer_init(&server->loop, &linger->timer);
    linger->poll.data = linger->timer.data = linger;
    uv_poll_start(&linger->poll, UV_READABLE, drop_input);
    uv_timer_start(&linger->timer, end, LINGER_MS, 0);
}

void linger_refuse(struct server *server, int descriptor, const struct error *error)
{
    struct reply *reply = reply_new(&server->budget, NULL);
    server->counters.errors[error->kind]++;
    if (reply) {
        reply_set_error(reply, error);
        struct iovec pieces[] = {{reply->head.bytes.at, reply->head.bytes.size}, {"}}\n", 3}};
        sendmsg(descriptor, &(struct msghdr){.msg_iov = pieces, .msg_iovlen = 2}, MSG_NOSIGNAL);
        reply_delete(reply);
    }
    linger_close(server, descriptor);
}
