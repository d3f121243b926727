/* What the files of the store in PostgreSQL share. docs/store.md describes its tables. */
#ifndef SERVER_STORE_POSTGRES_INTERNAL_H
#define SERVER_STORE_POSTGRES_INTERNAL_H

#include "server/store/postgres/libpq.h"
#include "server/store/shared.h"

#include <pthread.h>

enum { SPARE_CONNECTIONS = 5 };

/* The values of claims.kind, which only rises while a base lasts. */
enum claim_kind { CLAIM_RESERVED, CLAIM_NOT_DURABLE, CLAIM_DURABLE };

/* Another daemon's lease, as this one has seen it. */
struct sighting {
    int64_t daemon, renewals;
    double seconds; /* its length */
    double since;   /* when it was first seen with these renewals */
};

typedef ARRAY(struct sighting) sightings;

struct shared {
    struct store store;
    struct pool *pool; /* holds it; the lease's thread allocates from it */
    const char *url;
    char process[32]; /* names its connections, and no other process's */
    double lease_seconds;

    /* The committing thread's. */
    struct pg writer;
    int64_t last_commit;
    int abandoned; /* the backend of a failed commit, which may still hold locks; or 0 */

    /* The lease's thread's. */
    struct pg keeper;
    struct contact own;
    pthread_t thread;
    bool has_joined;

    pthread_mutex_t lock; /* over the rest */
    pthread_cond_t connection_is_free, must_leave;
    struct pg spares[SPARE_CONNECTIONS];
    bool is_taken[SPARE_CONNECTIONS];
    bool is_leaving, is_failing;
    int64_t daemon;
    double held_until;
    struct error failure;
    sightings others;
    double others_at; /* on budget_now's clock, before they were read */
};

/* shared.c */

/* A connection that is not yet open. */
struct pg shared_connection(struct shared *shared);

/* Runs `work` on `pg`, which it first connects if need be. The work must leave nothing queued.
 * After a failure the caller closes `pg`. */
typedef void pg_work(struct pg *pg, void *argument);
enum stop shared_try(struct shared *shared, struct pg *pg, struct budget *budget, pg_work *work,
                     void *argument);

/* The same on a spare connection, but it passes a failure on. */
void shared_run(struct shared *shared, struct budget *budget, pg_work *work, void *argument);

/* Begins a transaction that sees one moment, and may take its time. */
void shared_begin_reading(struct pg *pg);

/* lease.c */

void shared_leave(struct shared *shared);

/* commit.c and copy.c */

bool shared_commit(struct store *store, const struct store_step *steps, size_t count,
                   struct error *error);
bool shared_backup(struct store *store, const char *path, struct error *error);

#endif
