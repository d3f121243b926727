#include "core/engine/race.h"

#include "core/engine/seen_sets.h"
#include "core/engine/set_buffer.h"

enum {
    HEAD_START = 500000, /* ticks, as are the next two */
    FIRST_ROUND = 500000,
    FIRST_ROUND_ALONGSIDE = 8000000,
    ROUND_GROWTH = 4,
    SHARE_WHILE_STALLED = 2, /* the leader's ticks for each of a rival's */
    SHARE_WHILE_FLOWING = 8,
    MEMORY_SHARE = 4,     /* a rival that will lose must not make the query large */
    MOST_ITEMS = 1 << 23, /* among the seen sets, and in a round's buffer */
};

struct rival {
    strategy *run;
    uint64_t ticks; /* for its next round */
};

/* All but `is_over` belong to the round's thread while it runs. */
struct round {
    strategy *run;
    const struct search *search;
    struct budget budget;
    struct pool *pool; /* NULL between rounds */
    struct set_buffer buffer;
    struct engine_report report;
    enum stop stop;
    atomic_bool is_over;
};

struct race {
    struct sink relay;       /* the leader's sink, unless the sets are only counted */
    struct set_buffer tally; /* its sink if they are */
    struct count best;       /* the highest count that anyone has reached */
    struct seen_sets seen;
    const struct search *search;
    struct pool *pool;
    struct budget *budget;

    strategy *leader;
    struct pool *leader_pool;
    struct rival rivals[MOST_STRATEGIES];
    size_t rival_count; /* the first is next, or is running */
    struct round round;
    uint64_t last_round_at, last_set_at, trial_ends_at;
    amount bound; /* the leader's last */
    bool has_given;
    enum stop interruption; /* of the work done for the rivals */
    bool is_alongside, is_busy, may_repeat, is_won, has_new_leader;
};

static void give(struct race *race, struct set set)
{
    if (race->may_repeat && seen_sets_has(race->pool, &race->seen, set))
        return;
    if (race->rival_count)
        seen_sets_add(race->pool, &race->seen, set);
    race->has_given = true;
    race->search->sink->take(race->search->sink, set);
}

/* A leader that is closing in on the best set has not stalled. */
static void hear_leader(struct sink *sink, amount bound, const struct set *best)
{
    struct race *race = (struct race *)sink;
    struct sink *next = race->search->sink;
    if (best || bound > race->bound)
        race->last_set_at = budget_own_ticks(race->budget);
    race->bound = bound;
    race->is_busy = true;
    if (next->improve && !race->has_given)
        next->improve(next, bound, best);
    race->is_busy = false;
}

static void take_from_leader(struct sink *sink, struct set set)
{
    struct race *race = (struct race *)sink;
    race->is_busy = true;
    race->last_set_at = budget_own_ticks(race->budget);
    give(race, set);
    race->is_busy = false;
}

static void keep_if_higher(struct race *race, const struct count *count)
{
    if (count_is_less(&race->best, count)) {
        array_reserve(race->pool, &race->best.digits, count->digits.size);
        race->best.digits.size = 0;
        array_append(race->pool, &race->best.digits, count->digits.at, count->digits.size);
    }
}

static void run_rival(void *argument)
{
    struct round *round = argument;
    struct search own = *round->search;
    own.pool = round->pool;
    own.sink = &round->buffer.sink;
    own.report = &round->report;
    own.spare = NULL;
    own.found_conflicts = NULL;
    round->run(&own);
}

static void run_round(void *argument)
{
    struct round *round = argument;
    round->stop = budget_try(&round->budget, run_rival, round);
    atomic_store(&round->is_over, true);
}

static bool prepare_round(struct race *race, uint64_t ticks, bool is_alongside)
{
    struct round *round = &race->round;
    *round = (struct round){
        .run = race->rivals[0].run,
        .search = race->search,
        .budget = {.memory_limit = race->budget->memory_limit / MEMORY_SHARE, .stall_at = ticks},
        .report = {.engine = race->search->report->engine}};
    budget_inherit(&round->budget, race->budget, !is_alongside);
    round->pool = pool_new(&round->budget, pool_meter(race->pool));
    round->buffer = set_buffer_make(round->pool, race->search->sink, MOST_ITEMS);
    return round->pool;
}

static void end_round(struct race *race)
{
    if (race->is_alongside) {
        budget_cancel(&race->round.budget);
        race->search->spare->join(race->search->spare);
    }
    race->is_alongside = false;
    pool_delete(race->round.pool);
    race->round.pool = NULL;
    race->last_round_at = budget_own_ticks(race->budget);
}

static struct rival take_first_rival(struct race *race)
{
    struct rival first = race->rivals[0];
    memmove(race->rivals, race->rivals + 1, --race->rival_count * sizeof first);
    return first;
}

static void bring_in_buffer(struct race *race)
{
    struct round *round = &race->round;
    struct sat_statistics *total = &race->search->report->statistics;
    total->decisions += round->report.statistics.decisions;
    total->propagations += round->report.statistics.propagations;
    total->conflicts += round->report.statistics.conflicts;
    if (round->stop == STOP_NONE || round->stop == STOP_LIMIT)
        race->search->report->engine = round->report.engine;
    pool_bind(round->pool, race->budget);
    if (race->search->sink->take_count)
        keep_if_higher(race, set_buffer_count(&round->buffer));
    for (size_t i = 0; i < family_size(&round->buffer.sets); i++) {
        race->may_repeat = true;
        give(race, family_at(&round->buffer.sets, i));
    }
}

/* A rival that stalled goes to the back, one that filled its buffer leads, and any other is out. */
static void judge_round(struct race *race)
{
    enum stop stop = race->round.stop;
    bring_in_buffer(race);
    struct rival rival = take_first_rival(race);
    rival.ticks = race->round.budget.stall_at * ROUND_GROWTH;
    end_round(race);
    if (stop == STOP_STALLED)
        race->rivals[race->rival_count++] = rival;
    race->is_won = stop == STOP_NONE || (stop == STOP_LIMIT && race->search->sink->take_count);
    race->has_new_leader = stop == STOP_LIMIT && !race->is_won;
    if (race->has_new_leader) {
        race->leader = rival.run;
        race->rival_count = 0;
    }
}

static void start_round_if_due(struct race *race)
{
    uint64_t waited = budget_own_ticks(race->budget) - race->last_round_at,
             ticks = race->rivals[0].ticks;
    struct spare *spare = race->search->spare;
    if (spare && waited >= budget_patience(race->budget, HEAD_START) &&
        prepare_round(race, ticks > FIRST_ROUND_ALONGSIDE ? ticks : FIRST_ROUND_ALONGSIDE, true)) {
        race->is_alongside = spare->start(spare, run_round, &race->round);
        if (race->is_alongside)
            return;
        pool_delete(race->round.pool);
        race->round.pool = NULL;
    }
    bool is_stalled = budget_own_ticks(race->budget) - race->last_set_at >= waited / 2;
    uint64_t share = is_stalled ? SHARE_WHILE_STALLED : SHARE_WHILE_FLOWING;
    if (waited >= budget_patience(race->budget, ticks * share) &&
        prepare_round(race, ticks, false)) {
        run_round(&race->round);
        race->budget->ticks += race->round.budget.ticks;
        race->budget->rivals_ticks += race->round.budget.ticks;
        judge_round(race);
    }
}

static void end_trial(struct race *race)
{
    race->trial_ends_at = 0;
    if (race->has_given)
        return;
    end_round(race);
    strategy *leader = race->leader;
    race->leader = race->rivals[0].run;
    race->rivals[0].run = leader;
    race->has_new_leader = true;
}

static void tend_rivals(void *argument)
{
    struct race *race = argument;
    if (race->trial_ends_at && budget_own_ticks(race->budget) >= race->trial_ends_at) {
        end_trial(race);
    } else if (race->seen.sets.items.size + family_size(&race->seen.sets) > MOST_ITEMS) {
        end_round(race); /* the leader is doing well, and remembering its sets costs too much */
        race->rival_count = 0;
    } else if (!race->is_alongside) {
        start_round_if_due(race);
    } else if (atomic_load(&race->round.is_over)) {
        judge_round(race);
    }
}

/* The leader may be inside an attempt of its own, which would swallow a stall or a lack of memory
 * and carry on with a buffer half given. So it is only ever unwound from here as preempted. */
static void pulse(void *argument)
{
    struct race *race = argument;
    if (race->is_busy || !race->rival_count)
        return;
    uint64_t stall_at = race->budget->stall_at;
    race->budget->stall_at = 0;
    race->is_busy = true;
    race->interruption = budget_try(race->budget, tend_rivals, race);
    race->budget->stall_at = stall_at;
    if (race->interruption || race->is_won || race->has_new_leader)
        budget_stop(race->budget, STOP_PREEMPTED);
    race->is_busy = false;
}

static void run_leader(void *argument)
{
    struct race *race = argument;
    struct search own = *race->search;
    own.pool = race->leader_pool = pool_child(race->pool);
    own.sink = own.sink->take_count ? &race->tally.sink : &race->relay;
    own.spare = race->rival_count ? NULL : own.spare;
    race->leader(&own);
}

static enum stop lead_once(struct race *race)
{
    race->leader_pool = NULL;
    race->tally = set_buffer_make(race->pool, race->search->sink, SIZE_MAX);
    race->is_busy = race->has_new_leader = false;
    enum stop stop = budget_try_with_pulse(race->budget, run_leader, pulse, race);
    end_round(race);
    pool_delete(race->leader_pool);
    keep_if_higher(race, set_buffer_count(&race->tally));
    /* While busy, the memory may have run out under the sink, and then a set would be lost. */
    if (stop == STOP_MEMORY && race->rival_count && !race->is_busy) {
        race->leader = take_first_rival(race).run;
        race->has_new_leader = true;
    }
    return race->interruption ? race->interruption : stop;
}

void race(struct strategies strategies, const struct search *search)
{
    struct budget *budget = pool_budget(search->pool);
    struct race race = {
        .relay = {.take = take_from_leader, .most = search->sink->most, .improve = hear_leader},
        .search = search,
        .pool = pool_child(search->pool),
        .budget = budget,
        .leader = strategies.at[0],
        .last_round_at = budget_own_ticks(budget),
        .last_set_at = budget_own_ticks(budget)};
    if (strategies.trial)
        race.trial_ends_at = budget_own_ticks(budget) + budget_patience(budget, strategies.trial);
    for (size_t i = 1; i < MOST_STRATEGIES; i++)
        if (strategies.at[i])
            race.rivals[race.rival_count++] = (struct rival){strategies.at[i], FIRST_ROUND};
    enum stop stop = lead_once(&race);
    for (; race.has_new_leader; stop = lead_once(&race))
        race.may_repeat = true;
    if (search->sink->take_count)
        search->sink->take_count(search->sink, &race.best);
    pool_delete(race.pool);
    if (stop != STOP_NONE && !race.is_won)
        budget_stop(budget, stop);
}
