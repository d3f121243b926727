/* The members in some nogood, which are also the members in some diagnosis. Either family can be
 * exponential where the other is tiny, and often both are. So both are searched, and single members
 * are decided, in turn and for ever longer. */
#include "core/engine/strategy.h"
#include "core/mpl/checker.h"
#include "core/mpl/membership.h"
#include "core/simplify/components.h"
#include "core/simplify/dominance.h"
#include "core/simplify/simplify.h"

enum {
    FIRST_ROUND = 200000, /* ticks, as is the next */
    FIRST_TRIAL = 100000, /* for one member */
    TRIAL_GROWTH = 4,
    SHARE_OF_TRIALS = 4, /* their ticks for each of either search's */
};

struct suspicion {
    struct sink sink;
    struct pool *pool; /* of the present round */
    const struct problem *problem;
    struct engine_report *report;
    struct sink *next;
    uint32_t *next_twin; /* or NULL; the first of a kind stands for the rest */
    bool *is_settled;
    size_t unsettled;
    bool stops_at_first;

    struct membership *membership; /* made when first needed */
    uint32_t next_on_trial;
    uint64_t trial_ticks;
    numbers nogood;
};

static void settle(struct suspicion *suspicion, uint32_t member)
{
    suspicion->is_settled[member] = true;
    suspicion->unsettled--;
}

static void suspect_all(struct suspicion *suspicion, struct set set)
{
    for (size_t i = 0; i < set.size; i++) {
        if (suspicion->is_settled[set.at[i]])
            continue;
        for (uint32_t twin = set.at[i]; twin != NO_VAR;
             twin = suspicion->next_twin ? suspicion->next_twin[twin] : NO_VAR)
            suspicion->next->take(suspicion->next, (struct set){&twin, 1});
        settle(suspicion, set.at[i]);
    }
}

static void note_suspects(struct sink *sink, struct set set)
{
    struct suspicion *suspicion = (struct suspicion *)sink;
    suspect_all(suspicion, set);
    if (!suspicion->unsettled || suspicion->stops_at_first)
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
        if (!suspicion->is_settled[member])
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
    while (suspicion->unsettled && ends_early(suspicion, find_diagnosis_with_a_new_suspect))
        continue;
}

/* Goes round the members that are left, with more time for each on every pass. */
static void try_members(struct suspicion *suspicion, uint64_t ticks)
{
    const struct budget *budget = pool_budget(suspicion->pool);
    if (!suspicion->membership)
        suspicion->membership =
            membership_new(suspicion->pool, suspicion->problem, &suspicion->report->statistics);
    for (uint64_t end = budget->ticks + ticks; suspicion->unsettled && budget->ticks < end;) {
        if (suspicion->next_on_trial == suspicion->problem->assumed.size) {
            suspicion->next_on_trial = 0;
            suspicion->trial_ticks *= TRIAL_GROWTH;
        }
        uint32_t member = suspicion->next_on_trial++;
        if (suspicion->is_settled[member])
            continue;
        enum membership_verdict verdict = membership_decide(
            suspicion->membership, member, suspicion->trial_ticks, &suspicion->nogood);
        if (verdict == MEMBERSHIP_IN)
            suspect_all(suspicion, set_of(&suspicion->nogood));
        else if (verdict == MEMBERSHIP_OUT)
            settle(suspicion, member);
    }
}

static void search_in_turns(struct suspicion *suspicion)
{
    struct budget *budget = pool_budget(suspicion->pool);
    for (uint64_t ticks = budget_patience(budget, FIRST_ROUND); suspicion->unsettled; ticks *= 2) {
        enum stop first = budget_attempt(budget, ticks, ask_nogoods, suspicion);
        if (first == STOP_NONE)
            return;
        enum stop second = budget_attempt(budget, ticks, ask_diagnoses, suspicion);
        if (second == STOP_NONE)
            return;
        if (first == STOP_MEMORY && second == STOP_MEMORY)
            budget_stop(budget, STOP_MEMORY);
        if (!family_size(&suspicion->problem->scenarios))
            try_members(suspicion, SHARE_OF_TRIALS * ticks);
    }
}

static void search_part(struct pool *pool, const struct component *part, struct sink *sink,
                        struct engine_report *report)
{
    struct renamer renamer = renamer_make(pool, part->members.at, sink);
    struct suspicion suspicion = {.sink = {.take = note_suspects},
                                  .pool = pool,
                                  .report = report,
                                  .next = &renamer.sink,
                                  .is_settled = pool_make(pool, bool, part->members.size),
                                  .unsettled = part->members.size,
                                  .trial_ticks = budget_patience(pool_budget(pool), FIRST_TRIAL)};
    struct problem merged = dominance_merge_twins(pool, &part->problem, &suspicion.next_twin);
    suspicion.problem = &merged;
    for (size_t member = 0; suspicion.next_twin && member < part->members.size; member++)
        if (suspicion.next_twin[member] != NO_VAR)
            settle(&suspicion, suspicion.next_twin[member]);
    search_in_turns(&suspicion);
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
        struct pool *own = pool_child(pool);
        search_part(own, &parts.at[index], sink, report);
        pool_delete(own);
    }
}
