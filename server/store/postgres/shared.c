/* Opening the store in PostgreSQL: its tables, and its connections. */
#include "server/store/postgres/internal.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/random.h>

/* With its lease in hand a daemon knows that the database is there, and waits much longer. */
enum { LEASES_OF_PATIENCE = 20 };

static const char *const tables[] = {
    "CREATE TABLE format (version bigint NOT NULL)",
    "CREATE TABLE bases (id bigint PRIMARY KEY, name bytea NOT NULL UNIQUE,"
    " records bigint NOT NULL, weight bigint NOT NULL, least_weight bigint NOT NULL,"
    " checksum bigint NOT NULL)",
    "CREATE TABLE records (id bigint PRIMARY KEY, checksum bigint NOT NULL, bytes bytea NOT NULL)",
    "CREATE TABLE sessions (base bigint, name bytea, checksum bigint NOT NULL,"
    " bytes bytea NOT NULL, PRIMARY KEY (base, name))",
    "CREATE TABLE session_edits (base bigint, name bytea, place bigint, checksum bigint NOT NULL,"
    " bytes bytea NOT NULL, PRIMARY KEY (base, name, place))",
    "CREATE TABLE keys (base bigint, place bigint, checksum bigint NOT NULL, bytes bytea NOT NULL,"
    " PRIMARY KEY (base, place))",
    "CREATE SEQUENCE base_ids AS integer CYCLE",
    "CREATE SEQUENCE epochs",
    "CREATE TABLE claims (name bytea PRIMARY KEY,"
    " base bigint NOT NULL UNIQUE DEFAULT nextval('base_ids'), kind bigint NOT NULL,"
    " owner bigint NOT NULL, epoch bigint NOT NULL DEFAULT nextval('epochs'),"
    " commits bigint NOT NULL DEFAULT 0)",
    "CREATE TABLE daemons (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,"
    " process text NOT NULL, address text NOT NULL, secret text NOT NULL, lease_ms bigint NOT NULL,"
    " renewals bigint NOT NULL DEFAULT 0, renewed timestamptz NOT NULL DEFAULT now(),"
    " is_deposed boolean NOT NULL DEFAULT false)",
    "CREATE TABLE last_commits (process text PRIMARY KEY, number bigint NOT NULL)",
};

static bool is_hopeless(void *argument, double seconds)
{
    struct shared *shared = argument;
    struct lease lease = shared_lease(&shared->store);
    if (!lease.daemon)
        return false; /* a copy, or the start, which keeps nobody waiting */
    return seconds > shared->lease_seconds * (lease.seconds_left > 0 ? LEASES_OF_PATIENCE : 1);
}

struct pg shared_connection(struct shared *shared)
{
    return (struct pg){.url = shared->url,
                       .name = shared->process,
                       .is_hopeless = is_hopeless,
                       .argument = shared};
}

/* Whatever the database's defaults are, a commit must be on its disk when it is acknowledged. */
static void set_session_up(struct shared *shared, struct pg *pg)
{
    sql_do(&pg->database,
           "SELECT set_config('search_path', 'atms', false),"
           " set_config('default_transaction_isolation', 'read committed', false),"
           " set_config('synchronous_commit',"
           "  replace(current_setting('synchronous_commit'), 'off', 'on'), false),"
           " set_config('statement_timeout', '0', false),"
           " set_config('lock_timeout', least(2 * $1, 2000000000)::text, false),"
           " set_config('idle_in_transaction_session_timeout', '60s', false)",
           "i", (int64_t)(shared->lease_seconds * 1e3));
    pg_finish(pg);
}

struct attempt {
    struct shared *shared;
    struct pg *pg;
    pg_work *work;
    void *argument;
};

static void connect_and_work(void *argument)
{
    const struct attempt *attempt = argument;
    if (pg_connect(attempt->pg))
        set_session_up(attempt->shared, attempt->pg);
    attempt->work(attempt->pg, attempt->argument);
}

enum stop shared_try(struct shared *shared, struct pg *pg, struct budget *budget, pg_work *work,
                     void *argument)
{
    pg->database.budget = budget;
    return budget_try(budget, connect_and_work, &(struct attempt){shared, pg, work, argument});
}

static size_t take_spare(struct shared *shared)
{
    size_t place = 0;
    pthread_mutex_lock(&shared->lock);
    while (shared->is_taken[place])
        if (++place == SPARE_CONNECTIONS) {
            pthread_cond_wait(&shared->connection_is_free, &shared->lock);
            place = 0;
        }
    shared->is_taken[place] = true;
    pthread_mutex_unlock(&shared->lock);
    return place;
}

void shared_run(struct shared *shared, struct budget *budget, pg_work *work, void *argument)
{
    size_t place = take_spare(shared);
    enum stop stop = shared_try(shared, &shared->spares[place], budget, work, argument);
    if (stop)
        pg_close(&shared->spares[place]);
    pthread_mutex_lock(&shared->lock);
    shared->is_taken[place] = false;
    pthread_cond_signal(&shared->connection_is_free);
    pthread_mutex_unlock(&shared->lock);
    if (stop)
        budget_stop(budget, stop);
}

void shared_begin_reading(struct pg *pg)
{
    sql_do(&pg->database, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", "");
    sql_do(&pg->database, "SET LOCAL idle_in_transaction_session_timeout = 0", "");
}

static void make_tables(struct database *database)
{
    if (!sql_ask_integer(database, "SELECT count(*) FROM pg_namespace WHERE nspname = 'atms'", ""))
        sql_do(database, "CREATE SCHEMA atms", "");
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        sql_do(database, tables[i], "");
    sql_do(database, "INSERT INTO format VALUES ($1)", "i", (int64_t)STORE_VERSION);
}

/* The lock lets daemons start together on an empty database. */
static void find_or_make_tables(struct pg *pg, void *argument)
{
    (void)argument;
    struct database *database = &pg->database;
    sql_do(database, "BEGIN", "");
    sql_do(database, "SET LOCAL lock_timeout = 0", "");
    sql_ask_integer(database, "SELECT pg_advisory_xact_lock(x'41544D53'::bigint)", "");
    if (!sql_ask_integer(database,
                         "SELECT count(*) FROM pg_tables"
                         " WHERE schemaname = 'atms' AND tablename = 'format'",
                         ""))
        make_tables(database);
    int64_t version = sql_ask_integer(database, "SELECT version FROM atms.format", "");
    if (version != STORE_VERSION)
        budget_fail(database->budget, ERROR_STORAGE,
                    "its tables have version %" PRId64 ", where this atmsd reads %d, and were left "
                    "as they are",
                    version, STORE_VERSION);
    sql_do(database, "COMMIT", "");
    pg_finish(pg);
}

static void close_shared(struct store *store)
{
    struct shared *shared = (struct shared *)store;
    shared_leave(shared);
    pg_close(&shared->writer);
    pg_close(&shared->keeper);
    for (size_t i = 0; i < SPARE_CONNECTIONS; i++)
        pg_close(&shared->spares[i]);
    pthread_cond_destroy(&shared->must_leave);
    pthread_cond_destroy(&shared->connection_is_free);
    pthread_mutex_destroy(&shared->lock);
    pool_delete(shared->pool);
}

static void set_up(struct shared *shared, uint64_t number)
{
    snprintf(shared->process, sizeof shared->process, "atmsd %016" PRIx64, number);
    shared->store = (struct store){shared_commit, shared_backup, close_shared};
    shared->writer = shared->keeper = shared_connection(shared);
    for (size_t i = 0; i < SPARE_CONNECTIONS; i++)
        shared->spares[i] = shared_connection(shared);
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&shared->must_leave, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_cond_init(&shared->connection_is_free, NULL);
    pthread_mutex_init(&shared->lock, NULL);
}

struct store *shared_open(const char *url, uint64_t lease_ms, struct error *error)
{
    struct budget budget = {0};
    struct pool *pool;
    uint64_t number;
    size_t size = strlen(url) + 1;
    struct shared *shared = getrandom(&number, sizeof number, 0) < 0
                                ? NULL
                                : pool_try_new_with(&budget, NULL, sizeof *shared + size, &pool);
    if (!shared) {
        error_set(error, ERROR_EXHAUSTED, "out of memory");
        return NULL;
    }
    pool_bind(pool, NULL);
    shared->pool = pool;
    shared->url = memcpy(shared + 1, url, size);
    shared->lease_seconds = (double)lease_ms / 1e3;
    set_up(shared, number);
    if (!shared_try(shared, &shared->keeper, &budget, find_or_make_tables, NULL))
        return &shared->store;
    error_set(error, budget.error.kind, "cannot open the store: %s", budget.error.message);
    close_shared(&shared->store);
    return NULL;
}

bool shared_own_address(struct store *store, struct sockaddr_storage *address)
{
    const struct shared *shared = (struct shared *)store;
    assert(!shared->has_joined);
    return !getsockname(pg_socket(&shared->keeper), (struct sockaddr *)address,
                        &(socklen_t){sizeof *address}) &&
           (address->ss_family == AF_INET || address->ss_family == AF_INET6);
}
