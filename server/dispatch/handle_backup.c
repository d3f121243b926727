/* `backup`. The daemon makes the file with its own rights, so only a local user who has those
 * rights anyway may say where. Anyone else's copy goes into the state folder. */
#include "server/dispatch/call.h"
#include "server/store/store.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

struct backup {
    struct store *store;
    char path[PATH_MAX + 64];
};

static void choose_path(struct call *call, struct backup *backup)
{
    char state[PATH_MAX], stamp[32];
    struct error error;
    /* On a shared store nothing else needs the folder. */
    if (!store_make_folders(call->server->settings.state_dir, &error))
        call_fail(call, error.kind, "%s", error.message);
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

/* Whether a folder lies under a mount that systemd made for this service alone. */
static bool is_private(const char *folder)
{
    char line[3 * PATH_MAX], root[PATH_MAX], point[PATH_MAX];
    FILE *mounts = fopen("/proc/self/mountinfo", "re");
    bool found = false;
    size_t longest = 0;
    while (mounts && fgets(line, sizeof line, mounts)) {
        if (sscanf(line, "%*s %*s %*s %4095s %4095s", root, point) != 2)
            continue;
        size_t length = strlen(point);
        if (length < longest || strncmp(folder, point, length) != 0 ||
            (folder[length] && folder[length] != '/'))
            continue;
        longest = length;
        found = strstr(root, "/systemd-private-") || strstr(root, "unit-private-tmp");
    }
    if (mounts)
        fclose(mounts);
    return found;
}

/* With mounts of its own, the daemon may see another folder under the same name. It looks through
 * the caller's root if it may, which the system service may not. */
static bool caller_sees(const struct client *client, const char *path)
{
    char copy[PATH_MAX], folder[PATH_MAX], theirs[PATH_MAX + 32];
    struct stat own, seen;
    snprintf(copy, sizeof copy, "%s", path);
    if (!realpath(dirname(copy), folder) || stat(folder, &own))
        return true; /* making the file will say what is wrong */
    int length = snprintf(theirs, sizeof theirs, "/proc/%d/root", (int)client->process);
    if (stat(theirs, &seen))
        return !is_private(folder);
    snprintf(theirs + length, sizeof theirs - length, "%s", folder);
    return !stat(theirs, &seen) && seen.st_dev == own.st_dev && seen.st_ino == own.st_ino;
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
    if (!caller_sees(call->client, path))
        call_fail(call, ERROR_PARAMS,
                  "the daemon has a folder of its own there, so you would not find %s; give no "
                  "path, and the copy goes to the state folder",
                  path);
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
    static const struct offload offload = {copy_store, NULL};
    if (call->client->scope)
        call_fail(call, ERROR_UNAUTHORIZED,
                  "a backup holds every base, and the token reaches only some: use export");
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
    return call_offload(call, &offload);
}
