/* `backup`. The daemon makes the file with its own rights, so only a local user who has those
 * rights anyway may say where. Anyone else's copy goes into the state folder. */
#include "server/call.h"
#include "server/store.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

struct backup {
    const struct store *store;
    char path[PATH_MAX + 64];
};

static void choose_path(struct call *call, struct backup *backup)
{
    char state[PATH_MAX], stamp[32];
    if (!realpath(call->server->settings.state_dir, state))
        call_fail(call, ERROR_STORAGE, "cannot find the state folder: %s", strerror(errno));
    int length = snprintf(backup->path, sizeof backup->path, "%s/backups", state);
    if (mkdir(backup->path, 0700) && errno != EEXIST)
        call_fail(call, ERROR_STORAGE, "cannot make %s: %s", backup->path, strerror(errno));
    struct timespec now;
    struct tm parts;
    clock_gettime(CLOCK_REALTIME, &now);
    strftime(stamp, sizeof stamp, "%Y%m%dT%H%M%S", gmtime_r(&now.tv_sec, &parts));
    snprintf(backup->path + length, sizeof backup->path - length, "/atms-%s.%06ldZ.db", stamp,
             now.tv_nsec / 1000);
}

static void accept_path(struct call *call, struct backup *backup, const char *path)
{
    if (!call->client->is_owner)
        call_fail(
            call, ERROR_UNAUTHORIZED,
            "only the daemon's own user or root, on the Unix socket, may give a path; without "
            "one the copy goes to the state folder");
    if (path[0] != '/' || strlen(path) >= PATH_MAX)
        call_fail(call, ERROR_PARAMS, "path must be an absolute path");
    snprintf(backup->path, sizeof backup->path, "%s", path);
}

static void copy_store(struct call *call)
{
    const struct backup *backup = call->state;
    struct budget *budget = pool_budget(call->pool);
    if (!store_backup(backup->store, backup->path, &budget->error))
        budget_stop(budget, STOP_ERROR);
    log_info("wrote a backup to %s", backup->path);
}

enum outcome handle_backup(struct call *call)
{
    static const struct errand errand = {copy_store, NULL};
    if (!call->server->store)
        call_fail(call, ERROR_UNSUPPORTED, "the server has no store (setting in_memory)");
    if (call->client->unsettled)
        return OUTCOME_WAIT;
    struct backup *backup = call->state = pool_make(call->pool, struct backup, 1);
    const char *path = request_text(&call->request, P_PATH, NULL);
    backup->store = call->server->store;
    if (path)
        accept_path(call, backup, path);
    else
        choose_path(call, backup);
    write_text(write_name(&call->reply->head, "path"), backup->path);
    return call_send_away(call, &errand);
}
