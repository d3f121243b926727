/* Routes each HTTP request, once it is known who sends it. */
#include "server/http/internal.h"
#include "server/http/metrics.h"
#include "server/http/origin.h"
#include "server/http/web_files.h"
#include "server/store/shared.h"

#include <stdlib.h>
#include <strings.h>

const char *http_header(const struct http_connection *connection, const char *name)
{
    return MHD_lookup_connection_value(connection->library, MHD_HEADER_KIND, name);
}

const char *http_check_token(struct http_connection *connection, size_t *size)
{
    const char *value = http_header(connection, "Authorization");
    if (!value || strncasecmp(value, "Bearer ", 7) != 0) {
        http_refuse(connection, MHD_HTTP_UNAUTHORIZED, ERROR_UNAUTHORIZED,
                    "a token is needed: send the header Authorization: Bearer TOKEN");
        return NULL;
    }
    const char *token = value + 6 + strspn(value + 6, " ");
    *size = strlen(token);
    while (*size && (token[*size - 1] == ' ' || token[*size - 1] == '\t'))
        --*size;
    if (tokens_check(connection->http->server->tokens, token, *size) != ACCESS_NONE)
        return token;
    http_refuse(connection, MHD_HTTP_UNAUTHORIZED, ERROR_UNAUTHORIZED, "the token is wrong");
    return NULL;
}

/* A strange name is no sign of trouble when a program calls over a network, as through a proxy. */
static enum MHD_Result check_origin(struct http_connection *connection)
{
    const char *origin = http_header(connection, "Origin");
    const char *host =
        *connection->authority ? connection->authority : http_header(connection, "Host");
    if (origin && !http_is_same_origin(origin, host))
        return http_refuse(connection, MHD_HTTP_FORBIDDEN, ERROR_UNAUTHORIZED,
                           "a page of another origin may not call this daemon");
    if ((origin || http_is_loopback(connection->http->address)) &&
        !http_is_our_host(&connection->http->server->settings, host))
        return http_refuse(
            connection, MHD_HTTP_FORBIDDEN, ERROR_UNAUTHORIZED,
            "the host \"%.100s\" is not among this daemon's names (setting http_hosts)", host);
    return MHD_YES;
}

static enum MHD_Result send_lasting(struct http_connection *connection, const char *type,
                                    const void *bytes, size_t size)
{
    return http_reply(connection, MHD_HTTP_OK, type,
                      MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_PERSISTENT));
}

static enum MHD_Result send_metrics(struct http_connection *connection)
{
    struct http *http = connection->http;
    size_t size;
    const char *token = http_check_token(connection, &size);
    if (!token)
        return MHD_NO;
    if (tokens_scope(http->server->tokens, token, size))
        return http_refuse(connection, MHD_HTTP_FORBIDDEN, ERROR_UNAUTHORIZED,
                           "the metrics count every base, and the token reaches only some");
    char *text = NULL;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return MHD_NO;
    metrics_print(stream, server_counters(http->server), &http->server->settings, http->refusals);
    struct MHD_Response *response =
        fclose(stream) ? NULL : MHD_create_response_from_buffer(size, text, MHD_RESPMEM_MUST_COPY);
    free(text);
    return http_reply(connection, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8",
                      response);
}

static const struct web_file *find_file(const char *path)
{
    if (strcmp(path, "/") == 0)
        path = "/index.html";
    for (const struct web_file *file = web_files; file->path; file++)
        if (strcmp(file->path, path) == 0)
            return file;
    return NULL;
}

static bool is_health_check(const char *path)
{
    return strcmp(path, "/healthz") == 0 || strcmp(path, "/readyz") == 0;
}

static bool is_ready(struct server *server)
{
    return !server->is_stopping &&
           (!server->cluster || shared_lease(server->store).seconds_left > 0);
}

static bool is_page(const char *path)
{
    return is_health_check(path) || strcmp(path, "/metrics") == 0 || find_file(path);
}

static enum MHD_Result send_page(struct http_connection *connection, const char *path)
{
    if (strcmp(path, "/readyz") == 0 && !is_ready(connection->http->server))
        return http_refuse(connection, MHD_HTTP_SERVICE_UNAVAILABLE, ERROR_STORAGE,
                           "the daemon is stopping, or has no lease from its database");
    if (is_health_check(path))
        return send_lasting(connection, "text/plain; charset=utf-8", "ok\n", 3);
    const struct web_file *file = find_file(path);
    return file ? send_lasting(connection, file->type, file->bytes, file->size)
                : send_metrics(connection);
}

/* All that the headers can settle is settled before any of the body is taken. */
static enum MHD_Result begin(struct http_connection *connection, const char *path,
                             const char *method)
{
    http_enter(connection, HTTP_RECEIVING);
    connection->is_head = strcmp(method, "HEAD") == 0;
    connection->is_call = strcmp(path, "/rpc") == 0 || strncmp(path, "/rpc/", 5) == 0;
    if (!is_health_check(path) && check_origin(connection) == MHD_NO)
        return MHD_NO;
    if (connection->is_call && strcmp(method, "POST") == 0)
        return http_call_begin(connection, path[4] ? path + 5 : NULL);
    if (!connection->is_call && !is_page(path))
        return http_refuse(connection, MHD_HTTP_NOT_FOUND, ERROR_NOT_FOUND,
                           "there is no such page; calls go to /rpc or /rpc/BASE");
    if (connection->is_call || (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0))
        return http_refuse(connection, MHD_HTTP_METHOD_NOT_ALLOWED, ERROR_REQUEST,
                           "this path takes %s", connection->is_call ? "POST" : "GET");
    return MHD_YES;
}

/* A client that thinks that it speaks to a proxy sends the whole URL (RFC 9112, 3.2.2). */
static const char *path_of(struct http_connection *connection, const char *target)
{
    size_t scheme = !strncasecmp(target, "http://", 7)    ? 7
                    : !strncasecmp(target, "https://", 8) ? 8
                                                          : 0;
    size_t length = scheme ? strcspn(target + scheme, "/") : 0;
    snprintf(connection->authority, sizeof connection->authority, "%.*s", (int)length,
             target + scheme);
    return target[scheme + length] ? target + scheme + length : "/";
}

/* The library calls once for the headers, once for each piece of the body, once at its end, and
 * once more after a resume. */
enum MHD_Result http_on_request(void *http, struct MHD_Connection *library, const char *path,
                                const char *method, const char *version, const char *upload,
                                size_t *upload_size, void **context)
{
    (void)http;
    (void)version;
    struct http_connection *connection =
        MHD_get_connection_info(library, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    if (!connection || connection->phase == HTTP_ABANDONED || connection->phase == HTTP_REFUSED)
        return MHD_NO;
    path = path_of(connection, path);
    if (!*context) {
        *context = connection;
        return begin(connection, path, method);
    }
    size_t size = *upload_size;
    *upload_size = 0;
    if (connection->is_call)
        return size ? http_call_take(connection, upload, size) : http_call_go_on(connection);
    if (size)
        return http_refuse(connection, MHD_HTTP_BAD_REQUEST, ERROR_REQUEST, "GET takes no body");
    return send_page(connection, path);
}

void http_on_completed(void *http, struct MHD_Connection *library, void **context,
                       enum MHD_RequestTerminationCode code)
{
    (void)http;
    (void)library;
    struct http_connection *connection = *context;
    if (!connection)
        return;
    http_call_end(connection);
    connection->is_head = false;
    if (code == MHD_REQUEST_TERMINATED_COMPLETED_OK && connection->phase == HTTP_SENDING)
        http_enter(connection, HTTP_IDLE);
}
