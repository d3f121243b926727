/* Finding the server, connecting and hanging up. */
#include "clients/c/client.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static const char system_socket[] = "/run/atmsd.sock";

const char *atms_version(void)
{
    return ATMS_VERSION;
}

static const char *setting(const char *name)
{
    const char *value = secure_getenv(name);
    return value && *value ? value : NULL;
}

/* Returns the descriptor, or -1 and errno. */
static int open_socket(const struct sockaddr *address, socklen_t size)
{
    int fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0), on = 1;
    if (fd < 0)
        return -1;
    struct timeval patience = {.tv_sec = CONNECT_SECONDS};
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    if (address->sa_family != AF_UNIX) {
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
    }
    int outcome;
    do
        outcome = connect(fd, address, size);
    while (outcome < 0 && errno == EINTR);
    if (!outcome && !fcntl(fd, F_SETFL, O_NONBLOCK))
        return fd;
    int cause = errno == EINPROGRESS || errno == EAGAIN ? ETIMEDOUT : errno;
    close(fd);
    errno = cause;
    return -1;
}

static int open_path(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address.sun_path) {
        errno = ENAMETOOLONG;
        return -1;
    }
    memcpy(address.sun_path, path, strlen(path) + 1);
    return open_socket((struct sockaddr *)&address, sizeof address);
}

int atms__unreachable(struct failure *failure, const char *address, const char *why)
{
    atms__failure_set(failure, ATMS_DISCONNECTED, "cannot connect to %s: %s", address, why);
    return -1;
}

static int open_port(const char *host_and_port, struct failure *failure)
{
    const char *colon = strrchr(host_and_port, ':');
    if (!colon || atms__scan_integer(span_of(colon + 1)) < 1 ||
        atms__scan_integer(span_of(colon + 1)) > UINT16_MAX)
        return atms__unreachable(failure, host_and_port, "the port must be from 1 to 65535");
    char host[NI_MAXHOST];
    int brackets = *host_and_port == '[' && colon[-1] == ']';
    snprintf(host, sizeof host, "%.*s", (int)(colon - host_and_port) - 2 * brackets,
             host_and_port + brackets);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int fault = getaddrinfo(*host ? host : NULL, colon + 1, &hints, &found), fd = -1;
    if (fault)
        return atms__unreachable(failure, host_and_port, gai_strerror(fault));
    for (struct addrinfo *next = found; next && fd < 0; next = next->ai_next)
        fd = open_socket(next->ai_addr, next->ai_addrlen);
    fault = errno;
    freeaddrinfo(found);
    return fd >= 0 ? fd : atms__unreachable(failure, host_and_port, strerror(fault));
}

static bool is_host_and_port(const char *address)
{
    const char *colon = strrchr(address, ':');
    return colon && !strchr(address, '/') && atms__scan_integer(span_of(colon + 1)) >= 0;
}

int atms__dial(const char *address, struct failure *failure)
{
    if (is_host_and_port(address))
        return open_port(address, failure);
    int fd = open_path(address);
    return fd >= 0 ? fd : atms__unreachable(failure, address, strerror(errno));
}

static void authenticate(atms *client)
{
    atms__draft(client, "auth");
    atms__draft_string(client, "token", client->token);
    if (atms__finish(client, &(struct waiter){0}) < 0)
        atms__lose(client, client->latest.error.code, client->latest.message);
}

static void connect_to_address(atms *client, const char *token, const char *ca_file)
{
    const char *address = client->address;
    bool http = !strncasecmp(address, "http://", 7) || !strncasecmp(address, "https://", 8);
    bool remote = http || is_host_and_port(address);
    if (!http && strstr(address, "://")) {
        atms__unreachable(&client->lost, address,
                          "an address is a path, HOST:PORT, http://HOST:PORT or https://HOST:PORT");
    } else if (remote && !token) {
        atms__failure_set(&client->lost, ATMS_UNAUTHORIZED,
                          "%s needs a token: give one, or set ATMS_TOKEN", address);
    } else if (remote && !(client->token = strdup(token))) {
        atms__failure_copy(&client->lost, atms_error(NULL));
    } else if (http) {
        atms__http_open(client, ca_file);
    } else {
        client->can_dial = true;
        if ((client->fd = atms__dial(address, &client->lost)) >= 0 && remote)
            authenticate(client);
    }
}

static void name_user_socket(char *path, size_t size)
{
    const char *runtime = setting("XDG_RUNTIME_DIR"), *state = setting("XDG_STATE_HOME");
    const char *home = setting("HOME");
    if (runtime && *runtime == '/')
        snprintf(path, size, "%s/atmsd.sock", runtime);
    else if (state && *state == '/')
        snprintf(path, size, "%s/atmsd/atmsd.sock", state);
    else
        snprintf(path, size, "%s/.local/state/atmsd/atmsd.sock", home ? home : "");
}

static void connect_to_usual_places(atms *client)
{
    char user_socket[PATH_MAX];
    name_user_socket(user_socket, sizeof user_socket);
    client->fd = open_path(user_socket);
    int cause = errno;
    /* A user's daemon that is there but out of reach must not send writes to the system's. */
    bool absent = client->fd < 0 && (cause == ENOENT || cause == ECONNREFUSED || cause == ENOTDIR);
    if (absent && (client->fd = open_path(system_socket)) < 0)
        atms__failure_set(&client->lost, ATMS_DISCONNECTED, "cannot connect to %s (%s) or %s (%s)",
                          user_socket, strerror(cause), system_socket, strerror(errno));
    else if (client->fd < 0)
        atms__unreachable(&client->lost, user_socket, strerror(cause));
    client->address = strdup(absent && client->fd >= 0 ? system_socket : user_socket);
    client->can_dial = true;
}

atms *atms_connect(const char *address, const char *token)
{
    return atms_connect_trusting(address, token, NULL);
}

atms *atms_connect_trusting(const char *address, const char *token, const char *ca_file)
{
    atms *client = calloc(1, sizeof *client);
    if (!client)
        return NULL;
    client->fd = client->timer = -1;
    client->oldest = client->next_id = 1;
    client->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (!address)
        address = setting("ATMS_ADDRESS");
    if (!ca_file && !(ca_file = setting("ATMS_CA_FILE")))
        ca_file = setting("SSL_CERT_FILE");
    if (client->wake < 0) {
        atms__unreachable(&client->lost, "atmsd", strerror(errno));
        client->address = strdup(address ? address : "");
    } else if (!address) {
        connect_to_usual_places(client);
    } else if ((client->address = strdup(address))) {
        connect_to_address(client, token ? token : setting("ATMS_TOKEN"), ca_file);
    }
    if (!client->address) {
        atms_close(client);
        return NULL;
    }
    atms__enter(client, false);
    return client;
}

void atms_close(atms *client)
{
    if (!client)
        return;
    atms__lose(client, ATMS_DISCONNECTED, "the connection was closed");
    if (client->wake >= 0)
        close(client->wake);
    atms__http_free(client->http);
    if (client->timer >= 0)
        close(client->timer);
    free(client->watches.closed.at);
    free(client->token);
    free(client->in.at);
    free(client->out.at);
    free(client->requests);
    free(client->address);
    free(client->kb);
    free(client);
}

const char *atms_address(const atms *client)
{
    return client ? client->address : "";
}

int atms_use(atms *client, const char *kb)
{
    if (!atms__enter(client, false))
        return -1;
    char *copy = kb ? strdup(kb) : NULL;
    if (kb && !copy)
        return atms__fail_for_memory(client);
    free(client->kb);
    client->kb = copy;
    return 0;
}
