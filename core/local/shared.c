#include "core/local/shared.h"

#include "core/local/memo/network.h"
#include "core/local/subscriptions.h"

#include <stdlib.h>

/* After it has run out of memory, this many queries do without it. */
enum { REST = 32 };
enum { LAST_STAMP = 1 << 29 };

struct shared_index {
    atomic_size_t references, bytes;
    atomic_bool is_held;
    struct meter *meter;
    struct budget budget;
    struct pool *pool;   /* NULL while it is empty */
    struct index *index; /* in that pool */
    bool has_lost_watchers;
    unsigned rest;
};

struct shared_index *shared_index_new(struct meter *meter)
{
    struct shared_index *shared = calloc(1, sizeof *shared);
    if (shared) {
        atomic_init(&shared->references, 1);
        shared->meter = meter;
    }
    return shared;
}

struct shared_index *shared_index_retain(struct shared_index *shared)
{
    if (shared)
        atomic_fetch_add(&shared->references, 1);
    return shared;
}

void shared_index_release(struct shared_index *shared)
{
    if (shared && atomic_fetch_sub(&shared->references, 1) == 1) {
        pool_delete(shared->pool);
        free(shared);
    }
}

/* One holder takes far fewer stamps than are left. */
static bool is_worn_out(const struct index *index)
{
    return index->stamp > LAST_STAMP || (index->memo && index->memo->visits > INT32_MAX);
}

bool shared_index_hold(struct shared_index *shared, size_t most_bytes)
{
    if (!shared || atomic_exchange(&shared->is_held, true))
        return false;
    shared->budget.memory_limit = most_bytes;
    if (shared->index && is_worn_out(shared->index))
        shared_index_empty(shared);
    return true;
}

void shared_index_let_go(struct shared_index *shared)
{
    assert(shared->is_held);
    atomic_store_explicit(&shared->bytes, shared->pool ? pool_bytes(shared->pool) : 0,
                          memory_order_relaxed);
    atomic_store_explicit(&shared->is_held, false, memory_order_release);
}

bool shared_index_is_held(const struct shared_index *shared)
{
    return shared && atomic_load(&shared->is_held);
}

size_t shared_index_bytes(const struct shared_index *shared)
{
    return atomic_load_explicit(&shared->bytes, memory_order_relaxed);
}

bool shared_index_has_room(const struct shared_index *shared)
{
    size_t most = shared->budget.memory_limit;
    return !most || pool_bytes(shared->pool) < most / 3 * 2;
}

void shared_index_empty(struct shared_index *shared)
{
    assert(shared->is_held);
    shared->has_lost_watchers |= shared->index && shared->index->subscriptions;
    pool_delete(shared->pool);
    shared->pool = NULL;
    shared->index = NULL;
}

void shared_index_forget(struct shared_index *shared, uint32_t watcher)
{
    assert(shared->is_held);
    if (shared->index)
        watcher_forget(shared->index, watcher);
}

struct visit {
    struct shared_index *shared;
    const struct snapshot *snapshot;
    index_work *work;
    void *argument;
};

static void catch_up_and_work(void *argument)
{
    const struct visit *visit = argument;
    struct shared_index *shared = visit->shared;
    if (!shared->index)
        shared->index = index_new(shared->pool, visit->snapshot);
    shared->index->snapshot = visit->snapshot;
    index_catch_up(shared->index);
    if (visit->work)
        visit->work(shared->index, visit->argument);
}

/* Its own budget goes on from `outer`'s, so that its memory is not the query's. */
static enum stop attempt(struct visit visit, struct budget *outer)
{
    struct shared_index *shared = visit.shared;
    struct budget *budget = &shared->budget;
    if (!shared->pool && !(shared->pool = pool_new(budget, shared->meter)))
        return STOP_MEMORY;
    budget_inherit(budget, outer, true);
    budget->ticks = outer->ticks;
    budget->stall_at = outer->stall_at;
    budget->next_check = outer->next_check;
    enum stop stop = budget_try(budget, catch_up_and_work, &visit);
    outer->ticks = budget->ticks;
    if (shared->index) {
        outer->ticks += shared->index->work;
        shared->index->work = 0;
    }
    if (stop != STOP_MEMORY && stop != STOP_ERROR)
        return stop;
    shared_index_empty(shared);
    shared->rest = REST;
    return STOP_MEMORY;
}

static bool can_follow(struct shared_index *shared, const struct snapshot *snapshot)
{
    assert(shared->is_held);
    const struct index *index = shared->index;
    if (index && index->lineage != snapshot_lineage(snapshot))
        shared_index_empty(shared);
    return !shared->index || shared->index->revision <= snapshot_revision(snapshot);
}

bool shared_index_work(struct shared_index *shared, const struct snapshot *snapshot,
                       struct budget *budget, index_work *work, void *argument)
{
    if (shared->rest) {
        shared->rest--;
        return false;
    }
    if (!can_follow(shared, snapshot))
        return false;
    enum stop stop = attempt((struct visit){shared, snapshot, work, argument}, budget);
    if (stop == STOP_TIMEOUT || stop == STOP_CANCELLED)
        budget->error = shared->budget.error;
    if (stop && stop != STOP_MEMORY)
        budget_stop(budget, stop);
    return !stop;
}

enum waking shared_index_wake(struct shared_index *shared, const struct snapshot *snapshot,
                              uint64_t ticks, void (*wake)(void *argument, uint32_t watcher),
                              void *argument)
{
    enum stop stop = STOP_ERROR;
    uint64_t steps = 0;
    if (can_follow(shared, snapshot) && shared->index && !shared->has_lost_watchers) {
        steps = shared->index->steps;
        stop = attempt((struct visit){shared, snapshot, NULL, NULL},
                       &(struct budget){.stall_at = ticks, .next_check = ticks});
    }
    shared->has_lost_watchers = false;
    if (stop && (stop != STOP_STALLED || shared->index->steps == steps))
        return WOKE_NONE;
    for (uint32_t watcher; (watcher = watcher_next_woken(shared->index)) != NONE;)
        wake(argument, watcher);
    return stop ? WOKE_SO_FAR : WOKE_SOME;
}
