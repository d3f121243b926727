/* The HTTP transport. Each queued line is the body of one POST to /rpc/BASE, so that a proxy can
 * shard by the path. One is under way at a time, which keeps the order of writes. A failure ends
 * that request alone: the next gets a new connection. */
#include "clients/c/client.h"

#include <ctype.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum {
    MOST_HEAD = 64 * 1024,
    /* An older idle connection is not reused. The server might close it just as a request goes
     * out, and that request could not be sent again. */
    IDLE_SECONDS = 2,
};

struct http {
    char *host, *prefix, *token;
    struct text post;
    size_t sent;
    int64_t request; /* under way, or 0 */
    bool cancelled;
    time_t idle_since;
};

struct response {
    int status;
    size_t head_size;
    int64_t body_size; /* -1: up to the end of the stream */
    bool chunked, last;
};

static time_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec;
}

static bool fits_in_header(const char *text)
{
    for (; *text; text++)
        if (*text <= ' ' || *text > '~')
            return false;
    return true;
}

void atms__http_open(atms *client, const char *token)
{
    const char *host = client->address + strlen("http://");
    int host_size = (int)strcspn(host, "/#?");
    const char *prefix = host + host_size;
    size_t prefix_size = strcspn(prefix, "#?");
    while (prefix_size && prefix[prefix_size - 1] == '/')
        prefix_size--;
    if (prefix_size >= 4 && !strncmp(prefix + prefix_size - 4, "/rpc", 4))
        prefix_size -= 4;
    bool has_port = memchr(host, ':', host_size) && prefix[-1] != ']';
    struct http *http = client->http = calloc(1, sizeof *http);
    if (http && asprintf(&http->host, "%.*s%s", host_size, host, has_port ? "" : ":80") < 0)
        http->host = NULL;
    if (!http || !http->host || !(http->prefix = strndup(prefix, prefix_size)) ||
        !(http->token = strdup(token))) {
        atms__failure_copy(&client->lost, atms_error(NULL));
    } else if (!fits_in_header(client->address) || !fits_in_header(token)) {
        atms__failure_set(&client->lost, ATMS_MISUSE,
                          "over HTTP the address and the token must be ASCII without blanks");
    } else {
        client->fd = atms__dial(http->host, &client->lost);
        http->idle_since = now();
    }
}

void atms__http_free(struct http *http)
{
    if (!http)
        return;
    free(http->host);
    free(http->prefix);
    free(http->token);
    free(http->post.at);
    free(http);
}

static void hang_up(atms *client)
{
    if (client->fd >= 0)
        close(client->fd);
    client->fd = -1;
    client->in.size = 0;
    client->in.failed = false;
}

static int64_t end_exchange(struct http *http)
{
    int64_t request = http->request;
    http->request = 0;
    http->post.size = http->sent = 0;
    http->post.failed = http->cancelled = false;
    http->idle_since = now();
    return request;
}

static void fail_exchange(atms *client, int code, const char *why)
{
    struct failure failure;
    atms__failure_set(&failure, code, "%s", why);
    hang_up(client);
    atms__request_fail(client, end_exchange(client->http), &failure);
}

static void put_base(struct text *post, struct span body)
{
    struct span kb = atms__scan_find(atms__scan_find(body, "params"), "kb");
    char *name = atms__scan_new_string(kb);
    post->failed |= !name;
    for (const char *at = name && *name ? name : "default"; *at; at++) {
        char byte[4] = {*at};
        if (!(isascii(*at) && isalnum(*at)) && !strchr("_.~-", *at))
            snprintf(byte, sizeof byte, "%%%02X", (unsigned char)*at);
        text_put(post, byte);
    }
    free(name);
}

static void write_post(struct http *http, struct span body)
{
    struct text *post = &http->post;
    text_put(post, "POST ");
    text_put(post, http->prefix);
    text_put(post, "/rpc/");
    put_base(post, body);
    text_put(post, " HTTP/1.1\r\nHost: ");
    text_put(post, http->host);
    text_put(post, "\r\nAuthorization: Bearer ");
    text_put(post, http->token);
    text_put(post, "\r\nContent-Type: application/json\r\nContent-Length: ");
    atms__text_put_integer(post, span_size(body));
    text_put(post, "\r\n\r\n");
    text_add(post, body.at, span_size(body));
}

static bool is_reusable(const atms *client)
{
    struct pollfd closed = {.fd = client->fd, .events = POLLIN};
    return client->fd >= 0 && now() - client->http->idle_since <= IDLE_SECONDS &&
           !poll(&closed, 1, 0);
}

static void start_exchange(atms *client)
{
    struct http *http = client->http;
    struct text *out = &client->out;
    const char *line = out->at + client->sent;
    struct span body = {line, memchr(line, '\n', out->size - client->sent)};
    http->request = client->oldest;
    write_post(http, body);
    client->sent += span_size(body) + 1;
    if (client->sent >= out->size - client->sent) {
        atms__text_shift(out, client->sent);
        client->sent = 0;
    }
    struct failure failure;
    if (atms__request_find(client, http->request)->cancelled) {
        fail_exchange(client, ATMS_CANCELLED, "the request was cancelled before it was sent");
    } else if (http->post.failed) {
        fail_exchange(client, ATMS_NO_MEMORY, atms_error(NULL)->message);
    } else if (!is_reusable(client)) {
        hang_up(client);
        if ((client->fd = atms__dial(http->host, &failure)) < 0)
            fail_exchange(client, failure.error.code, failure.message);
    }
}

void atms__http_send(atms *client)
{
    struct http *http = client->http;
    if (http->cancelled)
        fail_exchange(client, ATMS_CANCELLED, "the request was cancelled by hanging up");
    while (!http->request && client->sent < client->out.size)
        start_exchange(client);
    /* A refusal can come before the whole body is taken. Reading finds it. */
    if (http->request && !atms__write(client->fd, &http->post, &http->sent))
        http->sent = http->post.size;
}

bool atms__http_has_output(const atms *client)
{
    const struct http *http = client->http;
    if (!http)
        return false;
    return http->request ? http->cancelled || http->sent < http->post.size
                         : client->sent < client->out.size;
}

void atms__http_cancel(atms *client, int64_t id)
{
    if (id == client->http->request)
        client->http->cancelled = true;
    else
        atms__request_find(client, id)->cancelled = true;
}

static const char *header(const char *head, const char *name)
{
    const char *found = strcasestr(head, name);
    return found ? found + strlen(name) + strspn(found + strlen(name), " \t") : "";
}

/* Returns false until the whole head has come. */
static bool read_head(struct text *in, struct response *response)
{
    char *end = in->size ? memmem(in->at, in->size, "\r\n\r\n", 4) : NULL;
    if (!end)
        return false;
    *end = '\0';
    const char *length = header(in->at, "\nContent-Length:");
    *response = (struct response){
        .status = end - in->at > 9 && !strncmp(in->at, "HTTP/1.", 7)
                      ? (int)strtol(in->at + 9, NULL, 10)
                      : 0,
        .head_size = end + 4 - in->at,
        .body_size =
            atms__scan_integer((struct span){length, length + strspn(length, "0123456789")}),
        .chunked = !strncasecmp(header(in->at, "\nTransfer-Encoding:"), "chunked", 7),
        .last = !strncasecmp(header(in->at, "\nConnection:"), "close", 5),
    };
    *end = '\r';
    return true;
}

/* Walks the chunks that a proxy may have cut the body into, and with `join` closes them up.
 * Returns the size of their contents, or -1 until the last has come. */
static int64_t walk_chunks(char *body, size_t size, bool join)
{
    size_t joined = 0;
    for (char *at = body, *end = body + size, *data; (data = memchr(at, '\n', end - at));) {
        size_t chunk = isxdigit((unsigned char)*at) ? strtoull(at, NULL, 16) : 0;
        size_t left = end - ++data;
        if (left < 2 || chunk > left - 2)
            break;
        if (!chunk)
            return (int64_t)joined;
        if (join)
            memmove(body + joined, data, chunk);
        joined += chunk;
        at = data + chunk + 2;
    }
    return -1;
}

/* The size of the body, or -1 until all of it has come. */
static int64_t whole_body(struct text *in, const struct response *response, bool open)
{
    char *body = in->at + response->head_size;
    int64_t size = (int64_t)(in->size - response->head_size);
    if (response->chunked)
        return walk_chunks(body, size, false) < 0 ? -1 : walk_chunks(body, size, true);
    if (response->body_size < 0)
        return open ? -1 : size;
    return size < response->body_size ? -1 : response->body_size;
}

static void deliver_body(atms *client, const struct response *response, size_t size, bool open)
{
    bool reusable = open && !response->last && client->http->sent == client->http->post.size;
    int64_t request = end_exchange(client->http);
    /* Whatever a gateway's body says, it lost the daemon in mid-call: a write may have happened. */
    bool is_lost = response->status == 502 || response->status == 504;
    if (!is_lost)
        atms__deliver(client, client->in.at + response->head_size, size, request);
    client->in.size = 0;
    if (atms__request_find(client, request)) {
        struct failure failure;
        atms__failure_set(&failure, response->status >= 502 ? ATMS_DISCONNECTED : ATMS_BAD_REPLY,
                          "%s answered with HTTP status %d and no reply of atmsd%s",
                          client->http->host, response->status,
                          is_lost ? "; a write may or may not have happened" : "");
        atms__request_fail(client, request, &failure);
        reusable = false;
    }
    if (!reusable)
        hang_up(client);
}

void atms__http_receive(atms *client)
{
    if (!client->http->request) {
        hang_up(client);
        return;
    }
    const char *why;
    bool open = atms__read(client, &why);
    struct response response;
    bool has_head = read_head(&client->in, &response);
    int64_t size = has_head ? whole_body(&client->in, &response, open) : -1;
    if (size >= 0)
        deliver_body(client, &response, size, open);
    else if (!open)
        fail_exchange(client, client->in.failed ? ATMS_NO_MEMORY : ATMS_DISCONNECTED, why);
    else if (!has_head && client->in.size && (*client->in.at != 'H' || client->in.size > MOST_HEAD))
        fail_exchange(client, ATMS_BAD_REPLY, "the server's reply is not HTTP");
}
