#include "core/base/ledger.h"

/* Compaction waits for more waste than there is life, and this many bytes more, so that its cost is
 * spread over the writes that made the waste. */
enum { TOLERATED_WASTE = 64 * 1024 };

enum { LARGE_BASE = 1024 * 1024, LIFE_FOR_WASTE_WHEN_SHORT = 32 };

struct base {
    struct pool *pool; /* holds just this */
    struct snapshot *present;
    size_t waste_to_retry; /* after a compaction that found no memory */
};

struct write {
    struct base *base;
    struct change change;
    change_work *work;
    void *argument;
    struct snapshot *after;
};

static struct snapshot *new_snapshot(struct budget *budget, struct meter *meter)
{
    struct pool *pool;
    struct snapshot *snapshot = pool_new_with(budget, meter, sizeof *snapshot, &pool);
    snapshot->pool = pool;
    snapshot->references = 1;
    return snapshot;
}

/* Makes a snapshot that no one else holds show the whole of `ledger`. */
static void aim(struct snapshot *snapshot, struct ledger *ledger, uint64_t revision)
{
    if (snapshot->ledger != ledger) {
        atomic_fetch_add_explicit(&ledger->references, 1, memory_order_relaxed);
        ledger_release(snapshot->ledger);
        snapshot->ledger = ledger;
    }
    snapshot->revision = revision;
    snapshot->lineage = ledger->lineage;
    snapshot->next_id = ledger->next_id;
    snapshot->extent = ledger_extent(ledger);
    snapshot->tally = ledger->tally;
}

static void build(void *argument)
{
    struct write *write = argument;
    struct snapshot *present = write->base->present;
    write->work(&write->change, write->argument);
    bool is_shared = atomic_load_explicit(&present->references, memory_order_acquire) > 1;
    write->after =
        is_shared ? new_snapshot(pool_budget(write->change.scratch), pool_meter(write->base->pool))
                  : present;
}

static enum stop try_write(struct base *base, struct pool *scratch, change_work *work,
                           void *argument, uint64_t revision)
{
    struct snapshot *before = base->present;
    struct write write = {
        base, {.scratch = scratch, .before = before, .revision = revision}, work, argument, NULL};
    struct change *change = &write.change;
    change_begin(change, before->ledger);

    /* The limit for one piece of work is not one on the size of a base. */
    struct budget *budget = pool_budget(scratch);
    size_t memory_limit = budget->memory_limit;
    budget->memory_limit = 0;
    enum stop stop = budget_try(budget, build, &write);
    budget->memory_limit = memory_limit;

    struct ledger *new_ledger = change->ledger == before->ledger ? NULL : change->ledger;
    if (stop) {
        change_abandon(change);
    } else {
        ledger_apply(change->ledger, change->start, change->revision);
        ledger_set_ports(change->ledger, change->ports);
        aim(write.after, change->ledger, change->revision);
        base->present = write.after;
        if (new_ledger)
            base->waste_to_retry = 0;
        if (write.after != before)
            snapshot_release(before);
    }
    ledger_release(new_ledger);
    array_free(scratch, &change->code);
    return stop;
}

static void copy_snapshot(struct change *change, void *snapshot)
{
    change_restart(change);
    change_copy(change, snapshot);
}

static bool become_copy(struct base *base, const struct snapshot *snapshot, size_t overdraft)
{
    struct budget budget = {.overdraft = overdraft};
    struct pool *scratch = pool_new(&budget, pool_meter(base->pool));
    bool done =
        scratch && !try_write(base, scratch, copy_snapshot, (void *)snapshot, snapshot->revision);
    pool_delete(scratch);
    return done;
}

bool base_compaction_due(const struct base *base)
{
    const struct ledger *ledger = base->present->ledger;
    size_t waste = ledger_waste(ledger);
    size_t life = ledger->tally.bytes;
    if (meter_is_short(pool_meter(base->pool)))
        life /= LIFE_FOR_WASTE_WHEN_SHORT;
    return waste > life + TOLERATED_WASTE && waste > base->waste_to_retry;
}

bool base_compact(struct base *base)
{
    if (!base_compaction_due(base))
        return false;
    size_t waste = ledger_waste(base->present->ledger);
    bool is_done = become_copy(base, base->present, SIZE_MAX);
    if (!is_done)
        base->waste_to_retry = waste + waste / 8;
    return is_done;
}

void base_write_in_place(struct base *base, struct pool *scratch, change_work *work, void *argument)
{
    enum stop stop = try_write(base, scratch, work, argument, base->present->revision + 1);
    if (stop)
        budget_stop(pool_budget(scratch), stop);
}

void base_write(struct base *base, struct pool *scratch, change_work *work, void *argument)
{
    base_write_in_place(base, scratch, work, argument);
    if (base->present->tally.bytes < LARGE_BASE)
        base_compact(base);
}

struct birth {
    struct budget budget;
    struct meter *meter;
    struct base *base;
};

static void make_base(void *argument)
{
    struct birth *birth = argument;
    struct pool *pool;
    struct base *base = pool_new_with(&birth->budget, birth->meter, sizeof *base, &pool);
    base->pool = pool;
    birth->base = base;
    base->present = new_snapshot(&birth->budget, birth->meter);
    base->present->ledger = ledger_new(&birth->budget, birth->meter);
    aim(base->present, base->present->ledger, 0);
}

struct base *base_new(struct meter *meter)
{
    struct birth birth = {.meter = meter};
    if (!budget_try(&birth.budget, make_base, &birth))
        return birth.base;
    base_delete(birth.base);
    return NULL;
}

struct base *base_copy(const struct snapshot *snapshot, struct meter *meter)
{
    struct base *base = base_new(meter);
    if (base && become_copy(base, snapshot, 0))
        return base;
    base_delete(base);
    return NULL;
}

void base_delete(struct base *base)
{
    if (!base)
        return;
    snapshot_release(base->present);
    pool_delete(base->pool);
}

const struct snapshot *base_view(const struct base *base)
{
    return base->present;
}

void base_rollback(struct base *base, const struct snapshot *snapshot)
{
    assert(snapshot->revision <= base_view(base)->revision);
    if (snapshot == base->present)
        return;
    ledger_undo(snapshot->ledger, snapshot);
    snapshot_release(base->present);
    base->present = (struct snapshot *)snapshot_retain(snapshot);
}

size_t base_bytes(const struct base *base)
{
    return pool_bytes(base->pool) + pool_bytes(base->present->pool) +
           pool_bytes(base->present->ledger->pool);
}
