/* Runs a query, and makes a whole answer of whatever it found before it ended. */
#include "core/answer/gather.h"
#include "core/theory/workspace.h"

struct run {
    query_function *function;
    struct query query; /* the caller's, but in a pool of its own */
    struct answer *answer;
};

const char *query_name(const struct query *query, uint32_t symbol)
{
    uint32_t slots = snapshot_symbol_slots(query->snapshot);
    return symbol < slots ? snapshot_name(query->snapshot, symbol)
                          : query->own_symbols.at[symbol - slots];
}

static void search(void *argument)
{
    struct run *run = argument;
    struct answer *answer = run->answer;
    array_reserve(answer->pool, &answer->count.digits, 3);
    run->query.pool = pool_child(answer->pool);
    budget_check(pool_budget(answer->pool));
    run->function(&run->query, answer);
    arrange_literals(&run->query, answer->literals.at, answer->literals.size);
}

static void deliver(void *argument)
{
    struct run *run = argument;
    run->query.pool = pool_child(run->answer->pool);
    gather_deliver(run->answer);
}

static void beat(void *run)
{
    gather_pulse(((struct run *)run)->answer);
}

static enum stop try_in_own_pool(budget_work *work, struct run *run)
{
    struct budget *budget = pool_budget(run->answer->pool);
    run->query.pool = NULL;
    enum stop stop = work == search ? budget_try_with_pulse(budget, work, beat, run)
                                    : budget_try(budget, work, run);
    assert(stop != STOP_PREEMPTED);
    pool_delete(run->query.pool);
    return stop;
}

static enum stop search_under_pulse(struct run *run)
{
    struct gathering *gathering = run->answer->gathering;
    struct budget *budget = pool_budget(run->answer->pool);
    if (run->query.workspace && !workspace_enter(run->query.workspace, budget))
        run->query.workspace = NULL;
    gathering->first_tick = budget->ticks;
    enum stop stop = try_in_own_pool(search, run);
    if (run->query.workspace)
        workspace_leave(run->query.workspace, stop);
    if (stop == STOP_NONE && gathering->is_busy)
        return STOP_MEMORY;
    bool ran_out = stop == STOP_TIMEOUT || stop == STOP_MEMORY;
    return ran_out && gather_is_full(run->answer) && !gathering->is_busy ? STOP_LIMIT : stop;
}

static bool leaves_sets(enum stop stop)
{
    return stop == STOP_NONE || stop == STOP_LIMIT || stop == STOP_TIMEOUT || stop == STOP_MEMORY;
}

/* When there is no room to arrange the sets, the first half of them is still an answer. */
static enum stop deliver_what_fits(struct run *run, enum stop stop)
{
    struct answer *answer = run->answer;
    gather_cut(answer, family_size(&answer->sets));
    while (family_size(&answer->sets)) {
        if (answer->gathering->is_sending || !leaves_sets(stop)) {
            gather_cut(answer, 0);
            break;
        }
        enum stop failure = try_in_own_pool(deliver, run);
        if (failure == STOP_NONE)
            break;
        stop = failure;
        gather_cut(answer, family_size(&answer->sets) / 2);
    }
    return stop;
}

enum stop query_run(query_function *function, const struct query *query, struct answer *answer)
{
    struct run run = {function, *query, answer};
    struct gathering gathering = {.query = &run.query};
    answer->pool = query->pool;
    answer->gathering = &gathering;
    answer->report.engine = query->engine ? query->engine : ENGINE_MPL;
    enum stop stop = deliver_what_fits(&run, search_under_pulse(&run));
    if (gathering.taken) {
        uint32_t digits[2] = {(uint32_t)gathering.taken, (uint32_t)(gathering.taken >> 32)};
        count_add(answer->pool, &answer->count, &(struct count){{digits, digits[1] ? 2 : 1, 2}});
    }
    answer->gathering = NULL;
    return stop;
}
