#include "core/util/contest.h"

#include <string.h>

enum { GROWTH = 4 };

struct referee {
    struct contest contest;
    struct pool *pool, *leaders_pool, *rivals_pool;
    struct budget *budget;
    unsigned rival;
    bool is_won, is_out[MOST_WAYS];
    uint64_t next_round;
};

static void run_leader(void *argument)
{
    struct referee *referee = argument;
    referee->is_won = referee->contest.attempt(referee->contest.argument, 0, referee->leaders_pool);
}

static void run_rival(void *argument)
{
    struct referee *referee = argument;
    referee->is_won =
        referee->contest.attempt(referee->contest.argument, referee->rival, referee->rivals_pool);
}

/* Gives each rival below `end` a turn, and says whether any is still in. */
static bool play_round(struct referee *referee, unsigned end)
{
    uint64_t *allowance = &referee->contest.allowance;
    bool any_is_in = false;
    for (referee->rival = 1; referee->rival < end; referee->rival++) {
        if (referee->is_out[referee->rival])
            continue;
        referee->rivals_pool = pool_child(referee->pool);
        enum stop stop = budget_attempt(referee->budget, *allowance, run_rival, referee);
        if (referee->is_won)
            return true;
        pool_delete(referee->rivals_pool);
        referee->is_out[referee->rival] = stop != STOP_STALLED;
        any_is_in |= stop == STOP_STALLED;
    }
    *allowance *= *allowance < UINT64_MAX >> 16 ? GROWTH : 1;
    return any_is_in;
}

static void schedule_round(struct referee *referee)
{
    referee->next_round =
        referee->budget->ticks + referee->contest.leaders_share * referee->contest.allowance;
}

/* The rivals' ticks do not count against the attempt that the leader is in the midst of. */
static void tend_rivals(void *argument)
{
    struct referee *referee = argument;
    struct budget *budget = referee->budget;
    if (budget->ticks < referee->next_round)
        return;
    uint64_t stall_at = budget->stall_at, start = budget->ticks;
    budget->stall_at = 0;
    play_round(referee, referee->contest.early_ways);
    if (referee->is_won)
        budget_stop(budget, STOP_PREEMPTED);
    uint64_t spent = budget->ticks - start;
    budget->stall_at = stall_at && stall_at < UINT64_MAX - spent ? stall_at + spent : stall_at;
    schedule_round(referee);
}

void contest_run(struct pool *pool, struct contest contest)
{
    assert(contest.early_ways <= contest.ways && contest.ways <= MOST_WAYS);
    struct budget *budget = pool_budget(pool);
    struct referee referee = {contest, pool, pool_child(pool), .budget = budget};
    schedule_round(&referee);
    enum stop stop = budget_try_with_pulse(budget, run_leader, tend_rivals, &referee);
    if (stop == STOP_NONE && referee.is_won)
        return;
    pool_delete(referee.leaders_pool);
    if (stop != STOP_NONE && stop != STOP_MEMORY && !referee.is_won)
        budget_stop(budget, stop);
    memset(referee.is_out, 0, sizeof referee.is_out); /* they have more room now */
    while (!referee.is_won)
        if (!play_round(&referee, stop == STOP_NONE ? contest.ways : contest.early_ways))
            budget_stop(budget, STOP_MEMORY);
}
