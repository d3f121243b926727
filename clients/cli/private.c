#include "clients/cli/private.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static const double seconds_to_start = 60;

static const char *find_program(struct cli *cli)
{
    char own[PATH_MAX];
    ssize_t size = readlink("/proc/self/exe", own, sizeof own);
    const char *slash = size > 0 ? memrchr(own, '/', size) : NULL;
    const char *path = getenv("PATH");
    const char *beside = slash ? cli_format(cli, "%.*s/atmsd", (int)(slash - own), own) : "";
    if (!access(beside, X_OK))
        return beside;
    for (size_t length; path && *path; path += length + (path[length] == ':')) {
        length = strcspn(path, ":");
        const char *program = cli_format(cli, "%.*s/atmsd", (int)length, path);
        if (length && !access(program, X_OK))
            return program;
    }
    cli_fail(cli, EXIT_FAILED, "cannot find atmsd, either beside atms or on PATH");
}

/* Makes the folder. A parent whose name is too long for a socket's is passed over. */
static void make_folder(struct cli *cli, struct private_daemon *daemon)
{
    const char *parents[] = {getenv("TMPDIR"), "/tmp"};
    for (size_t i = 0; i < sizeof parents / sizeof *parents; i++) {
        if (!parents[i] || *parents[i] != '/' ||
            snprintf(daemon->folder, sizeof daemon->folder, "%s/atms-XXXXXX", parents[i]) >=
                (int)sizeof daemon->folder ||
            !mkdtemp(daemon->folder))
            continue;
        snprintf(daemon->socket, sizeof daemon->socket, "%s/socket", daemon->folder);
        return;
    }
    cli_fail(cli, EXIT_FAILED, "cannot make a folder in /tmp for a private daemon: %s",
             strerror(errno));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

static void remove_folder(const char *folder)
{
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static const int keeper_ignores[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGQUIT};

static void set_signals(void (*handler)(int))
{
    for (size_t i = 0; i < sizeof keeper_ignores / sizeof *keeper_ignores; i++)
        signal(keeper_ignores[i], handler);
}

static _Noreturn void become_daemon(char *const *arguments, pid_t keeper)
{
    static const char *const of_a_service[] = {"NOTIFY_SOCKET",  "LISTEN_FDS",    "LISTEN_PID",
                                               "LISTEN_FDNAMES", "WATCHDOG_USEC", "WATCHDOG_PID",
                                               "JOURNAL_STREAM"};
    for (size_t i = 0; i < sizeof of_a_service / sizeof *of_a_service; i++)
        unsetenv(of_a_service[i]);
    set_signals(SIG_DFL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() == keeper)
        execv(arguments[0], arguments);
    dprintf(STDERR_FILENO, "%s: %s\n", arguments[0], strerror(errno));
    _exit(127);
}

static void leave_terminal(const char *log, int lifeline)
{
    setsid();
    set_signals(SIG_IGN);
    dup2(lifeline, STDIN_FILENO);
    dup2(open(log, O_WRONLY | O_CREAT | O_APPEND, 0600), STDERR_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    closefrom(STDERR_FILENO + 1);
}

/* The lifeline is a pair of sockets, so that the keeper can also say that the daemon has died. */
static _Noreturn void keep(const char *folder, const char *log, char *const *arguments,
                           int lifeline)
{
    leave_terminal(log, lifeline);
    int alive[2];
    pid_t keeper = getpid(), daemon = pipe(alive) ? -1 : fork();
    if (!daemon) {
        dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
        become_daemon(arguments, keeper);
    }
    if (daemon > 0) {
        close(alive[1]);
        struct pollfd ends[] = {{STDIN_FILENO, POLLIN, 0}, {alive[0], POLLIN, 0}};
        while (poll(ends, 2, -1) < 0 && errno == EINTR)
            continue;
        kill(daemon, SIGKILL); /* it holds nothing worth a clean exit */
        waitpid(daemon, NULL, 0);
    }
    shutdown(STDIN_FILENO, SHUT_WR);
    for (char byte; read(STDIN_FILENO, &byte, 1) < 0 && errno == EINTR;)
        continue;
    remove_folder(folder);
    _exit(0);
}

static void start_keeper(struct cli *cli, struct private_daemon *daemon, char *const *arguments)
{
    const char *log = cli_format(cli, "%s/log", daemon->folder);
    int ends[2];
    pid_t keeper = -1;
    if (!socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends)) {
        if (!(keeper = fork()))
            keep(daemon->folder, log, arguments, ends[1]);
        close(ends[1]);
        if (keeper < 0)
            close(ends[0]);
    }
    if (keeper < 0) {
        const char *why = strerror(errno);
        remove_folder(daemon->folder);
        cli_fail(cli, EXIT_FAILED, "cannot start a private daemon: %s", why);
    }
    daemon->keeper = keeper;
    daemon->lifeline = ends[0];
}

/* A daemon whose token could not be written says so itself. */
static char *write_token(struct cli *cli, const char *folder, const char *token)
{
    char *path = cli_format(cli, "%s/token", folder);
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (fd >= 0) {
        dprintf(fd, "%s\n", token);
        close(fd);
    }
    return cli_format(cli, "--token-file=%s", path);
}

static atms *await_socket(struct cli *cli, struct private_daemon *daemon)
{
    struct pollfd died = {.fd = daemon->lifeline, .events = POLLIN};
    for (double deadline = budget_now() + seconds_to_start; budget_now() < deadline;) {
        atms *client = atms_connect(daemon->socket, NULL);
        if (!atms_error(client))
            return client;
        atms_close(client);
        if (poll(&died, 1, 1) > 0)
            break;
    }
    const char *words = private_last_words(cli, daemon);
    private_stop(daemon);
    cli_fail(cli, EXIT_FAILED, "the private daemon did not start: %s", words);
}

atms *private_start(struct cli *cli, struct private_daemon *daemon, const json_t *flags,
                    const char *token)
{
    ARRAY(const char *) arguments = {0};
    array_push(cli->pool, &arguments, find_program(cli));
    array_push(cli->pool, &arguments, "--log-level=error");
    array_push(cli->pool, &arguments, "--in-memory");
    for (size_t i = 0; i < json_array_size(flags); i++)
        array_push(cli->pool, &arguments, json_string_value(json_array_get(flags, i)));
    make_folder(cli, daemon);
    array_push(cli->pool, &arguments, cli_format(cli, "--socket=%s", daemon->socket));
    array_push(cli->pool, &arguments, cli_format(cli, "--state-dir=%s/state", daemon->folder));
    if (token)
        array_push(cli->pool, &arguments, write_token(cli, daemon->folder, token));
    array_push(cli->pool, &arguments, NULL);
    start_keeper(cli, daemon, (char *const *)arguments.at);
    return await_socket(cli, daemon);
}

const char *private_last_words(struct cli *cli, const struct private_daemon *daemon)
{
    char tail[1024];
    int fd = open(cli_format(cli, "%s/log", daemon->folder), O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return "";
    lseek(fd, -(off_t)sizeof tail, SEEK_END); /* on a shorter log this fails, and we read it all */
    ssize_t size = read(fd, tail, sizeof tail);
    close(fd);
    while (size > 0 && tail[size - 1] == '\n')
        size--;
    if (size <= 0)
        return "";
    const char *before = memrchr(tail, '\n', size), *line = before ? before + 1 : tail;
    return pool_copy(cli->pool, line, tail + size - line);
}

void private_stop(struct private_daemon *daemon)
{
    if (!daemon->keeper)
        return;
    close(daemon->lifeline);
    while (waitpid(daemon->keeper, NULL, 0) < 0 && errno == EINTR)
        continue;
    *daemon = (struct private_daemon){0};
}
