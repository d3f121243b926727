/* The state folder: making it, locking it, and finding the store in it. */
#include "server/store/sqlite/sql.h"
#include "server/util/log.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

bool store_make_folders(const char *folder, struct error *error)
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
static bool lock_folder(struct folder *store, const char *folder, struct error *error)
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

static bool folder_has(const struct folder *store, const char *name)
{
    struct stat status;
    return !fstatat(store->folder, name, &status, AT_SYMLINK_NOFOLLOW) || errno != ENOENT;
}

static bool find_or_make_file(struct folder *store, struct error *error)
{
    struct stat status;
    if (!folder_has(store, STORE_FILE) && !folder_has(store, STORE_FILE "-wal"))
        return store_make_file(store->path, store_fill_with_tables, NULL, error);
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

static bool read_without_trace(struct folder *store, const struct store_reader *reader,
                               struct error *error)
{
    bool had_log = folder_has(store, STORE_FILE "-wal");
    bool was_read = store_read(store->path, reader, error);
    struct stat status;
    if (!had_log && !fstatat(store->folder, STORE_FILE "-wal", &status, 0) && !status.st_size)
        unlinkat(store->folder, STORE_FILE "-wal", 0);
    return was_read;
}

static void close_folder(struct store *any);

struct store *store_open(const char *folder, const struct store_reader *reader, struct error *error)
{
    struct folder *store = calloc(1, sizeof *store);
    if (!store) {
        error_set(error, ERROR_EXHAUSTED, "out of memory");
        return NULL;
    }
    store->store = (struct store){folder_store_commit, folder_store_backup, close_folder};
    store->folder = -1;
    pthread_mutex_init(&store->lock, NULL);
    store->is_sound = store_make_folders(folder, error) && lock_folder(store, folder, error) &&
                      find_or_make_file(store, error) && read_without_trace(store, reader, error);
    if (store->is_sound)
        return &store->store;
    close_folder(&store->store);
    return NULL;
}

void store_connect(struct folder *store)
{
    struct connection *writer = &store->writer;
    if (store->is_connected)
        return;
    sql_close(writer);
    sql_open(writer, store->path, SQLITE_OPEN_READWRITE);
    /* The last statement reads, which sets up the log's index. */
    sql_run_script(writer, "PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8388608;"
                           "PRAGMA temp_store = MEMORY; PRAGMA secure_delete = OFF;"
                           "PRAGMA journal_mode = WAL; SELECT 1 FROM bases LIMIT 1");
    store->is_connected = true;
}

static void connect_writer(void *store)
{
    store_connect(store);
}

bool store_try_to_connect(struct folder *store)
{
    struct budget budget = {0};
    store->writer.database.budget = &budget;
    if (budget_try(&budget, connect_writer, store))
        sql_close(&store->writer);
    store->writer.database.budget = NULL;
    return store->is_connected;
}

static void close_folder(struct store *any)
{
    struct folder *store = (struct folder *)any;
    /* Closing the writer is what moves the log into the file, even a log that a crash left. */
    if (store->is_sound && folder_has(store, STORE_FILE "-wal"))
        store_try_to_connect(store);
    sql_close(&store->writer);
    struct stat status;
    if (store->is_sound && !fstatat(store->folder, STORE_FILE "-wal", &status, 0) && status.st_size)
        log_warning("the log could not be moved into %s, so keep the two together", store->path);
    pthread_mutex_destroy(&store->lock);
    if (store->folder >= 0)
        close(store->folder);
    free(store->path);
    free(store);
}
