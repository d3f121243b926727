#include "core/memo/memo.h"

#include "core/memo/network.h"

#include <stdlib.h>

enum {
    QUICK_TICKS = 30000,
    /* On a smaller base the engines are as quick as a second try would be. */
    LARGE_BASE = 1000,
    TICKS_PER_STATEMENT = 400,
    LEAST_BYTES = 64 << 20,
    BYTES_PER_STATEMENT = 256,
    KEPT_SCRATCH = 4096,
};

struct memo {
    struct meter *meter;
    struct budget budget;
    struct pool *pool; /* NULL while it is empty */
    struct network *network;
    bool wants_time;
};

struct question {
    struct memo *memo;
    const struct snapshot *snapshot;
    struct memo_query asked;
};

struct memo *memo_new(struct meter *meter)
{
    struct memo *memo = calloc(1, sizeof *memo);
    if (memo)
        memo->meter = meter;
    return memo;
}

void memo_evict(struct memo *memo)
{
    pool_delete(memo->pool);
    memo->pool = NULL;
    memo->network = NULL;
}

void memo_delete(struct memo *memo)
{
    if (memo)
        memo_evict(memo);
    free(memo);
}

size_t memo_bytes(const struct memo *memo)
{
    return memo->pool ? pool_bytes(memo->pool) : 0;
}

bool memo_wants_time(const struct memo *memo)
{
    return memo->wants_time;
}

static void work_out(void *argument)
{
    const struct question *question = argument;
    const struct snapshot *snapshot = question->snapshot;
    struct memo *memo = question->memo;
    if (!memo->network) {
        memo->network = pool_make(memo->pool, struct network, 1);
        memo->network->pool = memo->pool;
        memo->network->lineage = snapshot_lineage(snapshot);
        memo->network->next_retraction = snapshot_retractions(snapshot);
        memo->network->next_assumption = snapshot_assumption_slots(snapshot);
    }
    struct network *network = memo->network;
    network->snapshot = snapshot;
    network->revision = snapshot_revision(snapshot);
    family_truncate(&network->answer, 0);
    network_catch_up(network);
    const struct memo_query *asked = &question->asked;
    const struct set *within = asked->is_confined ? &asked->environment : NULL;
    if (asked->symbol != NO_VAR)
        network_answer_label(network, asked->symbol, within);
    if (asked->has_nogoods)
        network_answer_nogoods(network, within);
}

/* Gives back what one deep search needed. */
static void trim_scratch(struct network *network)
{
    if (network->path.capacity > KEPT_SCRATCH || network->open_nodes.capacity > KEPT_SCRATCH) {
        array_free(network->pool, &network->path);
        array_free(network->pool, &network->open_nodes);
    }
    if (network->marks.capacity > KEPT_SCRATCH && !network->marks.size)
        array_free(network->pool, &network->marks);
}

static bool is_ready_for(struct memo *memo, const struct snapshot *snapshot)
{
    const struct network *network = memo->network;
    if (!snapshot_is_horn(snapshot) || snapshot_has_thresholds(snapshot))
        return false;
    /* One call visits a node once at most, so the count of visits cannot wrap within it. */
    if (network && (network->lineage != snapshot_lineage(snapshot) || network->visits > INT32_MAX))
        memo_evict(memo);
    else if (network && network->revision > snapshot_revision(snapshot))
        return false;
    if (!memo->pool)
        memo->pool = pool_new(&memo->budget, memo->meter);
    return memo->pool;
}

static bool ask(struct question question, uint64_t ticks, struct pool *pool, struct family *sets)
{
    struct memo *memo = question.memo;
    size_t statements = snapshot_statement_slots(question.snapshot);
    memo->wants_time = false;
    if (!is_ready_for(memo, question.snapshot))
        return false;
    struct budget *budget = &memo->budget;
    budget_inherit(budget, pool_budget(pool), ticks > QUICK_TICKS);
    budget->memory_limit = LEAST_BYTES + BYTES_PER_STATEMENT * statements;
    budget->stall_at = budget->ticks + ticks;
    budget->next_check = budget->ticks + QUICK_TICKS;
    enum stop stop = budget_try(budget, work_out, &question);
    if (stop == STOP_MEMORY || stop == STOP_ERROR) {
        memo_evict(memo);
        return false;
    }
    trim_scratch(memo->network);
    memo->wants_time = stop == STOP_STALLED && ticks == QUICK_TICKS && statements >= LARGE_BASE;
    for (size_t i = 0; !stop && i < family_size(&memo->network->answer); i++)
        family_add(pool, sets, family_at(&memo->network->answer, i));
    return !stop;
}

bool memo_ask(struct memo *memo, const struct snapshot *snapshot, struct memo_query question,
              struct pool *pool, struct family *sets)
{
    return ask((struct question){memo, snapshot, question}, QUICK_TICKS, pool, sets);
}

bool memo_persist(struct memo *memo, const struct snapshot *snapshot, struct memo_query question,
                  struct pool *pool, struct family *sets)
{
    uint64_t ticks = 2 * QUICK_TICKS + TICKS_PER_STATEMENT * snapshot_statement_slots(snapshot);
    return ask((struct question){memo, snapshot, question}, ticks, pool, sets);
}
