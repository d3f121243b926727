#include "server/sockets/listener.h"

#include "server/sockets/connection.h"
#include "server/state/server.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { ACCEPTED_AT_ONCE = 64, REST_MS = 100, SOCKET_FLAGS = SOCK_NONBLOCK | SOCK_CLOEXEC };

static void accept_some(uv_poll_t *poll, int status, int events);

static void listen_again(uv_timer_t *timer)
{
    struct listener *listener = timer->data;
    uv_poll_start(&listener->poll, UV_READABLE, accept_some);
}

static void accept_some(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct listener *listener = poll->data;
    for (int i = 0; i < ACCEPTED_AT_ONCE && !status; i++) {
        int descriptor = accept4(listener->descriptor, NULL, NULL, SOCKET_FLAGS);
        if (descriptor >= 0)
            connection_open(listener, descriptor);
        else if (errno == EAGAIN)
            return;
        else if (errno != EINTR && errno != ECONNABORTED)
            status = uv_translate_sys_error(errno);
    }
    if (!status)
        return;
    log_warning("cannot accept a connection: %s", uv_strerror(status));
    uv_poll_stop(poll);
    uv_timer_start(&listener->rest, listen_again, REST_MS, 0);
}

static bool start(struct listener *listener, struct server *server, int descriptor,
                  struct error *error)
{
    int status = uv_poll_init(&server->loop, &listener->poll, descriptor);
    if (status) {
        error_set(error, ERROR_INTERNAL, "cannot wait on a socket: %s", uv_strerror(status));
        close(descriptor);
        return false;
    }
    uv_timer_init(&server->loop, &listener->rest);
    listener->server = server;
    listener->descriptor = descriptor;
    listener->poll.data = listener->rest.data = listener;
    listen_again(&listener->rest);
    return true;
}

/* Reports errno, and closes `descriptor` unless it is -1. Returns -1. */
static int cannot_listen(const char *where, int descriptor, struct error *error)
{
    error_set(error, ERROR_INTERNAL, "cannot listen on %s: %s", where, strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}

/* Makes way for a new socket file, if what is there is one that a dead daemon left. */
static bool remove_stale_file(const struct sockaddr_un *address, struct error *error)
{
    const char *path = address->sun_path;
    struct stat file;
    if (lstat(path, &file))
        return true;
    if (!S_ISSOCK(file.st_mode)) {
        error_set(error, ERROR_EXISTS, "cannot listen on %s: it exists, and is not a socket", path);
        return false;
    }
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);
    bool is_live =
        !connect(probe, (const struct sockaddr *)address, sizeof *address) || errno == EAGAIN;
    bool is_removed = !is_live && errno == ECONNREFUSED && !unlink(path);
    if (is_live)
        error_set(error, ERROR_EXISTS, "cannot listen on %s: another daemon is listening on it",
                  path);
    else if (!is_removed)
        cannot_listen(path, -1, error);
    if (probe >= 0)
        close(probe);
    return is_removed;
}

static int bind_local(struct listener *listener, const struct settings *settings,
                      struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const char *path = settings->socket;
    memcpy(address.sun_path, path, strnlen(path, sizeof address.sun_path - 1));
    if (!remove_stale_file(&address, error))
        return -1;
    int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);
    /* The mask gives the file its mode from the start, and nobody gets in before it listens. */
    mode_t mask = umask(~(mode_t)settings->socket_mode & 0777);
    bool is_bound =
        descriptor >= 0 && !bind(descriptor, (const struct sockaddr *)&address, sizeof address);
    umask(mask);
    struct stat file;
    if (!is_bound)
        return cannot_listen(path, descriptor, error);
    if (lchown(path, (uid_t)-1, settings->socket_group) || lstat(path, &file) ||
        listen(descriptor, SOMAXCONN)) {
        cannot_listen(path, descriptor, error);
        unlink(path);
        return -1;
    }
    listener->own_file = file.st_ino;
    listener->own_device = file.st_dev;
    return descriptor;
}

/* Two daemons that start together must not each take the other's new file for a stale one. Anyone
 * can lock a shared folder, so it is not waited for long. Returns a descriptor to close, or -1. */
static int lock_folder_of(const char *path)
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    const char *name = dirname(copy);
    mkdir(name, 0700);
    int folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    for (int tries = 0; folder >= 0 && flock(folder, LOCK_EX | LOCK_NB) && tries < 100; tries++)
        usleep(2000);
    return folder;
}

bool listener_open_local(struct listener *listener, struct server *server, int inherited,
                         struct error *error)
{
    int descriptor = inherited;
    if (descriptor < 0) {
        int folder = lock_folder_of(server->settings.socket);
        descriptor = bind_local(listener, &server->settings, error);
        if (folder >= 0)
            close(folder);
    }
    return descriptor >= 0 && start(listener, server, descriptor, error);
}

static int bind_tcp(const struct endpoint *endpoint, struct error *error)
{
    int descriptor = socket(endpoint->address.ss_family, SOCK_STREAM | SOCKET_FLAGS, 0), on = 1;
    if (descriptor < 0 || setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) ||
        bind(descriptor, (const struct sockaddr *)&endpoint->address, endpoint->size) ||
        listen(descriptor, SOMAXCONN))
        return cannot_listen(endpoint->text, descriptor, error);
    return descriptor;
}

bool listener_open_tcp(struct listener *listener, struct server *server, int inherited,
                       struct error *error)
{
    int descriptor = inherited >= 0 ? inherited : bind_tcp(&server->settings.tcp, error);
    if (descriptor < 0)
        return false;
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    if (!getsockname(descriptor, (struct sockaddr *)&bound, &size))
        endpoint_format((struct sockaddr *)&bound, listener->address, sizeof listener->address);
    listener->is_tcp = true;
    return start(listener, server, descriptor, error);
}

void listener_close(struct listener *listener)
{
    if (!listener->server)
        return;
    const char *path = listener->server->settings.socket;
    struct stat file;
    if (listener->own_file && !lstat(path, &file) && file.st_ino == listener->own_file &&
        file.st_dev == listener->own_device)
        unlink(path);
    uv_close((uv_handle_t *)&listener->poll, NULL);
    uv_close((uv_handle_t *)&listener->rest, NULL);
    close(listener->descriptor);
    listener->server = NULL;
}
