#include "core/answer/gather.h"

/* Past the limit, one more set is looked for during this many ticks and a share of those spent. */
enum { GRACE_TICKS = 100000, GRACE_SHARE = 8 };

/* A stream's batch goes out once it is this large, or this many seconds after the one before. */
enum { BATCH_WORDS = 1 << 14 };
static const double BATCH_SECONDS = 0.02;

static const double SECONDS_BETWEEN_REPORTS = 0.25;

/* About what it takes to sort and write one member, and how late that may end. */
static const double SECONDS_FOR_A_MEMBER = 1e-8, LATENESS = 0.05;

static struct budget *budget_of(const struct answer *answer)
{
    return pool_budget(answer->pool);
}

uint64_t gather_count(const struct answer *answer)
{
    uint64_t sum;
    const struct gathering *gathering = answer->gathering;
    return __builtin_add_overflow(gathering->taken, gathering->bulk, &sum) ? UINT64_MAX : sum;
}

static uint64_t room_left(const struct answer *answer)
{
    return answer->limit - answer->gathering->taken - answer->gathering->bulk;
}

bool gather_is_full(const struct answer *answer)
{
    return answer->gathering->give_up_at;
}

static void note_if_full(struct answer *answer)
{
    uint64_t now = budget_of(answer)->ticks;
    if (answer->has_limit && answer->limit && !room_left(answer))
        answer->gathering->give_up_at =
            now + GRACE_TICKS + (now - answer->gathering->first_tick) / GRACE_SHARE;
}

/* An engine that stalls or runs out of memory may go on in another way, sure that its sets were
 * taken. So no stall may come while one is being taken, and no set after one that was lost. */
static void begin_work(struct answer *answer)
{
    struct gathering *gathering = answer->gathering;
    struct budget *budget = budget_of(answer);
    if (gathering->is_busy)
        budget_stop(budget, STOP_MEMORY);
    gathering->is_busy = true;
    gathering->stall_at = budget->stall_at;
    budget->stall_at = 0;
}

static void end_work(struct answer *answer)
{
    budget_of(answer)->stall_at = answer->gathering->stall_at;
    answer->gathering->is_busy = false;
}

static void truncate_sets(struct answer *answer, size_t size)
{
    family_truncate(&answer->sets, size);
    if (family_size(&answer->contexts) > size)
        family_truncate(&answer->contexts, size);
    if (answer->scores.size > size)
        answer->scores.size = size;
}

void gather_cut(struct answer *answer, size_t size)
{
    assert(size <= family_size(&answer->sets));
    answer->gathering->taken -= family_size(&answer->sets) - size;
    truncate_sets(answer, size);
}

void gather_deliver(struct answer *answer)
{
    struct gathering *gathering = answer->gathering;
    arrange_sets(gathering->query, answer, gathering->arrangement);
    if (!answer->flush || !family_size(&answer->sets))
        return;
    gathering->is_sending = true;
    answer->flush(answer, answer->flush_argument);
    gathering->is_sending = false;
    truncate_sets(answer, 0);
    gathering->flush_at = budget_now() + BATCH_SECONDS;
}

/* Sets can be found faster than they can be sent, so the search must leave time for that. */
static void leave_time_to_deliver(struct answer *answer)
{
    struct budget *budget = budget_of(answer);
    double seconds =
        SECONDS_FOR_A_MEMBER * (double)(answer->sets.items.size + answer->contexts.items.size);
    if (seconds > LATENESS && budget->deadline > 0 &&
        budget_now() + seconds > budget->deadline + LATENESS) {
        budget->deadline = budget_now();
        budget_check(budget);
    }
}

static void tell_progress_if_due(struct answer *answer)
{
    struct gathering *gathering = answer->gathering;
    if (budget_now() < gathering->tell_progress_at)
        return;
    if (gathering->tell_progress_at > 0) {
        begin_work(answer);
        answer->tell_progress(answer, answer->flush_argument);
        end_work(answer);
    }
    gathering->tell_progress_at = budget_now() + SECONDS_BETWEEN_REPORTS;
}

void gather_pulse(struct answer *answer)
{
    struct gathering *gathering = answer->gathering;
    leave_time_to_deliver(answer);
    if (gathering->is_busy)
        return;
    if (gather_is_full(answer) && budget_of(answer)->ticks >= gathering->give_up_at)
        budget_stop(budget_of(answer), STOP_LIMIT);
    if (answer->flush && family_size(&answer->sets) && budget_now() >= gathering->flush_at) {
        begin_work(answer);
        gather_deliver(answer);
        end_work(answer);
    }
    if (answer->wants_progress && answer->tell_progress)
        tell_progress_if_due(answer);
}

bool gather_admit(struct answer *answer)
{
    if (answer->has_limit && !room_left(answer))
        budget_stop(budget_of(answer), STOP_LIMIT);
    if (!answer->count_only) {
        begin_work(answer);
        return true;
    }
    answer->gathering->taken++;
    note_if_full(answer);
    return false;
}

void gather_keep(struct answer *answer, struct finding finding)
{
    assert(answer->gathering->is_busy && !answer->count_only);
    /* The set comes last, so that it is never there without what goes beside it. */
    if (finding.context)
        family_add(answer->pool, &answer->contexts, *finding.context);
    if (finding.score)
        array_push(answer->pool, &answer->scores, *finding.score);
    family_add(answer->pool, &answer->sets, finding.set);
    answer->gathering->taken++;
    size_t words = answer->sets.items.size + answer->contexts.items.size + answer->sets.ends.size;
    if (answer->flush && words >= BATCH_WORDS)
        gather_deliver(answer);
    note_if_full(answer);
    end_work(answer);
}

void gather_set(struct answer *answer, struct set set)
{
    if (gather_admit(answer))
        gather_keep(answer, (struct finding){.set = set});
}

void gather_many(struct answer *answer, const struct count *count)
{
    struct gathering *gathering = answer->gathering;
    uint64_t more = count_clamped(count);
    if (answer->has_limit && more > room_left(answer)) {
        gathering->taken += room_left(answer);
        budget_stop(budget_of(answer), STOP_LIMIT);
    }
    begin_work(answer);
    /* With room to add the sets taken one by one, which must not fail at the end. */
    array_reserve(answer->pool, &answer->count.digits,
                  answer->count.digits.size + count->digits.size + 4);
    count_add(answer->pool, &answer->count, count);
    gathering->bulk = count_clamped(&answer->count);
    if (more)
        note_if_full(answer);
    end_work(answer);
}
