/* The members in some nogood, which are also the members in some diagnosis. Either family can be
 * exponential where the other is tiny, so both are searched in turn, for ever longer. */
#include "core/engine/strategy.h"
#include "core/mpl/checker.h"
#include "core/simplify/components.h"
#include "core/simplify/simplify.h"

enum { FIRST_ROUND = 200000 };

struct suspicion {
    struct sink sink;
    struct pool *pool; /* of the present round */
    const struct problem *problem;
    struct engine_report *report;
    struct sink *next;
    bool *is_suspect;
    size_t unsuspected;
    bool stops_at_first;
};

static void note_suspects(struct sink *sink, struct set set)
{
    struct suspicion *suspicion = (struct suspicion *)sink;
    for (size_t i = 0; i < set.size; i++) {
        if (suspicion->is_suspect[set.at[i]])
            continue;
        suspicion->next->take(suspicion->next, (struct set){set.at + i, 1});
        suspicion->unsuspected--;
        suspicion->is_suspect[set.at[i]] = true;
    }
    if (!suspicion->unsuspected || suspicion->stops_at_first)
        budget_stop(pool_budget(suspicion->pool), STOP_LIMIT);
}

static void list_nogoods(void *argument)
{
    struct suspicion *suspicion = argument;
    suspicion->stops_at_first = false;
    engine_run(&(struct search){suspicion->pool, suspicion->problem, &suspicion->sink,
                                .report = suspicion->report});
}

static void find_diagnosis_with_a_new_suspect(void *argument)
{
    struct suspicion *suspicion = argument;
    struct selection selection = {0};
    for (uint32_t member = 0; member < suspicion->problem->assumed.size; member++)
        if (!suspicion->is_suspect[member])
            array_push(suspicion->pool, &selection.where.items, lit_make(member, false));
    array_push(suspicion->pool, &selection.where.ends, selection.where.items.size);
    suspicion->stops_at_first = true;
    solve_diagnoses(&(struct search){suspicion->pool, suspicion->problem, &suspicion->sink,
                                     suspicion->report, ENGINE_MPL, .selection = selection});
}

/* Runs a search, which ends early with STOP_LIMIT, and says whether it did. */
static bool ends_early(struct suspicion *suspicion, budget_work *search)
{
    struct pool *outer = suspicion->pool;
    suspicion->pool = pool_child(outer);
    enum stop stop = budget_try(pool_budget(outer), search, suspicion);
    pool_delete(suspicion->pool);
    suspicion->pool = outer;
    if (stop != STOP_NONE && stop != STOP_LIMIT)
        budget_stop(pool_budget(outer), stop);
    return stop == STOP_LIMIT;
}

static void ask_nogoods(void *suspicion)
{
    ends_early(suspicion, list_nogoods);
}

static void ask_diagnoses(void *argument)
{
    struct suspicion *suspicion = argument;
    while (suspicion->unsuspected && ends_early(suspicion, find_diagnosis_with_a_new_suspect))
        continue;
}

static void search_in_turns(struct suspicion *suspicion)
{
    struct budget *budget = pool_budget(suspicion->pool);
    for (uint64_t ticks = budget_patience(budget, FIRST_ROUND);; ticks *= 2) {
        enum stop first = budget_attempt(budget, ticks, ask_nogoods, suspicion);
        if (first == STOP_NONE)
            return;
        enum stop second = budget_attempt(budget, ticks, ask_diagnoses, suspicion);
        if (second == STOP_NONE)
            return;
        if (first == STOP_MEMORY && second == STOP_MEMORY)
            budget_stop(budget, STOP_MEMORY);
    }
}

void engine_suspects(struct pool *pool, const struct problem *problem, struct sink *sink,
                     struct engine_report *report)
{
    struct problem whole = *problem;
    whole.kind = PROBLEM_NOGOODS;
    whole = simplify(pool, &whole);
    report->engine = ENGINE_DUAL;
    if (!checker_allows(checker_new(pool, &whole, &report->statistics), (struct set){0}))
        return;
    struct components parts = components_of(pool, &whole);
    components_sort_by_size(parts);
    for (size_t index = 0; index < parts.size; index++) {
        const struct component *part = &parts.at[index];
        struct renamer renamer = renamer_make(pool, part->members.at, sink);
        struct suspicion suspicion = {.sink = {.take = note_suspects},
                                      .next = &renamer.sink,
                                      .pool = pool,
                                      .problem = &part->problem,
                                      .report = report,
                                      .is_suspect = pool_make(pool, bool, part->members.size),
                                      .unsuspected = part->members.size};
        search_in_turns(&suspicion);
    }
}
