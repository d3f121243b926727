#include "server/cluster/lookup.h"

#include "server/bases/restore.h"
#include "server/state/client.h"

#include <inttypes.h>

enum { MOST_RUNNING = 4, MOST_LOADS_FOR_ROOM = 4 };

#define SECONDS_FOR_WAITERS 1.0
#define SECONDS_FOR_HINT 10.0

struct lookup {
    struct job job;
    struct pool *pool; /* holds it */
    struct cluster *cluster;
    struct link queued;
    struct base_search search; /* has the name and the claim, for any lookup */
    bool is_over;
    uint64_t asked_at; /* on the cluster's clock */
    double ended_at;
    size_t overdraft;
    unsigned loads_for_room; /* how often its base did not fit; it then runs alone */
    struct parcel parcel;
    struct error failure; /* why its base could not be loaded, while the claim is given up */
};

static struct lookup *find(const struct cluster *cluster, const char *name)
{
    return directory_find(&cluster->lookups, name);
}

static void discard(struct lookup *lookup)
{
    directory_remove(&lookup->cluster->lookups, lookup->search.name);
    parcel_empty(&lookup->parcel);
    pool_delete(lookup->pool);
}

static void start_queued(struct cluster *cluster)
{
    for (struct link *link; (link = list_first(&cluster->queued));) {
        struct lookup *lookup = list_item(link, struct lookup, queued);
        if (cluster->server->is_stopping || cluster->runs_alone ||
            cluster->running >= (lookup->loads_for_room ? 1 : MOST_RUNNING))
            return;
        list_remove(link);
        cluster->running++;
        cluster->runs_alone = lookup->loads_for_room;
        lookup->asked_at = ++cluster->clock;
        workers_submit(cluster->server->workers, &lookup->job);
    }
}

static void queue(struct lookup *lookup, budget_work *work, void (*done)(struct job *))
{
    lookup->job = (struct job){.work = work, .done = done, .is_chore = true};
    lookup->job.budget.overdraft = lookup->overdraft;
    lookup->is_over = false;
    pool_bind(lookup->pool, &lookup->job.budget);
    list_add(&lookup->cluster->queued, &lookup->queued);
    start_queued(lookup->cluster);
}

static struct lookup *come_back(struct job *job)
{
    struct lookup *lookup = (struct lookup *)job;
    struct cluster *cluster = lookup->cluster;
    lookup->is_over = true;
    lookup->ended_at = budget_now();
    cluster->running--;
    cluster->runs_alone = false;
    start_queued(cluster);
    clients_wake_waiting(cluster->server);
    return lookup;
}

/* In the place of the last one for this name, which must be over. It may unwind. */
static struct lookup *make(struct cluster *cluster, const char *name)
{
    struct server *server = cluster->server;
    array_reserve(server->pool, &cluster->lookups, cluster->lookups.size + 1);
    struct pool *pool;
    size_t size = strlen(name) + 1;
    struct lookup *lookup = pool_new_with(&server->budget, NULL, sizeof *lookup + size, &pool);
    *lookup = (struct lookup){
        .pool = pool, .cluster = cluster, .search.name = memcpy(lookup + 1, name, size)};
    struct lookup *last = find(cluster, name);
    if (last)
        discard(last);
    directory_add(server->pool, &cluster->lookups, lookup->search.name, lookup);
    return lookup;
}

struct making {
    struct cluster *cluster;
    const char *name;
    struct lookup *lookup;
};

static void make_lookup(void *argument)
{
    struct making *making = argument;
    making->lookup = make(making->cluster, making->name);
}

static struct lookup *try_to_make(struct cluster *cluster, const char *name,
                                  const struct store_claim *claim)
{
    const struct lookup *last = find(cluster, name);
    struct making making = {cluster, name, NULL};
    if ((last && !last->is_over) || budget_try(&cluster->server->budget, make_lookup, &making))
        return NULL;
    making.lookup->search.claim = *claim;
    return making.lookup;
}

static void release(void *job)
{
    struct lookup *lookup = job;
    shared_release(lookup->cluster->server->store, lookup->pool, &lookup->search.claim);
}

static void finish_releasing(struct job *job)
{
    discard(come_back(job));
}

void lookup_release(struct cluster *cluster, const char *name, const struct store_claim *claim)
{
    struct lookup *lookup = try_to_make(cluster, name, claim);
    if (lookup)
        queue(lookup, release, finish_releasing);
}

static void reclaim(void *job)
{
    struct lookup *lookup = job;
    shared_reclaim(lookup->cluster->server->store, lookup->pool, &lookup->search.claim,
                   lookup->search.daemon);
}

static void finish_reclaiming(struct job *job)
{
    struct lookup *lookup = come_back(job);
    struct kb *kb = directory_find(&lookup->cluster->server->kbs, lookup->search.name);
    if (kb) {
        kb->claim.daemon = lookup->search.claim.daemon;
        kb->claim.is_lost |= lookup->search.claim.is_lost;
    }
    /* After a failure it stays for a while, so that the next try does not come at once. */
    if (!job->stop || !kb)
        discard(lookup);
}

void lookup_reclaim(struct cluster *cluster, const char *name, const struct store_claim *claim,
                    int64_t daemon)
{
    struct lookup *lookup = find(cluster, name) ? NULL : try_to_make(cluster, name, claim);
    if (!lookup)
        return;
    lookup->search.daemon = daemon;
    queue(lookup, reclaim, finish_reclaiming);
}

static void search(void *job)
{
    struct lookup *lookup = job;
    struct server *server = lookup->cluster->server;
    shared_search(server->store, lookup->pool, &lookup->search);
    if (lookup->search.whereabouts != BASE_CLAIMED)
        return;
    struct store_reader reader =
        parcel_reader(&lookup->parcel, &lookup->job.budget, &server->meter);
    shared_load(server->store, lookup->parcel.pool, lookup->search.name, &reader);
}

static bool has_reserved(const struct lookup *lookup)
{
    return lookup->is_over && !lookup->job.stop && lookup->search.whereabouts == BASE_RESERVED;
}

static void make_room_for_a_base(struct server *server, bool spares_last_used)
{
    while (server->kbs.size >= server->settings.max_bases)
        if (!cluster_shed(server, spares_last_used))
            budget_fail(&server->budget, ERROR_TOO_LARGE,
                        "the daemon has %zu bases in use already (setting max_bases)",
                        server->kbs.size);
}

static void move_in(void *argument)
{
    struct lookup *lookup = argument;
    struct server *server = lookup->cluster->server;
    make_room_for_a_base(server, false);
    struct kb *kb = has_reserved(lookup)
                        ? restore_default(server)
                        : restore_parcel(server, lookup->search.name, &lookup->parcel);
    kb->claim = lookup->search.claim;
    kb->loaded_at = budget_now();
    list_add(&lookup->cluster->by_use, &kb->by_use);
    server->counters.loads++;
}

static void finish_searching(struct job *job);

/* Other loads, and the cache and idle bases, may have had the memory that it needs. */
static bool try_again_with_more_room(struct lookup *lookup)
{
    struct server *server = lookup->cluster->server;
    if (lookup->job.budget.error.kind != ERROR_EXHAUSTED ||
        lookup->loads_for_room == MOST_LOADS_FOR_ROOM)
        return false;
    size_t before = server->meter.used;
    cache_shrink(&server->cache, 0);
    while (cluster_shed(server, false))
        continue;
    if (lookup->loads_for_room++ && server->meter.used >= before)
        return false;
    queue(lookup, search, finish_searching);
    return true;
}

static bool is_limit(const struct error *error)
{
    return error->kind == ERROR_EXHAUSTED || error->kind == ERROR_TOO_LARGE;
}

static void finish_giving_up(struct job *job)
{
    struct lookup *lookup = come_back(job);
    lookup->search.whereabouts = BASE_NOWHERE;
    job->stop = STOP_ERROR;
    job->budget.error = lookup->failure;
}

/* Another daemon may have room for a base that this one cannot load. */
static void give_up(struct lookup *lookup)
{
    struct error *error = &lookup->job.budget.error, cause = *error;
    error_set(error, is_limit(&cause) ? cause.kind : ERROR_STORAGE,
              "the call was not made, since the base \"%s\" cannot be %s: %.600s",
              lookup->search.name,
              lookup->search.whereabouts == BASE_NOWHERE ? "looked up" : "loaded", cause.message);
    if (lookup->search.whereabouts != BASE_CLAIMED)
        return;
    log_warning("%s", error->message);
    lookup->failure = *error;
    queue(lookup, release, finish_giving_up);
}

static void finish_searching(struct job *job)
{
    struct lookup *lookup = come_back(job);
    struct budget *budget = &lookup->cluster->server->budget;
    bool is_here = lookup->search.whereabouts == BASE_CLAIMED ||
                   (has_reserved(lookup) && !strcmp(lookup->search.name, DEFAULT_KB));
    budget->overdraft = lookup->overdraft;
    if (!job->stop && is_here && (job->stop = budget_try(budget, move_in, lookup)))
        job->budget.error = budget->error;
    budget->overdraft = 0;
    parcel_empty(&lookup->parcel);
    if (!job->stop && is_here)
        discard(lookup);
    else if (job->stop && !try_again_with_more_room(lookup))
        give_up(lookup);
}

/* What a lookup that is over tells this seeker. That there is no base, or a failure, is news only
 * if the lookup began after the call did. */
static enum location heed(struct lookup *lookup, const struct seeker *seeker,
                          const struct contact **owner)
{
    const struct base_search *search = &lookup->search;
    struct budget *budget = &lookup->cluster->server->budget;
    bool is_fresh = lookup->asked_at > seeker->since;
    if (lookup->job.stop && is_fresh && seeker->is_peer && is_limit(&lookup->job.budget.error))
        return LOCATION_NOWHERE; /* so that the peer tries it itself */
    if (lookup->job.stop && is_fresh)
        budget_fail(budget, lookup->job.budget.error.kind, "%s", lookup->job.budget.error.message);
    if (lookup->job.stop || search->daemon != seeker->daemon)
        return LOCATION_UNKNOWN;
    if (search->whereabouts == BASE_RESERVED)
        return seeker->creates ? LOCATION_HERE : LOCATION_NOWHERE;
    *owner = &search->owner;
    if (search->whereabouts == BASE_ELSEWHERE)
        return is_fresh || !seeker->is_peer ? LOCATION_ELSEWHERE : LOCATION_UNKNOWN;
    bool was_thorough = (search->may_take || seeker->is_peer) && !seeker->creates;
    return is_fresh && was_thorough ? LOCATION_NOWHERE : LOCATION_UNKNOWN;
}

enum location lookup_locate(struct cluster *cluster, const char *name, const struct seeker *seeker,
                            const struct contact **owner)
{
    struct lookup *lookup = find(cluster, name);
    enum location location =
        lookup && lookup->is_over ? heed(lookup, seeker, owner) : LOCATION_UNKNOWN;
    if (location == LOCATION_HERE)
        make_room_for_a_base(cluster->server, true); /* which may be the one to copy */
    if (location != LOCATION_UNKNOWN || (lookup && !lookup->is_over))
        return location;
    lookup = make(cluster, name);
    lookup->search.daemon = seeker->daemon;
    lookup->search.may_take = !seeker->is_peer || seeker->creates;
    /* The default base always exists, though it is stored only once it is written. */
    lookup->search.reserves = seeker->creates || (!seeker->is_peer && !strcmp(name, DEFAULT_KB));
    lookup->overdraft = cluster->server->budget.overdraft;
    queue(lookup, search, finish_searching);
    return LOCATION_UNKNOWN;
}

void cluster_forget_owner(struct server *server, const char *name)
{
    struct lookup *lookup = find(server->cluster, name);
    if (lookup && lookup->is_over && !has_reserved(lookup))
        discard(lookup);
}

void cluster_adopt(struct kb *kb)
{
    struct lookup *lookup = find(kb->server->cluster, kb->name);
    assert(lookup && has_reserved(lookup));
    kb->claim = lookup->search.claim;
    list_add(&lookup->cluster->by_use, &kb->by_use);
    discard(lookup);
}

/* A name that was not used is left to the others. */
void lookups_expire(struct cluster *cluster)
{
    double now = budget_now();
    for (size_t i = cluster->lookups.size; i--;) {
        struct lookup *lookup = cluster->lookups.at[i].item;
        if (!lookup->is_over)
            continue;
        enum whereabouts found = lookup->search.whereabouts;
        if (now - lookup->ended_at <
            (found == BASE_ELSEWHERE ? SECONDS_FOR_HINT : SECONDS_FOR_WAITERS))
            continue;
        if (found == BASE_RESERVED)
            queue(lookup, release, finish_releasing);
        else
            discard(lookup);
    }
}

void lookups_delete(struct cluster *cluster)
{
    assert(!cluster->running);
    while (cluster->lookups.size)
        discard(array_last(&cluster->lookups).item);
}
