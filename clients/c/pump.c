/* Moves bytes to and from the socket, and waits. It always reads while it writes, so a long
 * pipeline cannot lock up against the server's back-pressure. */
#include "clients/c/client.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

enum { READ_SIZE = 64 * 1024 };

/* Writes what the socket takes of `bytes` past `*sent`. False if it never will take more. */
static bool write_some(int fd, const struct text *bytes, size_t *sent)
{
    while (*sent < bytes->size) {
        ssize_t size = send(fd, bytes->at + *sent, bytes->size - *sent, MSG_NOSIGNAL);
        if (size < 0 && errno != EINTR)
            return errno == EAGAIN;
        if (size > 0)
            *sent += size;
    }
    return true;
}

/* Reads once into `in`. False, with `*why`, at the end of the stream. */
static bool read_some(atms *client, const char **why)
{
    struct text *in = &client->in;
    *why = "out of memory for the server's reply";
    if (!atms__text_reserve(in, READ_SIZE))
        return false;
    ssize_t size = recv(client->fd, in->at + in->size, in->capacity - in->size - 1, 0);
    if (size > 0)
        in->size += size;
    *why = "the connection to the server was lost";
    return size > 0 || (size < 0 && (errno == EAGAIN || errno == EINTR));
}

static void send_lines(atms *client)
{
    /* If the server has stopped reading, its reason may still be on the way. Reading finds it. */
    if (!write_some(client->fd, &client->out, &client->sent)) {
        shutdown(client->fd, SHUT_WR);
        client->sent = client->out.size;
    }
    if (client->sent >= client->out.size - client->sent) {
        atms__text_shift(&client->out, client->sent);
        client->sent = 0;
    }
}

static void receive_lines(atms *client)
{
    struct text *in = &client->in;
    const char *why;
    if (!read_some(client, &why)) {
        if (in->failed)
            atms__lose(client, ATMS_NO_MEMORY, why);
        else
            atms__drop(client, client->refusal.error.code ? client->refusal.message : why);
        return;
    }
    size_t start = 0;
    for (char *end; client->fd >= 0 &&
                    (end = memchr(in->at + client->searched, '\n', in->size - client->searched));) {
        size_t size = end - in->at - start;
        if (size > 1 && !atms__deliver(client, in->at + start, size, 0))
            atms__lose(client, ATMS_BAD_REPLY, "the server's reply is not that of atmsd");
        client->searched = start += size + 1;
    }
    atms__text_shift(in, start);
    client->searched = in->size;
}

int atms_fd(const atms *client)
{
    if (!client || client->lost.error.code)
        return -1;
    if (client->http)
        return atms__http_fd(client->http);
    return client->state == LINK_DOWN ? client->timer : client->fd;
}

short atms_events(const atms *client)
{
    if (!client)
        return 0;
    return !client->http && client->sent < client->out.size ? POLLIN | POLLOUT : POLLIN;
}

static void send_queued(atms *client)
{
    if (client->lost.error.code)
        return;
    if (client->state != LINK_UP)
        atms__fail_cancelled(client);
    if (client->state != LINK_DOWN)
        (client->http ? atms__http_send : send_lines)(client);
}

static void receive(atms *client)
{
    if (client->http)
        atms__http_receive(client);
    else if (client->state == LINK_DOWN)
        atms__redial(client);
    else
        receive_lines(client);
}

void atms__pump(atms *client, int timeout_ms)
{
    int64_t unanswered = client->unanswered;
    send_queued(client);
    if (client->lost.error.code)
        return;
    struct pollfd ready[] = {{.fd = atms_fd(client), .events = atms_events(client)},
                             {.fd = client->wake, .events = POLLIN}};
    if (poll(ready, 2, client->unanswered < unanswered ? 0 : timeout_ms) <= 0)
        return;
    eventfd_t count;
    if (ready[1].revents)
        eventfd_read(client->wake, &count);
    if (ready[0].revents & ~POLLOUT)
        receive(client);
    send_queued(client);
}

int64_t atms_process(atms *client, int timeout_ms)
{
    if (!atms__enter(client, true))
        return -1;
    atms__pump(client, timeout_ms);
    return atms__still_connected(client) ? client->unanswered : -1;
}

void atms_interrupt(atms *client)
{
    if (!client)
        return;
    int saved = errno;
    atomic_store(&client->interrupted, true);
    eventfd_write(client->wake, 1);
    errno = saved;
}

static void wait_for(atms *client, int64_t request)
{
    while (request ? atms__request_find(client, request) != NULL : client->unanswered > 0) {
        if (atomic_exchange(&client->interrupted, false)) {
            int64_t last = request ? request : client->next_id - 1;
            for (int64_t id = request ? request : client->oldest; id <= last; id++)
                atms_cancel(client, id);
        } else {
            atms__pump(client, -1);
        }
    }
}

int atms_wait(atms *client, int64_t request)
{
    if (!atms__enter(client, true))
        return -1;
    wait_for(client, request);
    return atms__still_connected(client) ? 0 : -1;
}

/* A request that a plain call is waiting for. */
struct waiting {
    atms *client;
    struct waiter *waiter;
    struct failure failure;
};

static void stream(struct waiting *waiting, const struct atms_message *message)
{
    struct waiter *waiter = waiting->waiter;
    if (!waiter->query || !waiter->query->each || waiter->enough)
        return;
    struct atms_sets *part = atms_message_sets(message);
    if (!part)
        atms__failure_copy(&waiting->failure, atms_error(NULL));
    waiter->enough = !part;
    for (size_t i = 0; part && i < part->size && !waiter->enough; i++, waiter->streamed++)
        waiter->enough = !waiter->query->each(waiter->query->context, &part->sets[i]);
    free(part);
    if (waiter->enough)
        atms_cancel(waiting->client, message->request);
}

static void take_message(void *context, const struct atms_message *message)
{
    struct waiting *waiting = context;
    struct waiter *waiter = waiting->waiter;
    if (message->error) {
        if (!waiter->enough || message->error->code != ATMS_CANCELLED)
            atms__failure_copy(&waiting->failure, message->error);
        return;
    }
    if (!message->json)
        return;
    if (!message->notification || strcmp(message->notification, "query.sets") != 0) {
        atms__progress_deliver(waiting->client, message);
        if (message->notification)
            return;
    }
    stream(waiting, message); /* over HTTP the sets come in the result */
    struct span result = {message->json, message->json + message->size};
    if (!message->notification && waiter->read && !waiter->read(waiter->context, result))
        atms__failure_copy(&waiting->failure, atms_error(NULL));
}

int atms__finish(atms *client, struct waiter *waiter)
{
    struct waiting waiting; /* its long message is left unset */
    waiting.client = client;
    waiting.waiter = waiter;
    waiting.failure.error.code = 0;
    int64_t request = atms__submit(client, take_message, &waiting);
    if (request < 0)
        return -1;
    wait_for(client, request);
    client->latest.error.code = 0;
    if (!waiting.failure.error.code)
        return 0;
    atms__failure_copy(&client->latest, &waiting.failure.error);
    return -1;
}
