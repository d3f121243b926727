#include "server/state/client.h"

#include <inttypes.h>

enum { MOST_NEWS_BYTES = 1024 * 1024, MOST_UNMETERED_REPLIES = 16 * 1024 };

struct batch {
    struct pool *pool;
    struct client *client;
    size_t holds;
    struct outbox outbox;
    struct reply *last; /* kept back until it is known whether it ends the list */
};

bool clients_have_room(const struct server *server, struct error *error)
{
    if (server->is_stopping)
        error_set(error, ERROR_CANCELLED, "the server is stopping");
    else if (server->counters.connections >= server->settings.max_connections)
        error_set(error, ERROR_TOO_LARGE,
                  "the server already has %" PRIu64 " connections (setting max_connections)",
                  server->counters.connections);
    else
        return true;
    return false;
}

void client_arrive(struct client *client, struct server *server)
{
    client->server = server;
    list_add(&server->clients, &client->link);
    server->counters.connections++;
}

void client_drop_parts(struct client *client)
{
    pool_delete(client->parts.pool);
    client->parts = (struct parts){0};
}

void client_lose_part(struct client *client, bool more_follow)
{
    client_drop_parts(client);
    client->parts.is_spoilt = more_follow && !client->is_one_shot;
}

void client_leave(struct client *client)
{
    assert(client->is_gone && client_is_idle(client));
    client_drop_parts(client);
    if (client->end_relays)
        client->end_relays(client);
    explicit_bzero(client->token, sizeof client->token);
    list_remove(&client->link);
    list_remove(&client->in_line);
    client->server->counters.connections--;
}

bool client_show_token(struct client *client, const char *token, size_t size)
{
    enum access access = tokens_check(client->server->tokens, token, size);
    if (access == ACCESS_NONE)
        return false;
    assert(size <= sizeof client->token);
    client->access = access;
    client->scope = tokens_scope(client->server->tokens, token, size);
    client->token_size = size;
    memcpy(client->token, token, size);
    return true;
}

void client_review_scope(struct client *client, const struct tokens *next)
{
    if (!client->token_size)
        return;
    const struct scope *scope = tokens_scope(next, client->token, client->token_size);
    bool is_revoked = tokens_check(next, client->token, client->token_size) == ACCESS_NONE;
    if (!is_revoked && !client->is_one_shot && !client->must_go &&
        !scope_covers(scope, client->scope)) {
        struct error error;
        error_set(&error, ERROR_UNAUTHORIZED, "the token reaches fewer bases now: connect again");
        client_refuse(client, &error);
        client->must_go = true;
    }
    client->scope = scope;
}

bool client_is_idle(const struct client *client)
{
    return !client->holds && !client->call;
}

void client_wake(struct client *client)
{
    list_remove(&client->in_line);
    list_add(&client->server->ready, &client->in_line);
}

void client_wait(struct client *client)
{
    list_add(&client->server->waiting, &client->in_line);
}

void clients_wake_waiting(struct server *server)
{
    list_move(&server->ready, &server->waiting);
}

bool client_has_room(const struct client *client)
{
    const struct settings *settings = &client->server->settings;
    return client->outbox.size < (client->access ? settings->max_output : settings->max_auth_line);
}

bool client_has_room_for_news(const struct client *client)
{
    return client_has_room(client) && client->outbox.size < MOST_NEWS_BYTES &&
           client->outbox.size < client->server->settings.max_output / 2;
}

static void put(struct client *client, struct outbox *outbox, struct reply *reply, const char *lead,
                const char *tail)
{
    struct server *server = client->server;
    if (client->is_gone) {
        reply_delete(reply);
        return;
    }
    outbox_add(outbox, reply, lead, tail, &server->budget, &server->meter);
    /* Memory is out, and the replies that cannot be counted are piling up. */
    if (outbox->unmetered > MOST_UNMETERED_REPLIES)
        client->must_go = true;
}

struct batch *batch_open(struct client *client)
{
    struct pool *pool;
    struct batch *batch = pool_new_with(&client->server->budget, NULL, sizeof *batch, &pool);
    *batch = (struct batch){.pool = pool, .client = client, .holds = 1};
    client->batches++;
    return batch;
}

static void put_last(struct batch *batch, const char *tail)
{
    if (batch->last)
        put(batch->client, &batch->outbox, batch->last, batch->outbox.size ? "" : "[", tail);
}

void batch_close(struct batch *batch)
{
    assert(batch->holds && batch->client->batches);
    if (--batch->holds)
        return;
    struct client *client = batch->client;
    put_last(batch, "}}]\n");
    if (client->is_gone)
        outbox_drop(&batch->outbox, batch->outbox.size);
    outbox_move(&client->outbox, &batch->outbox);
    client->batches--;
    pool_delete(batch->pool);
}

size_t batch_bytes(const struct batch *batch)
{
    return batch->outbox.size;
}

struct reply *client_new_reply(struct client *client, struct batch *batch, const struct json *id)
{
    struct reply *reply = reply_new(&client->server->budget, id);
    if (!reply)
        return NULL;
    reply->client = client;
    reply->batch = batch;
    reply->is_wanted = true;
    reply->started = budget_now();
    client->holds++;
    if (batch)
        batch->holds++;
    return reply;
}

void client_set_error(struct reply *reply, const struct error *error)
{
    reply->client->server->counters.errors[error->kind]++;
    reply_set_error(reply, error);
}

void client_answer(struct reply *reply)
{
    assert(reply->client->holds);
    struct client *client = reply->client;
    struct batch *batch = reply->batch;
    counters_add_latency(&client->server->counters, budget_now() - reply->started);
    if (!reply->is_wanted) {
        reply_delete(reply);
    } else if (batch) {
        put_last(batch, "}},");
        batch->last = reply;
    } else {
        put(client, &client->outbox, reply, "", "}}\n");
    }
    if (batch)
        batch_close(batch);
    client->holds--;
    client_wake(client);
}

void client_notify(struct client *client, struct reply *notification)
{
    put(client, &client->outbox, notification, "", "}}\n");
    client_wake(client);
}

void client_refuse(struct client *client, const struct error *error)
{
    struct reply *reply = client_new_reply(client, NULL, NULL);
    if (!reply) {
        client->must_go = true;
        return;
    }
    client_set_error(reply, error);
    client_answer(reply);
}
