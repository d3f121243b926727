/* The state folder: making it, locking it, and finding the store in it. */
#include "server/store_sql.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool make_folders(const char *folder, struct error *error)
{
    char path[PATH_MAX];
    errno = ENAMETOOLONG;
    if (strlen(folder) >= sizeof path)
        return store_system_fault(error, "create the state folder", folder);
    for (size_t i = 0; folder[i]; i++) {
        path[i] = folder[i];
        path[i + 1] = '\0';
        if ((folder[i + 1] && folder[i + 1] != '/') || !access(path, F_OK))
            continue;
        if ((mkdir(path, 0700) && errno != EEXIST) || !store_sync_parent(path))
            return store_system_fault(error, "create the state folder", folder);
    }
    return true;
}

/* The lock is on the folder itself, so it leaves no file behind, and ends with the process. */
static bool lock_folder(struct store *store, const char *folder, struct error *error)
{
    char whole[PATH_MAX];
    store->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->folder < 0 || !realpath(folder, whole))
        return store_system_fault(error, "open the state folder", folder);
    if (flock(store->folder, LOCK_EX | LOCK_NB)) {
        if (errno != EWOULDBLOCK)
            return store_system_fault(error, "lock the state folder", folder);
        error_set(error, ERROR_STORAGE, "the state folder %s is in use by another atmsd", folder);
        return false;
    }
    if (asprintf(&store->path, "%s/" STORE_FILE, whole) >= 0)
        return true;
    store->path = NULL;
    return store_system_fault(error, "open the state folder", folder);
}

static bool folder_has(const struct store *store, const char *name)
{
    struct stat status;
    return !fstatat(store->folder, name, &status, AT_SYMLINK_NOFOLLOW) || errno != ENOENT;
}

static bool find_or_make_file(struct store *store, struct error *error)
{
    struct stat status;
    if (!folder_has(store, STORE_FILE) && !folder_has(store, STORE_FILE "-wal"))
        return store_make_file(store->path, NULL, error);
    bool is_there = !stat(store->path, &status);
    if (!is_there && errno != ENOENT)
        return store_system_fault(error, "open", store->path);
    /* SQLite would take either for a new database, and delete the log. */
    if (!is_there || !status.st_size) {
        error_set(error, ERROR_STORAGE, "the store %s is damaged, and was left as it is: %s",
                  store->path, is_there ? "it is empty" : "it is missing, though its log is there");
        return false;
    }
    return !faccessat(AT_FDCWD, store->path, R_OK | W_OK, AT_EACCESS) ||
           store_system_fault(error, "open", store->path);
}

static bool read_without_trace(struct store *store, const struct store_reader *reader,
                               struct error *error)
{
    bool had_log = folder_has(store, STORE_FILE "-wal");
    bool was_read = store_read(store->path, reader, error);
    struct stat status;
    if (!had_log && !fstatat(store->folder, STORE_FILE "-wal", &status, 0) && !status.st_size)
        unlinkat(store->folder, STORE_FILE "-wal", 0);
    return was_read;
}

struct store *store_open(const char *folder, const struct store_reader *reader, struct error *error)
{
    struct store *store = calloc(1, sizeof *store);
    if (!store) {
        error_set(error, ERROR_EXHAUSTED, "out of memory");
        return NULL;
    }
    store->folder = -1;
    if (make_folders(folder, error) && lock_folder(store, folder, error) &&
        find_or_make_file(store, error) && read_without_trace(store, reader, error))
        return store;
    store_close(store);
    return NULL;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    sql_close(&store->writer);
    if (store->folder >= 0)
        close(store->folder);
    free(store->path);
    free(store);
}
