/* Making a store's file, new or as a backup, so that a crash leaves all of it or none. */
#include "server/store_sql.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char schema[] =
    "PRAGMA journal_mode = OFF;"
    "PRAGMA synchronous = OFF;"
    "PRAGMA auto_vacuum = FULL;"
    "PRAGMA application_id = %d;"
    "PRAGMA user_version = %d;"
    "CREATE TABLE bases (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE,"
    " records INTEGER NOT NULL, weight INTEGER NOT NULL, least_weight INTEGER NOT NULL,"
    " checksum INTEGER NOT NULL);"
    "CREATE TABLE records (id INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, bytes BLOB NOT NULL);"
    "CREATE TABLE sessions (base INTEGER NOT NULL, name TEXT NOT NULL, checksum INTEGER NOT NULL,"
    " bytes BLOB NOT NULL, PRIMARY KEY (base, name));";

struct making {
    struct connection connection;
    const char *draft, *original;
};

static void fill(void *argument)
{
    struct making *making = argument;
    struct connection *connection = &making->connection;
    if (making->original) {
        sql_open(connection, making->original, SQLITE_OPEN_READONLY);
        sql_next(connection, sql_start(connection, "VACUUM INTO ?", "t", making->draft));
    } else {
        char script[sizeof schema + 32];
        snprintf(script, sizeof script, schema, STORE_APPLICATION_ID, STORE_VERSION);
        sql_open(connection, making->draft, SQLITE_OPEN_READWRITE);
        sql_run_script(connection, script);
    }
}

static bool fill_draft(const char *draft, const char *path, const char *original,
                       struct error *error)
{
    struct budget budget = {0};
    struct making making = {{.budget = &budget}, draft, original};
    enum stop stop = budget_try(&budget, fill, &making);
    sql_close(&making.connection);
    if (stop)
        error_set(error, budget.error.kind, "cannot write %s: %s", path, budget.error.message);
    return !stop;
}

bool store_sync_parent(const char *path)
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* A folder that we may write but not read cannot be synced, and some file systems sync none. */
    if (folder < 0)
        return errno == EACCES;
    bool synced = !fsync(folder) || errno == EINVAL;
    close(folder);
    return synced;
}

static bool publish(const char *draft, const char *path)
{
    if (!renameat2(AT_FDCWD, draft, AT_FDCWD, path, RENAME_NOREPLACE))
        return true;
    return errno != EEXIST && !link(draft, path) && !unlink(draft);
}

bool store_make_file(const char *path, const char *original, struct error *error)
{
    char draft[PATH_MAX];
    /* With "./" SQLite cannot take a relative path for a URI. */
    int length = snprintf(draft, sizeof draft, "%s%s.part-XXXXXX", *path == '/' ? "" : "./", path);
    errno = length >= (int)sizeof draft ? ENAMETOOLONG : !access(path, F_OK) ? EEXIST : 0;
    int file = errno ? -1 : mkostemp(draft, O_CLOEXEC);
    if (file < 0)
        return store_system_fault(error, "create", path);
    bool made = fill_draft(draft, path, original, error);
    if (made && (fsync(file) || !publish(draft, path) || !store_sync_parent(path)))
        made = store_system_fault(error, "write", path);
    close(file);
    if (!made)
        unlink(draft);
    return made;
}

bool store_backup(const struct store *store, const char *path, struct error *error)
{
    return store_make_file(path, store->path, error);
}
