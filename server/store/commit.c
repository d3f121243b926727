/* Committing a group of steps. All that the store knows is in the file, so a failed transaction
 * leaves nothing to undo here. */
#include "core/base/record.h"
#include "server/store/sql.h"

#include <stdio.h>

/* A base is written afresh once its records weigh twice their least weight, and this much more. */
enum { TOLERATED_WEIGHT = 256 * 1024 };

struct commit {
    struct store *store;
    struct connection *connection;
    struct pool *pool;
    const struct store_step *steps;
    size_t count;
    bool may_compact, has_compacted, reached_commit;
    struct base_row base; /* of the step in hand */
};

static void run(struct commit *commit, const char *sql)
{
    sql_next(commit->connection, sql_start(commit->connection, sql, ""));
}

static bool find_base(struct commit *commit, const char *name)
{
    sqlite3_stmt *row =
        sql_start(commit->connection,
                  "SELECT id, records, weight, least_weight FROM bases WHERE name = ?", "t", name);
    commit->base = (struct base_row){.name = name};
    if (!sql_next(commit->connection, row))
        return false;
    commit->base =
        (struct base_row){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                          sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3), name};
    sqlite3_reset(row);
    return true;
}

static int64_t free_base_id(struct commit *commit)
{
    struct connection *connection = commit->connection;
    int64_t id =
        1 + sql_integer(connection, sql_start(connection, "SELECT max(id) FROM bases", ""));
    if (id <= INT32_MAX)
        return id;
    return sql_integer(
        connection, sql_start(connection,
                              "SELECT min(id + 1) FROM (SELECT 0 AS id UNION SELECT id FROM bases)"
                              " WHERE id + 1 NOT IN (SELECT id FROM bases)",
                              ""));
}

static void delete_records(struct commit *commit)
{
    int64_t first = commit->base.id * RECORDS_PER_BASE;
    sql_next(commit->connection,
             sql_start(commit->connection, "DELETE FROM records WHERE id BETWEEN ? AND ?", "ii",
                       first, first + (RECORDS_PER_BASE - 1)));
    commit->base.records = commit->base.weight = 0;
}

static void insert_record(void *argument, const void *bytes, size_t size)
{
    struct commit *commit = argument;
    int64_t id = commit->base.id * RECORDS_PER_BASE + commit->base.records++;
    commit->base.weight += (int64_t)size + STORE_ROW_WEIGHT;
    sql_next(commit->connection,
             sql_start(commit->connection, "INSERT INTO records VALUES (?, ?, ?)", "iib", id,
                       checksum_of_record(id, bytes, size), bytes, size));
}

static void save_base(struct commit *commit, const struct store_step *step)
{
    struct connection *connection = commit->connection;
    struct base_row *base = &commit->base;
    bool exists = find_base(commit, step->kb);
    if (!exists)
        base->id = free_base_id(commit);
    bool can_follow = exists && record_can_follow(step->stored, step->snapshot);
    bool compacts = can_follow && commit->may_compact &&
                    base->weight > 2 * base->least_weight + TOLERATED_WEIGHT;
    commit->has_compacted |= compacts;
    if (compacts || !can_follow)
        delete_records(commit);
    int64_t before = base->weight;
    record_write(commit->pool, base->records ? step->stored : NULL, step->snapshot, insert_record,
                 commit);
    /* A large load is as good as a fresh start. */
    if (base->weight - before > before)
        base->least_weight = base->weight;
    sql_next(
        connection,
        sql_start(connection,
                  "INSERT INTO bases VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (id) DO UPDATE"
                  " SET records = ?3, weight = ?4, least_weight = ?5, checksum = ?6",
                  "itiiii", base->id, base->name, base->records, base->weight, base->least_weight,
                  checksum_of_base(base)));
}

static void drop_base(struct commit *commit)
{
    struct connection *connection = commit->connection;
    int64_t id = commit->base.id;
    delete_records(commit);
    sql_next(connection, sql_start(connection, "DELETE FROM sessions WHERE base = ?", "i", id));
    sql_next(connection,
             sql_start(connection, "DELETE FROM session_edits WHERE base = ?", "i", id));
    sql_next(connection, sql_start(connection, "DELETE FROM bases WHERE id = ?", "i", id));
}

static void delete_edits(struct commit *commit, const struct store_step *step)
{
    sql_next(commit->connection,
             sql_start(commit->connection, "DELETE FROM session_edits WHERE base = ? AND name = ?",
                       "it", commit->base.id, step->session));
}

static void edit_session(struct commit *commit, const struct store_step *step)
{
    struct connection *connection = commit->connection;
    int64_t id = commit->base.id;
    int64_t place =
        1 +
        sql_integer(connection,
                    sql_start(connection,
                              "SELECT max(place) FROM session_edits WHERE base = ? AND name = ?",
                              "it", id, step->session));
    sql_next(connection,
             sql_start(connection, "INSERT INTO session_edits VALUES (?, ?, ?, ?, ?)", "itiib", id,
                       step->session, place,
                       checksum_of_session(id, step->session, place, step->bytes, step->size),
                       step->bytes, step->size));
}

static void save_session(struct commit *commit, const struct store_step *step)
{
    int64_t id = commit->base.id;
    delete_edits(commit, step);
    sql_next(commit->connection,
             sql_start(commit->connection, "INSERT OR REPLACE INTO sessions VALUES (?, ?, ?, ?)",
                       "itib", id, step->session,
                       checksum_of_session(id, step->session, 0, step->bytes, step->size),
                       step->bytes, step->size));
}

static void take_step(struct commit *commit, const struct store_step *step)
{
    struct connection *connection = commit->connection;
    if (step->action == STORE_SAVE_BASE) {
        save_base(commit, step);
    } else if (!find_base(commit, step->kb)) {
        if (step->action == STORE_SAVE_SESSION || step->action == STORE_EDIT_SESSION)
            budget_fail(connection->budget, ERROR_STORAGE, "the session's base is not stored");
    } else if (step->action == STORE_DROP_BASE) {
        drop_base(commit);
    } else if (step->action == STORE_SAVE_SESSION) {
        save_session(commit, step);
    } else if (step->action == STORE_EDIT_SESSION) {
        edit_session(commit, step);
    } else {
        delete_edits(commit, step);
        sql_next(connection,
                 sql_start(connection, "DELETE FROM sessions WHERE base = ? AND name = ?", "it",
                           commit->base.id, step->session));
    }
}

static void transact(void *argument)
{
    struct commit *commit = argument;
    if (!commit->pool)
        budget_fail(commit->connection->budget, ERROR_EXHAUSTED, "out of memory");
    store_connect(commit->store);
    run(commit, "BEGIN IMMEDIATE");
    store_migrate(commit->connection);
    for (size_t i = 0; i < commit->count; i++)
        take_step(commit, &commit->steps[i]);
    commit->reached_commit = true;
    run(commit, "COMMIT");
}

static bool try_script(struct commit *commit, const char *script)
{
    return sqlite3_exec(commit->connection->database, script, NULL, NULL, NULL) == SQLITE_OK;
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
    commit->connection->budget = &budget;
    commit->pool = pool_new(&budget, NULL);
    commit->reached_commit = false;
    enum stop stop = budget_try(&budget, transact, commit);
    pool_delete(commit->pool);
    commit->connection->budget = NULL;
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
           sqlite3_wal_checkpoint_v2(commit->connection->database, NULL, SQLITE_CHECKPOINT_PASSIVE,
                                     &frames, NULL) == SQLITE_OK &&
           frames > 0;
}

static bool commit_steps(struct store *store, const struct store_step *steps, size_t count,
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
    return (commit.has_compacted || (lacks_room && has_reclaimed)) && try_commit(&commit, error);
}

bool store_commit(struct store *store, const struct store_step *steps, size_t count,
                  struct error *error)
{
    pthread_mutex_lock(&store->lock);
    bool is_stored = commit_steps(store, steps, count, error);
    pthread_mutex_unlock(&store->lock);
    return is_stored;
}
