/* Who owns which base. A claim changes hands only if it is still as the taker saw it. */
#include "server/store/postgres/internal.h"

#include <inttypes.h>
#include <stdio.h>

enum { MOST_TRIES = 100 };

struct claim_row {
    int64_t base, kind, owner, epoch; /* a `base` of 0 is no row */
    bool has_live_owner;
};

static struct claim_row read_claim(struct database *database, struct base_search *search)
{
    struct claim_row row = {0};
    struct contact *owner = &search->owner;
    sql_ask(database,
            "SELECT base, kind, owner, epoch, daemons.id, address, secret FROM claims"
            " LEFT JOIN daemons ON daemons.id = owner AND NOT is_deposed WHERE name = $1",
            "t", search->name);
    while (sql_next(database)) {
        row = (struct claim_row){sql_integer(database, 0), sql_integer(database, 1),
                                 sql_integer(database, 2), sql_integer(database, 3),
                                 sql_integer(database, 4)};
        owner->daemon = row.owner;
        snprintf(owner->address, sizeof owner->address, "%s", sql_text(database, 5));
        snprintf(owner->secret, sizeof owner->secret, "%s", sql_text(database, 6));
    }
    return row;
}

static bool has_won(struct database *database, struct base_search *search, enum whereabouts prize)
{
    while (sql_next(database)) {
        search->claim = (struct store_claim){.base = sql_integer(database, 0),
                                             .epoch = sql_integer(database, 1),
                                             .commits = sql_integer(database, 2),
                                             .daemon = search->daemon};
        search->whereabouts = prize;
    }
    return search->whereabouts == prize;
}

static bool take(struct database *database, struct base_search *search, struct claim_row row)
{
    sql_ask(database,
            "UPDATE claims SET owner = $1, epoch = nextval('epochs')"
            " WHERE base = $2 AND owner = $3 AND epoch = $4 RETURNING base, epoch, commits",
            "iiii", search->daemon, row.base, row.owner, row.epoch);
    return has_won(database, search, BASE_CLAIMED);
}

static bool reserve(struct database *database, struct base_search *search)
{
    sql_ask(database,
            "INSERT INTO claims (name, kind, owner) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING"
            " RETURNING base, epoch, commits",
            "tii", search->name, (int64_t)CLAIM_RESERVED, search->daemon);
    return has_won(database, search, BASE_RESERVED);
}

static void delete_unless_durable(struct database *database, int64_t base, int64_t owner,
                                  int64_t epoch)
{
    sql_do(database,
           "DELETE FROM claims WHERE base = $1 AND owner = $2 AND epoch = $3 AND kind <> $4",
           "iiii", base, owner, epoch, (int64_t)CLAIM_DURABLE);
}

/* False if it must look again. */
static bool try_to_settle(struct pg *pg, struct base_search *search)
{
    struct database *database = &pg->database;
    struct claim_row row = read_claim(database, search);
    bool is_own = row.owner == search->daemon;
    if (row.has_live_owner && !is_own) {
        search->whereabouts = BASE_ELSEWHERE;
        return true;
    }
    if (row.kind == CLAIM_DURABLE)
        return !(is_own || search->may_take) || take(database, search, row);
    /* That of a deposed daemon stays until the name is wanted, since the daemon may come back. */
    if (row.base && (is_own || search->reserves)) {
        delete_unless_durable(database, row.base, row.owner, row.epoch);
        pg_finish(pg);
        return false;
    }
    return !search->reserves || reserve(database, search);
}

static void search_for_base(struct pg *pg, void *argument)
{
    struct base_search *search = argument;
    search->whereabouts = BASE_NOWHERE;
    for (int tries = 0; !try_to_settle(pg, search); tries++)
        if (tries == MOST_TRIES)
            budget_fail(pg->database.budget, ERROR_STORAGE, "the base keeps changing hands");
}

void shared_search(struct store *store, struct pool *pool, struct base_search *search)
{
    shared_run((struct shared *)store, pool_budget(pool), search_for_base, search);
}

struct loading {
    struct reading reading;
    struct shared *shared;
    const char *name;
};

static void read_base(struct pg *pg, void *argument)
{
    struct loading *loading = argument;
    loading->reading.database = &pg->database;
    shared_begin_reading(pg);
    reading_require(&loading->reading, reading_take_base(&loading->reading, loading->name),
                    "its rows are missing");
    sql_do(&pg->database, "COMMIT", "");
    pg_finish(pg);
}

static void load(void *argument)
{
    struct loading *loading = argument;
    shared_run(loading->shared, pool_budget(loading->reading.pool), read_base, loading);
}

void shared_load(struct store *store, struct pool *pool, const char *name,
                 const struct store_reader *reader)
{
    struct loading loading = {
        {.reader = reader, .pool = pool, .version = STORE_VERSION}, (struct shared *)store, name};
    enum stop stop = budget_try(pool_budget(pool), load, &loading);
    base_delete(loading.reading.base);
    if (stop)
        budget_stop(pool_budget(pool), stop);
}

struct reclaiming {
    struct store_claim *claim;
    int64_t daemon;
};

static void reclaim(struct pg *pg, void *argument)
{
    const struct reclaiming *reclaiming = argument;
    struct store_claim *claim = reclaiming->claim;
    if (sql_ask_integer(
            &pg->database,
            "UPDATE claims SET owner = $1 WHERE base = $2 AND epoch = $3 RETURNING base", "iii",
            reclaiming->daemon, claim->base, claim->epoch))
        claim->daemon = reclaiming->daemon;
    else
        claim->is_lost = true;
}

void shared_reclaim(struct store *store, struct pool *pool, struct store_claim *claim,
                    int64_t daemon)
{
    shared_run((struct shared *)store, pool_budget(pool), reclaim,
               &(struct reclaiming){claim, daemon});
}

static void release(struct pg *pg, void *argument)
{
    const struct store_claim *claim = argument;
    delete_unless_durable(&pg->database, claim->base, claim->daemon, claim->epoch);
    sql_do(&pg->database,
           "UPDATE claims SET owner = 0, epoch = nextval('epochs') WHERE base = $1 AND epoch = $2",
           "ii", claim->base, claim->epoch);
    pg_finish(pg);
}

void shared_release(struct store *store, struct pool *pool, const struct store_claim *claim)
{
    shared_run((struct shared *)store, pool_budget(pool), release, (void *)claim);
}

struct listing_bases {
    struct pool *pool;
    base_names *names;
};

static void list_bases(struct pg *pg, void *argument)
{
    const struct listing_bases *listing = argument;
    struct database *database = &pg->database;
    sql_ask(database,
            "SELECT name FROM claims WHERE kind = $1"
            " OR kind = $2 AND owner IN (SELECT id FROM daemons WHERE NOT is_deposed)"
            " UNION SELECT 'default'::bytea ORDER BY name",
            "ii", (int64_t)CLAIM_DURABLE, (int64_t)CLAIM_NOT_DURABLE);
    while (sql_next(database)) {
        struct blob name = sql_blob(database, 0);
        array_push(listing->pool, listing->names, pool_copy(listing->pool, name.bytes, name.size));
    }
}

void shared_list(struct store *store, struct pool *pool, base_names *names)
{
    shared_run((struct shared *)store, pool_budget(pool), list_bases,
               &(struct listing_bases){pool, names});
}
