/* atmsd: reads its settings, and serves until it is told to stop. */
#include "server/loop.h"
#include "server/settings/machine_memory.h"
#include "server/store/shared.h"

#include <signal.h>
#include <sys/resource.h>

enum { EXIT_CANNOT_START = 1, EXIT_BAD_SETTINGS = 2 };

static void prepare_process(void)
{
    /* A peer that has gone, or a file at its size limit, must give an error and not a signal. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    machine_spare_address_space();
    struct rlimit files;
    if (!getrlimit(RLIMIT_NOFILE, &files)) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static bool copy_store(const struct settings *settings, bool is_inward, struct error *error)
{
    struct store *store = shared_open(settings->store, settings->lease_ms, error);
    size_t count;
    bool is_copied = store && (is_inward ? shared_copy_in : shared_copy_out)(
                                  store, settings->state_dir, &count, error);
    store_close(store);
    if (is_copied)
        log_info("copied %zu base%s %s PostgreSQL", count, count == 1 ? "" : "s",
                 is_inward ? "into" : "out of");
    return is_copied;
}

static int run(struct loop *loop, struct error *error)
{
    struct server *server = &loop->server;
    const struct settings *settings = &server->settings;
    enum settings_verdict verdict = settings_read(&server->settings, loop->argc, loop->argv, error);
    if (verdict == SETTINGS_PRINTED)
        return 0;
    if (verdict == SETTINGS_BAD)
        return EXIT_BAD_SETTINGS;
    log_set_level(settings->log_level);
    if (verdict == SETTINGS_COPY_IN || verdict == SETTINGS_COPY_OUT) {
        prepare_process();
        return copy_store(settings, verdict == SETTINGS_COPY_IN, error) ? 0 : EXIT_CANNOT_START;
    }
    if (*settings->token_file && !(server->tokens = tokens_read(settings->token_file, error)))
        return EXIT_BAD_SETTINGS;
    if (verdict == SETTINGS_CHECK) {
        settings_print(settings, stdout);
        return 0;
    }
    struct inherited_sockets inherited;
    if (!service_manager_inherit_sockets(&inherited, server->tokens, error))
        return EXIT_BAD_SETTINGS;
    prepare_process();
    return loop_run(loop, &inherited, error) ? 0 : EXIT_CANNOT_START;
}

int main(int argc, char **argv)
{
    static struct loop loop;
    struct error error;
    loop.argc = argc;
    loop.argv = argv;
    int status = run(&loop, &error);
    if (status)
        log_error("%s", error.message);
    tokens_delete(loop.server.tokens);
    return status;
}
