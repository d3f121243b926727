/* Copying all bases between PostgreSQL and a file: to move in or out, and for backups. Each is read
 * and checked as for serving, and only one is in memory at a time. */
#include "server/store/postgres/internal.h"
#include "server/store/sqlite/sql.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

/* A reader that writes what it is given within one transaction. */
struct copier {
    struct shared *shared;
    const char *folder;
    struct transaction transaction;
    bool makes_claims;
    size_t bases;
    struct store_step step;
    char *last_session;
};

/* A name that only a deposed daemon had is free. */
static int64_t claim_name(struct database *database, const char *name)
{
    sql_do(database,
           "DELETE FROM claims WHERE name = $1 AND kind <> $2"
           " AND owner NOT IN (SELECT id FROM daemons WHERE NOT is_deposed)",
           "ti", name, (int64_t)CLAIM_DURABLE);
    int64_t base = sql_ask_integer(database,
                                   "INSERT INTO claims (name, kind, owner) VALUES ($1, $2, 0)"
                                   " ON CONFLICT (name) DO NOTHING RETURNING base",
                                   "ti", name, (int64_t)CLAIM_DURABLE);
    if (!base)
        budget_fail(database->budget, ERROR_EXISTS,
                    "the database has a base \"%s\" already, or a daemon is serving one", name);
    return base;
}

static void write_step(void *argument)
{
    struct copier *copier = argument;
    struct store_step step = copier->step;
    struct store_claim claim = {0};
    if (step.action == STORE_SAVE_BASE && copier->makes_claims) {
        claim.base = claim_name(copier->transaction.database, step.kb);
        step.claim = &claim;
    }
    if (step.session && copier->last_session && !strcmp(step.session, copier->last_session))
        step.action = STORE_EDIT_SESSION;
    transaction_take(&copier->transaction, &step);
    pool_free(copier->transaction.pool, copier->last_session);
    copier->last_session = NULL;
    if (step.session)
        copier->last_session =
            pool_copy(copier->transaction.pool, step.session, strlen(step.session));
}

static bool copy_step(struct copier *copier, struct store_step step, struct error *error)
{
    struct budget *budget = copier->transaction.database->budget;
    copier->step = step;
    if (!budget_try(budget, write_step, copier))
        return true;
    *error = budget->error;
    return false;
}

static bool copy_base(void *argument, const char *kb, struct base *base, struct error *error)
{
    struct copier *copier = argument;
    copier->bases++;
    bool is_copied = copy_step(
        copier, (struct store_step){STORE_SAVE_BASE, kb, .snapshot = base_view(base)}, error);
    base_delete(base);
    return is_copied;
}

static bool copy_session(void *copier, const char *kb, const char *session, const void *bytes,
                         size_t size, struct error *error)
{
    struct store_step step = {STORE_SAVE_SESSION, kb, .session = session, .bytes = bytes,
                              .size = size};
    return copy_step(copier, step, error);
}

static bool copy_keys(void *copier, const char *kb, int64_t place, const void *bytes, size_t size,
                      struct error *error)
{
    struct store_step step = {STORE_ADD_KEYS, kb, .bytes = bytes, .size = size, .place = place};
    return copy_step(copier, step, error);
}

static struct store_reader start_copying(struct copier *copier, struct database *to)
{
    copier->transaction = (struct transaction){.database = to, .pool = pool_new(to->budget, NULL)};
    if (!copier->transaction.pool)
        run_out_of_memory(to->budget);
    sql_do(to, "BEGIN", "");
    return (struct store_reader){copy_base, copy_session, copier, NULL, copy_keys};
}

static void copy_from_folder(struct pg *pg, void *argument)
{
    struct copier *copier = argument;
    struct store_reader reader = start_copying(copier, &pg->database);
    sql_do(&pg->database, "SET LOCAL idle_in_transaction_session_timeout = 0", "");
    struct error error;
    struct store *source = store_open(copier->folder, &reader, &error);
    if (!source)
        budget_fail(pg->database.budget, error.kind, "nothing was copied: %s", error.message);
    store_close(source);
    sql_do(&pg->database, "COMMIT", "");
    pg_finish(pg);
}

bool shared_copy_in(struct store *store, const char *folder, size_t *count, struct error *error)
{
    struct shared *shared = (struct shared *)store;
    char path[PATH_MAX + sizeof STORE_FILE];
    snprintf(path, sizeof path, "%s/" STORE_FILE, folder);
    if (access(path, F_OK))
        return store_system_fault(error, "open", path);
    struct budget budget = {0};
    struct copier copier = {.shared = shared, .folder = folder, .makes_claims = true};
    enum stop stop = shared_try(shared, &shared->writer, &budget, copy_from_folder, &copier);
    pool_delete(copier.transaction.pool);
    *error = budget.error;
    *count = copier.bases;
    return !stop;
}

static void read_everything(struct pg *pg, void *argument)
{
    struct reading *reading = argument;
    reading->database = &pg->database;
    shared_begin_reading(pg);
    reading_take_all(reading);
}

/* It has a connection of its own, since it may take long. */
static void fill_file(struct connection *connection, const char *draft, void *argument)
{
    struct copier *copier = argument;
    struct budget *budget = connection->database.budget;
    store_fill_with_tables(connection, draft, NULL);
    struct store_reader reader = start_copying(copier, &connection->database);
    struct reading reading = {
        .reader = &reader, .pool = copier->transaction.pool, .version = STORE_VERSION};
    struct pg pg = shared_connection(copier->shared);
    enum stop stop = shared_try(copier->shared, &pg, budget, read_everything, &reading);
    pg_close(&pg);
    base_delete(reading.base);
    if (stop)
        budget_stop(budget, stop);
    sql_do(&connection->database, "COMMIT", "");
}

static bool copy_to_file(struct store *store, const char *path, size_t *count, struct error *error)
{
    struct copier copier = {.shared = (struct shared *)store};
    bool is_made = store_make_file(path, fill_file, &copier, error);
    pool_delete(copier.transaction.pool);
    *count = copier.bases;
    return is_made;
}

bool shared_backup(struct store *store, const char *path, struct error *error)
{
    return copy_to_file(store, path, &(size_t){0}, error);
}

static void check_deserted(struct pg *pg, void *argument)
{
    (void)argument;
    if (sql_ask_integer(&pg->database,
                        "SELECT count(*) FROM daemons WHERE NOT is_deposed"
                        " AND renewed > now() - lease_ms * interval '1 millisecond'",
                        ""))
        budget_fail(pg->database.budget, ERROR_STORAGE,
                    "daemons are running on the database, and their next writes would be left "
                    "behind: stop them first, or take a backup instead");
}

bool shared_copy_out(struct store *store, const char *folder, size_t *count, struct error *error)
{
    struct shared *shared = (struct shared *)store;
    struct budget budget = {0};
    if (shared_try(shared, &shared->writer, &budget, check_deserted, NULL)) {
        *error = budget.error;
        return false;
    }
    char path[PATH_MAX + sizeof STORE_FILE "-wal"];
    snprintf(path, sizeof path, "%s/" STORE_FILE "-wal", folder);
    if (!access(path, F_OK)) {
        error_set(error, ERROR_STORAGE, "the state folder %s has a store already", folder);
        return false;
    }
    snprintf(path, sizeof path, "%s/" STORE_FILE, folder);
    return store_make_folders(folder, error) && copy_to_file(store, path, count, error);
}
