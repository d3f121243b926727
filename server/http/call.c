/* POST /rpc and /rpc/BASE: gathers the body, hands it to the server, and sends the answer. */
#include "server/http/internal.h"
#include "server/util/percent.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

enum { SENT_AT_ONCE = 64 * 1024 };

/* A form on another site can post any other type without the browser asking us first. Programs
 * may send what they like, so that `curl -d` works. */
static bool has_fitting_type(const struct http_connection *connection)
{
    const char *type = http_header(connection, "Content-Type");
    return !http_header(connection, "Origin") ||
           (type && strcspn(type, "; ") == 16 && strncasecmp(type, "application/json", 16) == 0);
}

static enum MHD_Result check_size(struct http_connection *connection, uint64_t size)
{
    uint64_t most = connection->http->server->settings.max_line;
    if (size <= most)
        return MHD_YES;
    return http_refuse(connection, MHD_HTTP_CONTENT_TOO_LARGE, ERROR_TOO_LARGE,
                       "the body is longer than %" PRIu64 " bytes (setting max_line)", most);
}

enum MHD_Result http_call_begin(struct http_connection *connection, const char *encoded_kb)
{
    if (!http_check_token(connection, &(size_t){0}))
        return MHD_NO;
    if (!has_fitting_type(connection))
        return http_refuse(connection, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE, ERROR_REQUEST,
                           "a browser must send Content-Type: application/json");
    *connection->kb = '\0';
    if (encoded_kb && !percent_decode(connection->kb, sizeof connection->kb, encoded_kb))
        return http_refuse(
            connection, MHD_HTTP_BAD_REQUEST, ERROR_PARAMS,
            "after /rpc/ comes a base's name: 1 to %zu bytes of UTF-8, percent-encoded",
            sizeof connection->kb - 1);
    connection->pool = pool_new(&connection->budget, &connection->http->server->meter);
    if (!connection->pool)
        return http_refuse(connection, MHD_HTTP_SERVICE_UNAVAILABLE, ERROR_EXHAUSTED,
                           "out of memory (setting max_memory)");
    const char *length = http_header(connection, "Content-Length");
    return check_size(connection, length ? strtoull(length, NULL, 10) : 0);
}

struct piece {
    struct http_connection *connection;
    const char *bytes;
    size_t size;
};

static void append_piece(void *argument)
{
    const struct piece *piece = argument;
    array_append(piece->connection->pool, &piece->connection->body, piece->bytes, piece->size);
}

enum MHD_Result http_call_take(struct http_connection *connection, const char *bytes, size_t size)
{
    if (check_size(connection, connection->body.size + size) == MHD_NO)
        return MHD_NO;
    struct piece piece = {connection, bytes, size};
    if (budget_try(&connection->budget, append_piece, &piece) != STOP_NONE)
        return http_refuse(connection, MHD_HTTP_SERVICE_UNAVAILABLE, ERROR_EXHAUSTED, "%s",
                           connection->budget.error.message);
    http_enter(connection, HTTP_RECEIVING);
    return MHD_YES;
}

static void drop_body(struct http_connection *connection)
{
    pool_delete(connection->pool);
    connection->pool = NULL;
    memset(&connection->body, 0, sizeof connection->body);
}

static void on_answered(struct exchange *exchange, void *argument)
{
    (void)exchange;
    struct http_connection *connection = argument;
    if (connection->phase == HTTP_WAITING)
        http_enter(connection, HTTP_SENDING);
}

static enum MHD_Result start_exchange(struct http_connection *connection)
{
    struct exchange_request request = {
        .kb = *connection->kb ? connection->kb : NULL,
        .only_kb = http_header(connection, "Atms-Sharded") != NULL,
        .text = connection->body.at ? connection->body.at : "",
        .size = connection->body.size,
        .answered = on_answered,
        .argument = connection,
    };
    /* Again: it may be revoked during a long body. */
    if (!(request.token = http_check_token(connection, &request.token_size)))
        return MHD_NO;
    struct error error;
    connection->exchange = exchange_start(connection->http->server, &request, &error);
    drop_body(connection);
    if (!connection->exchange) {
        unsigned status =
            error.kind == ERROR_PARAMS ? MHD_HTTP_BAD_REQUEST : MHD_HTTP_SERVICE_UNAVAILABLE;
        return http_refuse(connection, status, error.kind, "%s", error.message);
    }
    connection->http->exchanges++;
    http_enter(connection, HTTP_WAITING);
    return MHD_YES;
}

static ssize_t read_answer(void *argument, uint64_t position, char *to, size_t room)
{
    (void)position;
    struct http_connection *connection = argument;
    http_enter(connection, HTTP_SENDING);
    size_t size = exchange_read(connection->exchange, to, room);
    return size ? (ssize_t)size : MHD_CONTENT_READER_END_WITH_ERROR;
}

enum MHD_Result http_call_go_on(struct http_connection *connection)
{
    if (!connection->exchange)
        return start_exchange(connection);
    size_t size = exchange_size(connection->exchange);
    if (!size)
        return http_reply(connection, MHD_HTTP_NO_CONTENT, NULL,
                          MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
    size_t block = size < SENT_AT_ONCE ? size : SENT_AT_ONCE;
    return http_reply(
        connection, MHD_HTTP_OK, "application/json",
        MHD_create_response_from_callback(size, block, read_answer, connection, NULL));
}

void http_call_end(struct http_connection *connection)
{
    drop_body(connection);
    if (!connection->exchange)
        return;
    exchange_close(connection->exchange);
    connection->exchange = NULL;
    connection->http->exchanges--;
}
