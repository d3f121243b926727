/* The HTTP and HTTPS transport, on libcurl. Each queued line is the body of one POST to /rpc/BASE,
 * so that a proxy can route by the path. One is under way at a time, which keeps the order of
 * writes. A failure ends that request alone: the next gets a new connection. */
#include "clients/c/client.h"
#include "clients/c/libcurl.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

/* An older idle connection is not reused. The server might close it just as a request goes out. */
enum { IDLE_SECONDS = 2 };

struct http {
    const struct libcurl *curl;
    CURLM *multi;
    CURL *easy;
    struct curl_slist *headers;
    int epoll;  /* of libcurl's sockets and the client's timer */
    char *root; /* the URL up to the base's name */
    char fault[CURL_ERROR_SIZE];

    int64_t request; /* under way, or 0 */
    bool posted;     /* if not, it waits for the timer to be posted again */
    struct text body;
    size_t sent;
};

/* ---- What libcurl calls ---- */

/* libcurl posts again by itself when a reused connection dies in silence. Handing the body over
 * here, with no way to rewind it, is what keeps a write from happening twice. */
static size_t give_body(char *to, size_t size, size_t count, void *context)
{
    struct http *http = context;
    size_t left = http->body.size - http->sent, part = left < size * count ? left : size * count;
    memcpy(to, http->body.at + http->sent, part);
    http->sent += part;
    return part;
}

static int refuse_to_rewind(void *context, curl_off_t offset, int origin)
{
    (void)context, (void)offset, (void)origin;
    return CURL_SEEKFUNC_FAIL;
}

static size_t take_reply(char *bytes, size_t size, size_t count, void *context)
{
    struct text *in = context;
    text_add(in, bytes, size * count);
    return in->failed ? 0 : size * count;
}

static int follow_socket(CURL *easy, curl_socket_t fd, int what, void *context, void *own)
{
    (void)easy, (void)own;
    const struct http *http = context;
    struct epoll_event event = {.events = (what & CURL_POLL_IN ? EPOLLIN : 0) |
                                          (what & CURL_POLL_OUT ? EPOLLOUT : 0),
                                .data.fd = fd};
    if (what == CURL_POLL_REMOVE)
        epoll_ctl(http->epoll, EPOLL_CTL_DEL, fd, NULL);
    else if (epoll_ctl(http->epoll, EPOLL_CTL_MOD, fd, &event))
        return epoll_ctl(http->epoll, EPOLL_CTL_ADD, fd, &event);
    return 0;
}

static int set_timer(CURLM *multi, long milliseconds, void *client)
{
    (void)multi;
    atms__timer_set(client, milliseconds);
    return 0;
}

/* ---- Opening ---- */

static bool fits_in_header(const char *text)
{
    for (; *text; text++)
        if (*text <= ' ' || *text > '~')
            return false;
    return true;
}

static char *root_of(const char *address)
{
    const char *path = strstr(address, "://") + 3, *end = path + strcspn(path, "#?");
    path += strcspn(path, "/#?");
    while (end > path && end[-1] == '/')
        end--;
    if (end - path >= 4 && !strncmp(end - 4, "/rpc", 4))
        end -= 4;
    char *root;
    return asprintf(&root, "%.*s/rpc/", (int)(end - address), address) < 0 ? NULL : root;
}

static bool add_header(struct http *http, const char *name, const char *value)
{
    char *line;
    if (asprintf(&line, "%s%s", name, value) < 0)
        return false;
    struct curl_slist *headers = http->curl->slist_append(http->headers, line);
    free(line);
    if (headers)
        http->headers = headers;
    return headers;
}

/* libcurl checks the certificate and its name by default, and follows no redirection. */
static CURL *make_handle(struct http *http, const char *ca_file)
{
    const struct libcurl *curl = http->curl;
    CURL *easy = curl->easy_init();
    if (!easy)
        return NULL;
    curl->easy_setopt(easy, CURLOPT_ERRORBUFFER, http->fault);
    curl->easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
    curl->easy_setopt(easy, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    curl->easy_setopt(easy, CURLOPT_TCP_KEEPALIVE, 1L);
    curl->easy_setopt(easy, CURLOPT_MAXAGE_CONN, (long)IDLE_SECONDS);
    curl->easy_setopt(easy, CURLOPT_PATH_AS_IS, 1L);
    /* In this version, to hang up is to cancel. */
    curl->easy_setopt(easy, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
    if (ca_file)
        curl->easy_setopt(easy, CURLOPT_CAPATH, NULL);
    /* The token goes to the address alone, and to no proxy that the environment names. */
    if (curl->easy_setopt(easy, CURLOPT_PROXY, "") ||
        curl->easy_setopt(easy, CURLOPT_URL, http->root) ||
        (ca_file && curl->easy_setopt(easy, CURLOPT_CAINFO, ca_file))) {
        curl->easy_cleanup(easy);
        return NULL;
    }
    return easy;
}

static bool set_up(atms *client, const char *ca_file)
{
    struct http *http = client->http;
    const struct libcurl *curl = http->curl;
    if (!(http->root = root_of(client->address)) ||
        !add_header(http, "Authorization: Bearer ", client->token) ||
        !add_header(http, "Content-Type: ", "application/json") ||
        !add_header(http, "Expect:", "") || !(http->easy = make_handle(http, ca_file)) ||
        !(http->multi = curl->multi_init()) || (http->epoll = epoll_create1(EPOLL_CLOEXEC)) < 0 ||
        !atms__timer_open(client) || follow_socket(NULL, client->timer, CURL_POLL_IN, http, NULL))
        return false;
    curl->easy_setopt(http->easy, CURLOPT_POST, 1L);
    curl->easy_setopt(http->easy, CURLOPT_HTTPHEADER, http->headers);
    curl->easy_setopt(http->easy, CURLOPT_READFUNCTION, give_body);
    curl->easy_setopt(http->easy, CURLOPT_READDATA, http);
    curl->easy_setopt(http->easy, CURLOPT_SEEKFUNCTION, refuse_to_rewind);
    curl->easy_setopt(http->easy, CURLOPT_WRITEFUNCTION, take_reply);
    curl->easy_setopt(http->easy, CURLOPT_WRITEDATA, &client->in);
    curl->multi_setopt(http->multi, CURLMOPT_SOCKETFUNCTION, follow_socket);
    curl->multi_setopt(http->multi, CURLMOPT_SOCKETDATA, http);
    curl->multi_setopt(http->multi, CURLMOPT_TIMERFUNCTION, set_timer);
    curl->multi_setopt(http->multi, CURLMOPT_TIMERDATA, client);
    return true;
}

/* No waiting mends these. */
static bool is_untrusted(CURLcode outcome)
{
    return outcome == CURLE_PEER_FAILED_VERIFICATION || outcome == CURLE_SSL_CACERT_BADFILE;
}

static void describe(atms *client, CURL *easy, CURLcode outcome, struct failure *failure)
{
    const struct http *http = client->http;
    const char *why = *http->fault ? http->fault : http->curl->easy_strerror(outcome);
    long cause = 0;
    http->curl->easy_getinfo(easy, CURLINFO_OS_ERRNO, &cause);
    if (outcome == CURLE_OUT_OF_MEMORY || client->in.failed)
        atms__failure_copy(failure, atms_error(NULL));
    else if (outcome == CURLE_UNSUPPORTED_PROTOCOL || outcome == CURLE_WEIRD_SERVER_REPLY)
        atms__failure_set(failure, ATMS_BAD_REPLY, "the server's reply is not HTTP");
    else if (http->sent)
        atms__failure_set(failure, ATMS_DISCONNECTED, "the connection to the server was lost");
    else if (is_untrusted(outcome))
        atms__failure_set(failure, ATMS_DISCONNECTED,
                          "cannot trust %s: %s; ATMS_CA_FILE names a private authority's file",
                          client->address, why);
    else
        atms__unreachable(failure, client->address,
                          outcome == CURLE_COULDNT_CONNECT && cause ? strerror((int)cause) : why);
}

/* So that atms_connect tells of an absent server or a bad certificate. It sends no request. */
static void try_to_connect(atms *client, const char *ca_file)
{
    const struct libcurl *curl = client->http->curl;
    CURL *easy = make_handle(client->http, ca_file);
    if (!easy)
        return;
    curl->easy_setopt(easy, CURLOPT_CONNECT_ONLY, 1L);
    CURLcode outcome = curl->easy_perform(easy);
    if (outcome)
        describe(client, easy, outcome, &client->lost);
    curl->easy_cleanup(easy);
}

void atms__http_open(atms *client, const char *ca_file)
{
    const char *why;
    const struct libcurl *curl = atms__libcurl(&why);
    if (!fits_in_header(client->address) || !fits_in_header(client->token)) {
        atms__failure_set(&client->lost, ATMS_MISUSE,
                          "over HTTP the address and the token must be ASCII without blanks");
    } else if (!curl) {
        atms__unreachable(&client->lost, client->address, why);
    } else if (!(client->http = malloc(sizeof *client->http))) {
        atms__failure_copy(&client->lost, atms_error(NULL));
    } else {
        *client->http = (struct http){.curl = curl, .epoll = -1};
        if ((client->can_dial = set_up(client, ca_file)))
            try_to_connect(client, ca_file);
        else
            atms__unreachable(&client->lost, client->address, strerror(errno));
    }
}

static void hang_up(struct http *http)
{
    if (http->posted)
        http->curl->multi_remove_handle(http->multi, http->easy);
    http->posted = false;
}

void atms__http_free(struct http *http)
{
    if (!http)
        return;
    hang_up(http);
    http->curl->easy_cleanup(http->easy);
    if (http->multi)
        http->curl->multi_cleanup(http->multi);
    http->curl->slist_free_all(http->headers);
    if (http->epoll >= 0)
        close(http->epoll);
    free(http->root);
    free(http->body.at);
    free(http);
}

int atms__http_fd(const struct http *http)
{
    return http->epoll;
}

/* ---- One exchange ---- */

static void fail_exchange(atms *client, const struct failure *failure)
{
    int64_t request = client->http->request;
    hang_up(client->http);
    client->http->request = 0;
    atms__request_fail(client, request, failure);
}

/* `harmless` says that the daemon surely has not acted on it. */
static void repeat_or_fail(atms *client, const struct failure *failure, bool harmless)
{
    const struct request *request = atms__request_find(client, client->http->request);
    if (failure->error.code != ATMS_DISCONNECTED || !(request->repeatable || harmless) ||
        !atms__pause(client))
        fail_exchange(client, failure);
}

static void deliver_reply(atms *client)
{
    struct http *http = client->http;
    long status = 0;
    http->curl->easy_getinfo(http->easy, CURLINFO_RESPONSE_CODE, &status);
    /* Whatever a gateway's body says, it lost the daemon in mid-call: a write may have happened. */
    bool is_lost = status == 502 || status == 504, is_away = status == 503;
    is_lost |= status == 200 && !client->in.size; /* the connection ended within the headers */
    int64_t request = http->request;
    http->request = 0;
    bool understood = !is_lost && !(is_away && client->patience_ms) &&
                      atms__text_string(&client->in) &&
                      atms__deliver(client, client->in.at, client->in.size, request);
    if (!atms__request_find(client, request))
        return;
    struct failure failure;
    atms__failure_set(&failure,
                      understood || is_lost || is_away ? ATMS_DISCONNECTED : ATMS_BAD_REPLY,
                      "%s answered with HTTP status %ld and no reply of atmsd%s", client->address,
                      status, is_away ? "" : "; a write may or may not have happened");
    http->request = request;
    repeat_or_fail(client, &failure, is_away);
}

/* Lets libcurl act on one of its sockets, or on its timer. */
static void act(atms *client, curl_socket_t fd)
{
    struct http *http = client->http;
    int running, queued;
    CURLMcode fault = http->curl->multi_socket_action(http->multi, fd, 0, &running);
    const CURLMsg *done = http->curl->multi_info_read(http->multi, &queued);
    if (!done && !fault)
        return;
    CURLcode outcome = done ? done->data.result : CURLE_OUT_OF_MEMORY;
    hang_up(http);
    if (!outcome) {
        deliver_reply(client);
        return;
    }
    struct failure failure;
    describe(client, http->easy, outcome, &failure);
    if (is_untrusted(outcome))
        fail_exchange(client, &failure);
    else
        repeat_or_fail(client, &failure, !http->sent);
}

static bool aim_at_base(struct http *http)
{
    struct span body = {http->body.at, http->body.at + http->body.size};
    char *name = atms__scan_new_string(atms__scan_find(atms__scan_find(body, "params"), "kb"));
    char *escaped = name ? http->curl->easy_escape(http->easy, *name ? name : "default", 0) : NULL;
    char *url;
    bool aimed = escaped && asprintf(&url, "%s%s", http->root, escaped) >= 0;
    if (aimed) {
        aimed = !http->curl->easy_setopt(http->easy, CURLOPT_URL, url);
        free(url);
    }
    http->curl->free(escaped);
    free(name);
    return aimed;
}

static void post(atms *client)
{
    struct http *http = client->http;
    client->in.size = http->sent = 0;
    client->in.failed = false;
    http->fault[0] = '\0';
    http->curl->easy_setopt(http->easy, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)http->body.size);
    http->posted = !http->body.failed && aim_at_base(http) &&
                   !http->curl->multi_add_handle(http->multi, http->easy);
    if (http->posted) {
        act(client, CURL_SOCKET_TIMEOUT);
    } else {
        struct failure failure;
        atms__failure_copy(&failure, atms_error(NULL));
        fail_exchange(client, &failure);
    }
}

static void take_next_line(atms *client)
{
    struct http *http = client->http;
    struct text *out = &client->out;
    const char *line = out->at + client->sent;
    size_t size = (const char *)memchr(line, '\n', out->size - client->sent) - line;
    http->request = client->oldest;
    http->body.size = 0;
    http->body.failed = false;
    text_add(&http->body, line, size);
    client->sent += size + 1;
    if (client->sent >= out->size - client->sent) {
        atms__text_shift(out, client->sent);
        client->sent = 0;
    }
}

static bool end_if_cancelled(atms *client, const char *how)
{
    if (!atms__request_find(client, client->http->request)->cancelled)
        return false;
    struct failure failure;
    atms__failure_set(&failure, ATMS_CANCELLED, "the request was cancelled %s", how);
    fail_exchange(client, &failure);
    return true;
}

void atms__http_wake(atms *client)
{
    const struct request *request = atms__request_find(client, client->http->request);
    if (!request || request->cancelled)
        atms__timer_set(client, 0);
}

void atms__http_send(atms *client)
{
    struct http *http = client->http;
    if (http->request)
        end_if_cancelled(client, "by hanging up");
    while (!http->request && client->sent < client->out.size) {
        take_next_line(client);
        if (!end_if_cancelled(client, "before it was sent"))
            post(client);
    }
}

void atms__http_receive(atms *client)
{
    struct http *http = client->http;
    struct epoll_event event;
    if (epoll_wait(http->epoll, &event, 1, 0) < 1)
        return;
    bool is_timer = event.data.fd == client->timer;
    if (is_timer)
        atms__timer_set(client, -1);
    if (http->posted)
        act(client, is_timer ? CURL_SOCKET_TIMEOUT : event.data.fd);
    else if (is_timer && http->request)
        post(client);
}
