/* The members in some nogood, which are also the members in some diagnosis. Either family can be
 * exponential where the other is tiny, so both are searched in turn, for ever longer. */
#include "core/engine/strategy.h"
#include "core/mpl/checker.h"
#include "core/simplify/components.h"
#include "core/simplify/simplify.h"

enum { FIRST_ROUND = 200000 };

struct inquiry {
    struct sink sink;
    struct pool *pool; /* of the present round */
    const struct problem *problem;
    struct engine_report *report;
    bool *is_suspect;
    size_t unsuspected;
    bool stops_at_first;
};

static void note_suspects(struct sink *sink, struct set set)
{
    struct inquiry *inquiry = (struct inquiry *)sink;
    for (size_t i = 0; i < set.size; i++) {
        inquiry->unsuspected -= !inquiry->is_suspect[set.at[i]];
        inquiry->is_suspect[set.at[i]] = true;
    }
    if (!inquiry->unsuspected || inquiry->stops_at_first)
        budget_stop(pool_budget(inquiry->pool), STOP_LIMIT);
}

static void list_nogoods(void *argument)
{
    struct inquiry *inquiry = argument;
    inquiry->stops_at_first = false;
    engine_run(inquiry->pool, inquiry->problem, &(struct engine_options){0}, &inquiry->sink,
               inquiry->report);
}

static void find_diagnosis_with_a_new_suspect(void *argument)
{
    struct inquiry *inquiry = argument;
    struct selection selection = {0};
    for (uint32_t member = 0; member < inquiry->problem->assumed.size; member++)
        if (!inquiry->is_suspect[member])
            array_push(inquiry->pool, &selection.where.items, lit_make(member, false));
    array_push(inquiry->pool, &selection.where.ends, selection.where.items.size);
    inquiry->stops_at_first = true;
    solve_diagnoses(&(struct task){inquiry->problem, &selection, ENGINE_MPL, NULL, NULL},
                    &(struct lane){inquiry->pool, &inquiry->sink, inquiry->report, NULL, NULL});
}

/* Runs a search, which ends early with STOP_LIMIT, and says whether it did. */
static bool ends_early(struct inquiry *inquiry, budget_work *search)
{
    struct pool *outer = inquiry->pool;
    inquiry->pool = pool_child(outer);
    enum stop stop = budget_try(pool_budget(outer), search, inquiry);
    pool_delete(inquiry->pool);
    inquiry->pool = outer;
    if (stop != STOP_NONE && stop != STOP_LIMIT)
        budget_stop(pool_budget(outer), stop);
    return stop == STOP_LIMIT;
}

static void ask_nogoods(void *inquiry)
{
    ends_early(inquiry, list_nogoods);
}

static void ask_diagnoses(void *argument)
{
    struct inquiry *inquiry = argument;
    while (inquiry->unsuspected && ends_early(inquiry, find_diagnosis_with_a_new_suspect))
        continue;
}

static void inquire(struct inquiry *inquiry)
{
    struct budget *budget = pool_budget(inquiry->pool);
    for (uint64_t ticks = budget_patience(budget, FIRST_ROUND);; ticks *= 2) {
        enum stop first = budget_attempt(budget, ticks, ask_nogoods, inquiry);
        if (first == STOP_NONE)
            return;
        enum stop second = budget_attempt(budget, ticks, ask_diagnoses, inquiry);
        if (second == STOP_NONE)
            return;
        if (first == STOP_MEMORY && second == STOP_MEMORY)
            budget_stop(budget, STOP_MEMORY);
    }
}

numbers engine_suspects(struct pool *pool, const struct problem *problem,
                        struct engine_report *report)
{
    struct problem whole = *problem;
    whole.kind = PROBLEM_NOGOODS;
    whole = simplify(pool, &whole);
    numbers suspects = {0};
    report->engine = ENGINE_DUAL;
    if (!checker_allows(checker_new(pool, &whole, &report->statistics), (struct set){0}))
        return suspects;
    struct components parts = components_of(pool, &whole);
    for (size_t index = 0; index < parts.size; index++) {
        const struct component *part = &parts.at[index];
        struct inquiry inquiry = {.sink = {.take = note_suspects},
                                  .pool = pool,
                                  .problem = &part->problem,
                                  .report = report,
                                  .is_suspect = pool_make(pool, bool, part->members.size),
                                  .unsuspected = part->members.size};
        inquire(&inquiry);
        for (size_t i = 0; i < part->members.size; i++)
            if (inquiry.is_suspect[i])
                array_push(pool, &suspects, part->members.at[i]);
    }
    numbers_sort(suspects.at, suspects.size);
    return suspects;
}
