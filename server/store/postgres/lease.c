/* Keeping a daemon's lease, and deposing those who have not kept theirs.
 *
 * No two clocks are compared. The holder counts a lease from before it asked for the renewal, and
 * the others from after they first saw that renewal, so the holder's count ends first. A renewal
 * and a deposition both change the daemon's row, so only one of them wins. */
#include "server/store/postgres/internal.h"
#include "server/util/log.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <time.h>

enum { RENEWALS_PER_LEASE = 10 };

/* What the holder counts on, since two clocks may run at slightly different rates. */
#define TRUSTED_SHARE 0.95

/* Unlike budget_now's clock, this one runs on while the machine is suspended. */
static double lease_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

struct lease shared_lease(struct store *store)
{
    struct shared *shared = (struct shared *)store;
    pthread_mutex_lock(&shared->lock);
    struct lease lease = {shared->daemon, shared->held_until - lease_now(), shared->is_failing};
    pthread_mutex_unlock(&shared->lock);
    return lease;
}

void shared_lease_failure(struct store *store, struct error *error)
{
    struct shared *shared = (struct shared *)store;
    pthread_mutex_lock(&shared->lock);
    *error = shared->failure;
    pthread_mutex_unlock(&shared->lock);
}

static const struct sighting *find_sighting(const sightings *all, int64_t daemon)
{
    array_each (sighting, all)
        if (sighting->daemon == daemon)
            return sighting;
    return NULL;
}

bool shared_is_deposed(struct store *store, int64_t daemon, double known_at)
{
    struct shared *shared = (struct shared *)store;
    pthread_mutex_lock(&shared->lock);
    bool is_deposed = shared->others_at > known_at && !find_sighting(&shared->others, daemon);
    pthread_mutex_unlock(&shared->lock);
    return is_deposed;
}

/* What a deposed daemon left stays for a day, in case it is only frozen. */
static void forget_the_long_gone(struct database *database)
{
    sql_do(
        database,
        "WITH gone AS (DELETE FROM daemons WHERE is_deposed AND renewed < now() - interval '1 day'"
        " RETURNING id, process),"
        " commits AS (DELETE FROM last_commits WHERE process IN (SELECT process FROM gone)"
        " AND process NOT IN (SELECT process FROM daemons WHERE id NOT IN (SELECT id FROM gone)))"
        " DELETE FROM claims WHERE kind <> $1 AND owner IN (SELECT id FROM gone)",
        "i", (int64_t)CLAIM_DURABLE);
}

static int64_t take_lease(struct shared *shared, struct database *database)
{
    forget_the_long_gone(database);
    sql_do(database, "INSERT INTO last_commits VALUES ($1, 0) ON CONFLICT DO NOTHING", "s",
           shared->process);
    return sql_ask_integer(database,
                           "INSERT INTO daemons (process, address, secret, lease_ms)"
                           " VALUES ($1, $2, $3, $4) RETURNING id",
                           "sssi", shared->process, shared->own.address, shared->own.secret,
                           (int64_t)llround(shared->lease_seconds * 1e3));
}

/* Returns whether this daemon has been without its lease, or the database. */
static bool renew(struct shared *shared, struct database *database)
{
    double asked_at = lease_now();
    int64_t daemon = sql_ask_integer(database,
                                     "UPDATE daemons SET renewals = renewals + 1, renewed = now()"
                                     " WHERE id = $1 AND NOT is_deposed RETURNING id",
                                     "i", shared->daemon);
    if (!daemon && shared->daemon) {
        log_warning("this daemon was deposed for its silence, and joins the others afresh");
        pthread_mutex_lock(&shared->lock);
        shared->held_until = fmin(shared->held_until, lease_now());
        pthread_mutex_unlock(&shared->lock);
    }
    if (!daemon)
        daemon = take_lease(shared, database);
    if (shared->is_failing)
        log_info("the database is back");
    bool was_away = shared->is_failing || shared->held_until <= lease_now();
    pthread_mutex_lock(&shared->lock);
    shared->daemon = daemon;
    shared->held_until = asked_at + TRUSTED_SHARE * shared->lease_seconds;
    shared->is_failing = false;
    pthread_mutex_unlock(&shared->lock);
    return was_away;
}

/* A frozen daemon may hold locks, so its connections are ended first. */
static void depose(struct database *database, const struct sighting *sighting)
{
    sql_ask_integer(
        database,
        "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity"
        " WHERE usename = session_user AND pid <> pg_backend_pid() AND application_name ="
        " (SELECT process FROM daemons WHERE id = $1 AND renewals = $2 AND NOT is_deposed"
        " AND process <> current_setting('application_name'))",
        "ii", sighting->daemon, sighting->renewals);
    if (sql_ask_integer(database,
                        "UPDATE daemons SET is_deposed = true"
                        " WHERE id = $1 AND renewals = $2 AND NOT is_deposed RETURNING id",
                        "ii", sighting->daemon, sighting->renewals))
        log_warning("deposed the daemon number %" PRId64 ", whose lease has run out",
                    sighting->daemon);
}

struct round {
    struct shared *shared;
    sightings seen; /* to be freed */
};

/* After an outage every lease has run out, so the others get a whole one to come back in. */
static void look_at_others(struct round *round, struct database *database, bool was_away)
{
    struct shared *shared = round->shared;
    double asked_at = budget_now();
    sql_ask(database, "SELECT id, renewals, lease_ms FROM daemons WHERE NOT is_deposed", "");
    while (sql_next(database)) {
        struct sighting now = {sql_integer(database, 0), sql_integer(database, 1),
                               (double)sql_integer(database, 2) / 1e3, budget_now()};
        const struct sighting *before = find_sighting(&shared->others, now.daemon);
        if (before && before->renewals == now.renewals && !was_away)
            now.since = before->since;
        array_push(shared->pool, &round->seen, now);
    }
    pthread_mutex_lock(&shared->lock);
    sightings old = shared->others;
    shared->others = round->seen;
    shared->others_at = asked_at;
    pthread_mutex_unlock(&shared->lock);
    round->seen = old;
    array_each (other, &shared->others)
        if (asked_at - other->since > other->seconds)
            depose(database, other);
}

static void renew_and_look(struct pg *pg, void *argument)
{
    struct round *round = argument;
    look_at_others(round, &pg->database, renew(round->shared, &pg->database));
}

static bool try_round(struct shared *shared, struct budget *budget)
{
    struct round round = {.shared = shared};
    pool_bind(shared->pool, budget);
    enum stop stop = shared_try(shared, &shared->keeper, budget, renew_and_look, &round);
    array_free(shared->pool, &round.seen);
    pool_bind(shared->pool, NULL);
    if (stop)
        pg_close(&shared->keeper);
    return !stop;
}

/* An old connection may have been ended while the database is well, as a deposed daemon's are. */
static bool keep_once(struct shared *shared)
{
    struct budget budget = {0};
    if ((shared->keeper.handle && try_round(shared, &(struct budget){0})) ||
        try_round(shared, &budget))
        return true;
    if (!shared->is_failing && shared->daemon)
        log_error("the database is away: %s", budget.error.message);
    pthread_mutex_lock(&shared->lock);
    shared->is_failing = true;
    shared->failure = budget.error;
    pthread_mutex_unlock(&shared->lock);
    return false;
}

/* False once it is time to leave. */
static bool rest(struct shared *shared, double until)
{
    struct timespec time = {(time_t)until, (long)((until - floor(until)) * 1e9)};
    pthread_mutex_lock(&shared->lock);
    while (!shared->is_leaving &&
           !pthread_cond_timedwait(&shared->must_leave, &shared->lock, &time))
        continue;
    bool stays = !shared->is_leaving;
    pthread_mutex_unlock(&shared->lock);
    return stays;
}

static void *keep(void *argument)
{
    struct shared *shared = argument;
    for (double last = budget_now();
         rest(shared, last + shared->lease_seconds / RENEWALS_PER_LEASE);) {
        last = budget_now();
        keep_once(shared);
    }
    return NULL;
}

bool shared_join(struct store *store, const struct contact *own, struct error *error)
{
    struct shared *shared = (struct shared *)store;
    shared->own = *own;
    if (!keep_once(shared)) {
        error_set(error, ERROR_STORAGE, "cannot take a lease: %s", shared->failure.message);
        return false;
    }
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    shared->has_joined = !pthread_create(&shared->thread, NULL, keep, shared);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (!shared->has_joined)
        error_set(error, ERROR_EXHAUSTED, "out of threads");
    return shared->has_joined;
}

static void resign(struct pg *pg, void *argument)
{
    const struct shared *shared = argument;
    sql_do(&pg->database, "UPDATE daemons SET is_deposed = true WHERE process = $1", "s",
           shared->process);
    pg_finish(pg);
}

/* The others can then take its bases at once. If they cannot be told, they wait for the lease. */
void shared_leave(struct shared *shared)
{
    if (!shared->has_joined)
        return;
    pthread_mutex_lock(&shared->lock);
    shared->is_leaving = true;
    pthread_cond_signal(&shared->must_leave);
    pthread_mutex_unlock(&shared->lock);
    pthread_join(shared->thread, NULL);
    if (!shared->is_failing)
        shared_try(shared, &shared->keeper, &(struct budget){0}, resign, shared);
}
