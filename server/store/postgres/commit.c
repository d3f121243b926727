/* Committing a group of steps to PostgreSQL, under their bases' claims. */
#include "server/store/postgres/internal.h"

#include <unistd.h>

enum { LEASES_TO_FIND_OUT = 2, MICROSECONDS_BETWEEN_TRIES = 100 * 1000 };

struct commit {
    struct shared *shared;
    const struct store_step *steps;
    size_t count;
    struct pool *pool;
    ARRAY(struct store_claim *) claims; /* each once */
    bool reached_commit;
    int64_t last_stored; /* the number of this process's last commit, once it has been asked for */
};

/* A server may be slow to notice that a connection has gone, and holds its locks until then. */
static void end_abandoned_backend(struct shared *shared, struct database *database)
{
    if (shared->abandoned)
        sql_ask_integer(database,
                        "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity"
                        " WHERE pid = $1 AND application_name = $2 AND pid <> pg_backend_pid()",
                        "is", (int64_t)shared->abandoned, shared->process);
    shared->abandoned = 0;
}

static int64_t kind_after(const struct store_step *step)
{
    return step->action == STORE_NAME_BASE ? CLAIM_NOT_DURABLE : CLAIM_DURABLE;
}

/* Locks each claim until the end, and fails unless it is as this daemon left it. */
static void check_claims(struct commit *commit, struct database *database)
{
    int64_t number = commit->shared->last_commit;
    for (const struct store_step *step = commit->steps; step != commit->steps + commit->count;
         step++) {
        struct store_claim *claim = step->claim;
        if (claim->last_checked == number)
            continue;
        claim->last_checked = number;
        array_push(commit->pool, &commit->claims, claim);
        sql_ask(database,
                "WITH held AS (UPDATE claims SET kind = $1, commits = commits + 1"
                " WHERE base = $2 AND epoch = $3 AND commits = $4 RETURNING 1)"
                " SELECT count(*) FROM held",
                "iiii", kind_after(step), claim->base, claim->epoch, claim->commits);
    }
    bool are_held = true;
    for (size_t i = 0; sql_next(database); i++)
        if (!sql_integer(database, 0)) {
            commit->claims.at[i]->was_missed = true;
            are_held = false;
        }
    if (!are_held)
        budget_fail(database->budget, ERROR_STORAGE, "this daemon has lost bases to another");
}

static void transact(struct pg *pg, void *argument)
{
    struct commit *commit = argument;
    struct database *database = &pg->database;
    if (!commit->pool)
        run_out_of_memory(database->budget);
    end_abandoned_backend(commit->shared, database);
    commit->shared->abandoned = pg_backend(pg);
    sql_do(database, "BEGIN", "");
    sql_do(database, "UPDATE last_commits SET number = $1 WHERE process = $2", "is",
           commit->shared->last_commit, commit->shared->process);
    check_claims(commit, database);
    struct transaction transaction = {
        .database = database, .pool = commit->pool, .may_compact = true};
    for (size_t i = 0; i < commit->count; i++) {
        const struct store_step *step = &commit->steps[i];
        transaction_take(&transaction, step);
        if (step->action == STORE_DROP_BASE)
            sql_do(database, "DELETE FROM claims WHERE base = $1", "i", step->claim->base);
    }
    commit->reached_commit = true;
    sql_do(database, "COMMIT", "");
    pg_finish(pg);
    commit->shared->abandoned = 0;
}

/* The commit locked this row before its COMMIT was sent, so the answer waits until it has ended. */
static void ask_for_last_commit(struct pg *pg, void *argument)
{
    struct commit *commit = argument;
    end_abandoned_backend(commit->shared, &pg->database);
    commit->last_stored =
        sql_ask_integer(
            &pg->database,
            "UPDATE last_commits SET number = number WHERE process = $1 RETURNING number + 1", "s",
            commit->shared->process) -
        1;
}

/* False if the database stays away. */
static bool find_out(struct commit *commit)
{
    struct shared *shared = commit->shared;
    double until = budget_now() + LEASES_TO_FIND_OUT * shared->lease_seconds;
    while (shared_try(shared, &shared->writer, &(struct budget){0}, ask_for_last_commit, commit)) {
        pg_close(&shared->writer);
        if (budget_now() > until)
            return false;
        usleep(MICROSECONDS_BETWEEN_TRIES);
    }
    return commit->last_stored >= 0;
}

/* Whether a commit that seemed to fail was stored after all. If not, it fills `error`. */
static bool recover(struct commit *commit, const struct error *cause, struct error *error)
{
    struct shared *shared = commit->shared;
    bool is_in_doubt = commit->reached_commit && !shared->writer.was_refused;
    pg_close(&shared->writer);
    if (is_in_doubt && !find_out(commit)) {
        array_each (claim, &commit->claims)
            (*claim)->was_missed = true;
        error_set(error, ERROR_INTERNAL,
                  "the database went away during the commit, so the write may or may not have "
                  "happened; with a key it can be sent again: %s",
                  cause->message);
        return false;
    }
    error_set(error, cause->kind, "the write could not be stored, and has not happened: %s",
              cause->message);
    return is_in_doubt && commit->last_stored == shared->last_commit;
}

bool shared_commit(struct store *store, const struct store_step *steps, size_t count,
                   struct error *error)
{
    struct shared *shared = (struct shared *)store;
    struct budget budget = {0};
    struct commit commit = {
        .shared = shared, .steps = steps, .count = count, .pool = pool_new(&budget, NULL)};
    shared->last_commit++;
    bool is_stored = !shared_try(shared, &shared->writer, &budget, transact, &commit) ||
                     recover(&commit, &budget.error, error);
    array_each (claim, &commit.claims)
        (*claim)->commits += is_stored;
    pool_delete(commit.pool);
    return is_stored;
}
