#include "server/http/exchange.h"

#include "server/dispatch/dispatch.h"

#include <inttypes.h>

/* A text shorter than this is taken even when memory is out, as on a socket. */
enum { SHORTEST_METERED = 16 * 1024 };

struct exchange {
    struct client client;
    struct pool *pool;
    const char *text;
    size_t size;
    void (*answered)(struct exchange *exchange, void *argument);
    void *argument;
    bool has_begun, is_answered;
};

static void take_turn(struct client *client)
{
    struct exchange *exchange = (struct exchange *)client;
    if (!exchange->has_begun && !client->is_gone)
        dispatch_begin(client, exchange->text, exchange->size);
    exchange->has_begun = true;
    dispatch_continue(client, budget_now() + TURN_SECONDS);
    dispatch_advance(client);
    if (!client_is_idle(client))
        return;
    if (client->is_gone) {
        client_leave(client);
        pool_delete(exchange->pool);
    } else if (!exchange->is_answered) {
        exchange->is_answered = true;
        exchange->answered(exchange, exchange->argument);
    }
}

static void review(struct client *client)
{
    if (client->server->is_stopping)
        dispatch_cancel_all(client);
}

struct exchange *exchange_start(struct server *server, const struct exchange_request *request,
                                struct error *error)
{
    static const struct transport transport = {take_turn, review};
    if (!clients_have_room(server, error))
        return NULL;
    if (request->size > server->settings.max_line) {
        error_set(error, ERROR_TOO_LARGE,
                  "the request is longer than %" PRIu64 " bytes (setting max_line)",
                  server->settings.max_line);
        return NULL;
    }
    size_t name_size = request->kb ? strlen(request->kb) : 0;
    if (request->kb && (!name_size || name_size > LONGEST_NAME)) {
        error_set(error, ERROR_PARAMS, "a base's name must have 1 to %d bytes", LONGEST_NAME);
        return NULL;
    }
    struct pool *pool;
    struct exchange *exchange =
        pool_try_new_with(&server->budget, request->size < SHORTEST_METERED ? NULL : &server->meter,
                          sizeof *exchange + request->size + name_size + 1, &pool);
    if (!exchange) {
        *error = server->budget.error;
        return NULL;
    }
    char *text = (char *)(exchange + 1), *name = text + request->size;
    array_copy_bytes(text, request->text, request->size);
    array_copy_bytes(name, request->kb, name_size);
    *exchange = (struct exchange){
        .client = {.transport = &transport,
                   .access = request->token ? ACCESS_NONE : ACCESS_WRITE,
                   .is_one_shot = true,
                   .default_kb = request->kb ? name : NULL,
                   .only_kb = request->only_kb},
        .pool = pool,
        .text = text,
        .size = request->size,
        .answered = request->answered,
        .argument = request->argument,
    };
    client_arrive(&exchange->client, server);
    if (request->token)
        client_show_token(&exchange->client, request->token, request->token_size);
    client_wake(&exchange->client);
    return exchange;
}

size_t exchange_size(const struct exchange *exchange)
{
    return exchange->client.outbox.size;
}

size_t exchange_read(struct exchange *exchange, char *to, size_t size)
{
    struct client *client = &exchange->client;
    size_t given = 0;
    struct iovec piece;
    while (given < size && outbox_peek(&client->outbox, &piece, 1)) {
        size_t bytes = piece.iov_len < size - given ? piece.iov_len : size - given;
        memcpy(to + given, piece.iov_base, bytes);
        outbox_drop(&client->outbox, bytes);
        given += bytes;
    }
    return given;
}

void exchange_close(struct exchange *exchange)
{
    dispatch_hang_up(&exchange->client);
}
