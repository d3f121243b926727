/* Making a store's file, new or as a backup, so that a crash leaves all of it or none. */
#include "server/store/sqlite/sql.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define JOURNAL "-journal"

static const char schema[] =
    "PRAGMA journal_mode = OFF;"
    "PRAGMA synchronous = OFF;"
    "PRAGMA auto_vacuum = FULL;"
    "PRAGMA application_id = %d;"
    "PRAGMA user_version = 1;"
    "CREATE TABLE bases (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE,"
    " records INTEGER NOT NULL, weight INTEGER NOT NULL, least_weight INTEGER NOT NULL,"
    " checksum INTEGER NOT NULL);"
    "CREATE TABLE records (id INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, bytes BLOB NOT NULL);"
    "CREATE TABLE sessions (base INTEGER NOT NULL, name TEXT NOT NULL, checksum INTEGER NOT NULL,"
    " bytes BLOB NOT NULL, PRIMARY KEY (base, name));";

/* Each leads from one version to the next, starting with 1. */
static const char *const migrations[STORE_VERSION - 1] = {
    "CREATE TABLE session_edits (base INTEGER NOT NULL, name TEXT NOT NULL, place INTEGER NOT NULL,"
    " checksum INTEGER NOT NULL, bytes BLOB NOT NULL, PRIMARY KEY (base, name, place));"
    "CREATE TABLE keys (base INTEGER NOT NULL, place INTEGER NOT NULL, checksum INTEGER NOT NULL,"
    " bytes BLOB NOT NULL, PRIMARY KEY (base, place));"
    "PRAGMA user_version = 2",
};

void store_migrate(struct connection *connection)
{
    int64_t version = sql_ask_integer(&connection->database, "PRAGMA user_version", "");
    for (; version < STORE_VERSION; version++)
        sql_run_script(connection, migrations[version - 1]);
}

void store_fill_with_tables(struct connection *connection, const char *draft, void *argument)
{
    (void)argument;
    char script[sizeof schema + 32];
    snprintf(script, sizeof script, schema, STORE_APPLICATION_ID);
    sql_open(connection, draft, SQLITE_OPEN_READWRITE);
    sql_run_script(connection, script);
    store_migrate(connection);
}

struct making {
    struct connection connection;
    const char *draft;
    store_filler *fill;
    void *argument;
};

static void run_filler(void *argument)
{
    struct making *making = argument;
    making->fill(&making->connection, making->draft, making->argument);
}

static bool fill_draft(const char *draft, const char *path, store_filler *fill, void *argument,
                       struct error *error)
{
    struct budget budget = {0};
    struct making making = {{.database.budget = &budget}, draft, fill, argument};
    enum stop stop = budget_try(&budget, run_filler, &making);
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

bool store_make_file(const char *path, store_filler *fill, void *argument, struct error *error)
{
    char draft[PATH_MAX];
    /* With "./" SQLite cannot take a relative path for a URI. */
    int length = snprintf(draft, sizeof draft, "%s%s.part-XXXXXX", *path == '/' ? "" : "./", path);
    errno = length + sizeof JOURNAL > sizeof draft ? ENAMETOOLONG
            : !access(path, F_OK)                  ? EEXIST
                                                   : 0;
    int file = errno ? -1 : mkostemp(draft, O_CLOEXEC);
    if (file < 0)
        return store_system_fault(error, "create", path);
    bool made = fill_draft(draft, path, fill, argument, error);
    if (made && (fsync(file) || !publish(draft, path) || !store_sync_parent(path)))
        made = store_system_fault(error, "write", path);
    close(file);
    if (!made) {
        unlink(draft);
        memcpy(draft + length, JOURNAL, sizeof JOURNAL);
        unlink(draft);
    }
    return made;
}

struct source {
    struct connection connection;
    const char *path;
    bool is_alone;
};

static void open_source(void *argument)
{
    struct source *source = argument;
    if (source->is_alone)
        sql_open_alone(&source->connection, source->path);
    else
        sql_open(&source->connection, source->path, SQLITE_OPEN_READONLY);
    sql_run_script(&source->connection, "SELECT 1 FROM bases LIMIT 1");
}

static void fill_from_original(struct connection *connection, const char *draft, void *argument)
{
    struct database *original = argument;
    original->budget = connection->database.budget;
    sql_do(original, "VACUUM INTO $1", "t", draft);
}

/* Commits go on beside a reader only in WAL mode, which the writer sets. If the disk is too full
 * for that, no commit could succeed, and they wait while the file is read in a way that needs no
 * room. */
bool folder_store_backup(struct store *any, const char *path, struct error *error)
{
    struct folder *store = (struct folder *)any;
    struct budget budget = {0};
    pthread_mutex_lock(&store->lock);
    struct source source = {
        {.database.budget = &budget}, store->path, !store_try_to_connect(store)};
    if (!source.is_alone)
        pthread_mutex_unlock(&store->lock);
    bool is_open = !budget_try(&budget, open_source, &source);
    if (!is_open)
        error_set(error, budget.error.kind, "cannot read the store %s: %s", store->path,
                  budget.error.message);
    bool is_made =
        is_open && store_make_file(path, fill_from_original, &source.connection.database, error);
    sql_close(&source.connection);
    if (source.is_alone)
        pthread_mutex_unlock(&store->lock);
    return is_made;
}
