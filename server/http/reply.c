/* HTTP replies and refusals, and the headers that all of them carry. */
#include "protocol/errors.h"
#include "server/http/internal.h"

static const char *const common_headers[][2] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
     "require-trusted-types-for 'script'; trusted-types 'none'"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Cross-Origin-Opener-Policy", "same-origin"},
    {"X-Content-Type-Options", "nosniff"},
    {"Referrer-Policy", "same-origin"},
    {"Cache-Control", "no-store"},
};
enum { COMMON_HEADERS = sizeof common_headers / sizeof *common_headers };

enum MHD_Result http_reply(struct http_connection *connection, unsigned status, const char *type,
                           struct MHD_Response *response)
{
    if (!response)
        return MHD_NO;
    bool good = !type || MHD_add_response_header(response, "Content-Type", type);
    for (size_t i = 0; good && i < COMMON_HEADERS; i++)
        good = MHD_add_response_header(response, common_headers[i][0], common_headers[i][1]);
    good = good && MHD_queue_response(connection->library, status, response);
    MHD_destroy_response(response);
    http_enter(connection, HTTP_SENDING);
    return good ? MHD_YES : MHD_NO;
}

struct refusal {
    struct pool *pool;
    int socket;
    unsigned status;
    bool is_call, is_head;
    struct error error;
};

static void write_header(struct writer *head, const char *name, const char *value)
{
    write_raw(head, name);
    write_raw(head, ": ");
    write_raw(head, value);
    write_raw(head, "\r\n");
}

static void write_head(struct writer *head, const struct refusal *refusal, size_t body_size)
{
    char line[128];
    snprintf(line, sizeof line, "HTTP/1.1 %u %s\r\nContent-Length: %zu\r\n", refusal->status,
             MHD_get_reason_phrase_for(refusal->status), body_size);
    write_raw(head, line);
    write_header(head, "Content-Type", "application/json");
    write_header(head, "Connection", "close");
    if (refusal->status == MHD_HTTP_UNAUTHORIZED)
        write_header(head, "WWW-Authenticate", "Bearer realm=\"atmsd\"");
    if (refusal->status == MHD_HTTP_METHOD_NOT_ALLOWED)
        write_header(head, "Allow", refusal->is_call ? "POST" : "GET, HEAD");
    for (size_t i = 0; i < COMMON_HEADERS; i++)
        write_header(head, common_headers[i][0], common_headers[i][1]);
    write_raw(head, "\r\n");
}

static void send_refusal(void *argument)
{
    const struct refusal *refusal = argument;
    struct writer body = {.pool = refusal->pool}, all = {.pool = refusal->pool};
    write_raw(&body, "{\"jsonrpc\":\"2.0\",\"id\":null");
    write_error(write_name(&body, "error"), &refusal->error);
    write_raw(&body, "}\n");
    write_head(&all, refusal, body.bytes.size);
    if (!refusal->is_head)
        write_bytes(&all, body.bytes.at, body.bytes.size);
    /* It fits the socket's buffer, unless the client has stopped reading anyway. */
    send(refusal->socket, all.bytes.at, all.bytes.size, MSG_DONTWAIT | MSG_NOSIGNAL);
}

enum MHD_Result http_refuse(struct http_connection *connection, unsigned status,
                            enum error_kind kind, const char *format, ...)
{
    struct budget budget = {0};
    /* Not metered: a refusal must get through when max_memory is the cause. */
    struct refusal refusal = {.pool = pool_new(&budget, NULL),
                              .socket = connection->socket,
                              .status = status,
                              .is_call = connection->is_call,
                              .is_head = connection->is_head};
    va_list values;
    va_start(values, format);
    error_set_list(&refusal.error, kind, format, values);
    va_end(values);
    log_debug("HTTP %u: %s", status, refusal.error.message);
    if (refusal.pool)
        budget_try(&budget, send_refusal, &refusal);
    pool_delete(refusal.pool);
    shutdown(connection->socket, SHUT_WR);
    connection->http->refusals++;
    http_enter(connection, HTTP_REFUSED);
    return MHD_NO;
}
