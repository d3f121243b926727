/* Committing a group of steps to the file, on a disk that may be full or failing. */
#include "server/store/sqlite/sql.h"

#include <stdio.h>

struct commit {
    struct folder *store;
    struct connection *connection;
    const struct store_step *steps;
    size_t count;
    bool may_compact, reached_commit;
    struct transaction transaction;
};

static void transact(void *argument)
{
    struct commit *commit = argument;
    struct database *database = &commit->connection->database;
    if (!commit->transaction.pool)
        budget_fail(database->budget, ERROR_EXHAUSTED, "out of memory");
    store_connect(commit->store);
    sql_do(database, "BEGIN IMMEDIATE", "");
    store_migrate(commit->connection);
    for (size_t i = 0; i < commit->count; i++)
        transaction_take(&commit->transaction, &commit->steps[i]);
    commit->reached_commit = true;
    sql_do(database, "COMMIT", "");
}

static bool try_script(struct commit *commit, const char *script)
{
    return sqlite3_exec(commit->connection->handle, script, NULL, NULL, NULL) == SQLITE_OK;
}

/* A commit whose sync failed may lie whole in the log, where the next start would find it and bring
 * back writes that were refused. A transaction that changes nothing overwrites its first frame:
 * once without a sync, which a failing disk could put in its way, and then once with. */
static bool spoil_failed_commit(struct commit *commit)
{
    char touch[40];
    snprintf(touch, sizeof touch, "PRAGMA application_id = %d", STORE_APPLICATION_ID);
    bool is_spoilt =
        try_script(commit, "PRAGMA wal_autocheckpoint = 0; PRAGMA synchronous = OFF") &&
        try_script(commit, touch);
    commit->store->is_connected =
        try_script(commit, "PRAGMA synchronous = FULL; PRAGMA wal_autocheckpoint = 1000");
    try_script(commit, touch);
    return is_spoilt;
}

static bool try_commit(struct commit *commit, struct error *error)
{
    struct budget budget = {0};
    commit->connection->database.budget = &budget;
    commit->transaction = (struct transaction){.database = &commit->connection->database,
                                               .pool = pool_new(&budget, NULL),
                                               .may_compact = commit->may_compact};
    commit->reached_commit = false;
    enum stop stop = budget_try(&budget, transact, commit);
    pool_delete(commit->transaction.pool);
    commit->connection->database.budget = NULL;
    if (!stop)
        return true;
    bool was_written = commit->reached_commit && commit->connection->failure != SQLITE_FULL;
    sql_abandon(commit->connection);
    bool is_in_doubt = was_written && !spoil_failed_commit(commit);
    error_set(error, budget.error.kind, "the write could not be stored, and has not happened: %s%s",
              budget.error.message,
              is_in_doubt
                  ? " (the disk takes no writes; a restart before it does may bring this one back)"
                  : "");
    return false;
}

/* Moves the log into the file, so that the next commit can reuse the room that the log has. */
static bool reclaim_log(struct commit *commit)
{
    int frames = 0;
    return commit->store->is_connected &&
           sqlite3_wal_checkpoint_v2(commit->connection->handle, NULL, SQLITE_CHECKPOINT_PASSIVE,
                                     &frames, NULL) == SQLITE_OK &&
           frames > 0;
}

static bool commit_steps(struct folder *store, const struct store_step *steps, size_t count,
                         struct error *error)
{
    struct commit commit = {.store = store,
                            .connection = &store->writer,
                            .steps = steps,
                            .count = count,
                            .may_compact = true};
    store->writer.failure = SQLITE_OK;
    if (try_commit(&commit, error))
        return true;
    /* A nearly full disk may still have room for the difference alone. */
    commit.may_compact = false;
    bool lacks_room = store->writer.failure == SQLITE_FULL;
    bool has_reclaimed = reclaim_log(&commit);
    return (commit.transaction.has_compacted || (lacks_room && has_reclaimed)) &&
           try_commit(&commit, error);
}

bool folder_store_commit(struct store *any, const struct store_step *steps, size_t count,
                         struct error *error)
{
    struct folder *store = (struct folder *)any;
    pthread_mutex_lock(&store->lock);
    bool is_stored = commit_steps(store, steps, count, error);
    pthread_mutex_unlock(&store->lock);
    return is_stored;
}
