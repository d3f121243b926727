#include "core/reasoning/conflicts.h"

#include "core/diagram/diagram.h"
#include "core/engine/race.h"
#include "core/mpl/select.h"
#include "core/reasoning/consistency.h"
#include "core/reasoning/parts.h"
#include "core/reasoning/prover.h"

/* The engines cope with a few pairs, unless those make up most of the members. */
enum { FEW_PAIRS = 3, MANY_PAIRS = 12 };

static size_t count_pairs(struct pool *pool, const struct problem *problem)
{
    struct family pairs = cubes_opposites(pool, problem);
    size_t count = family_size(&pairs);
    family_free(pool, &pairs);
    return count;
}

bool conflicts_suit(struct pool *pool, const struct problem *problem)
{
    if (problem->kind == PROBLEM_DIAGNOSES || family_size(&problem->scenarios))
        return false;
    size_t pairs = count_pairs(pool, problem);
    return pairs >= MANY_PAIRS || (pairs >= FEW_PAIRS && 4 * pairs >= problem->assumed.size);
}

bool *conflicts_flag_contested(struct pool *pool, const struct problem *problem)
{
    bool *flags = pool_make(pool, bool, 2 * (size_t)problem->vars);
    for (size_t i = 0; i < problem->clauses.items.size; i++)
        flags[lit_not(problem->clauses.items.at[i])] = true;
    for (size_t i = 0; i < problem->facts.size; i++)
        flags[problem->facts.at[i]] = false;
    for (size_t i = 0; i < problem->facts.size; i++)
        flags[lit_not(problem->facts.at[i])] = true;
    return flags;
}

/* Finds all the sets of another problem, as a step of the search `whole`. */
static void run_within(strategy *run, const struct search *whole, const struct problem *problem,
                       struct sink *sink)
{
    struct pool *pool = pool_child(whole->pool);
    run(&(struct search){pool, problem, sink, whole->report, .spare = whole->spare});
    pool_delete(pool);
}

static void list_in_part(const struct part *part, void *argument)
{
    const struct search *whole = argument;
    struct pool *pool = part->pool;
    struct problem problem = part->problem;
    bool *contested = conflicts_flag_contested(pool, &problem);
    numbers assumed = {0}, members = {0};
    for (size_t member = 0; member < problem.assumed.size; member++)
        if (contested[problem.assumed.at[member]]) {
            array_push(pool, &assumed, problem.assumed.at[member]);
            array_push(pool, &members, part->members[member]);
        }
    if (!members.size)
        return;
    problem.assumed = set_of(&assumed);
    struct renamer sink = renamer_make(pool, members.at, whole->sink);
    if (members.size > MANY_PAIRS / 2 && !count_pairs(pool, &problem)) {
        run_within(engine_run, whole, &problem, &sink.sink);
        return;
    }
    cubes_list_impossible(pool, &problem, consistency_judge(pool, &problem, whole->report),
                          &sink.sink, whole->report);
}

static void list_by_parts(const struct search *search)
{
    struct search whole = *search;
    search->report->engine = ENGINE_DUAL;
    if (!count_pairs(search->pool, search->problem))
        run_within(engine_run, search, search->problem, search->sink);
    else if (!parts_visit(search->pool, search->problem, search->report, list_in_part, &whole))
        search->sink->take(search->sink, (struct set){0});
}

void conflicts_list(const struct query *query, const struct problem *problem, struct sink *sink,
                    struct answer *answer)
{
    list_by_parts(
        &(struct search){query->pool, problem, sink, &answer->report, .spare = query->spare});
}

static void select_in_space(const struct search *search)
{
    search->report->engine = ENGINE_DUAL;
    size_t max_size = search->selection.has_max_size ? search->selection.max_size : SIZE_MAX;
    select_sets(
        space_of_inconsistent_cubes(search->pool, search->problem, max_size, search->report),
        &(struct select_options){.selection = &search->selection}, search->sink);
}

/* For many small parts, whose nogoods add up where the models that a space must break multiply. */
static void select_from_list(const struct search *search)
{
    struct collector all = collector_make(search->pool);
    run_within(list_by_parts, search, search->problem, &all.sink);
    diagram_select_product(search->pool, &all.sets, 1, (uint32_t)search->problem->assumed.size,
                           &search->selection, search->sink);
}

/* No subset of a set without a pair has one, so as a filter this makes no other set minimal. */
static void forbid_pairs(struct pool *pool, const struct problem *problem, struct family *where)
{
    struct family pairs = cubes_opposites(pool, problem);
    array_each (member, &pairs.items)
        *member = lit_make(*member, true);
    for (size_t i = 0; i < family_size(&pairs); i++)
        family_add(pool, where, family_at(&pairs, i));
}

void conflicts_select(struct search search)
{
    if (selection_is_empty(&search.selection)) {
        list_by_parts(&search);
        return;
    }
    forbid_pairs(search.pool, search.problem, &search.selection.where);
    if (conflicts_suit(search.pool, search.problem))
        race((struct strategies){.at = {select_in_space, select_from_list}}, &search);
    else
        engine_run(&search);
}

/* Passes on the sets that are consistent. */
struct consistency_filter {
    struct sink sink;
    struct prover prover;
    struct set members;
    struct sink *next;
};

static void take_if_consistent(struct sink *sink, struct set members)
{
    struct consistency_filter *filter = (struct consistency_filter *)sink;
    filter->prover.assumed.size = 0;
    for (size_t i = 0; i < members.size; i++)
        array_push(filter->prover.pool, &filter->prover.assumed, filter->members.at[members.at[i]]);
    if (prover_solve(&filter->prover))
        filter->next->take(filter->next, members);
}

static void label_in_part(const struct part *part, void *argument)
{
    const struct search *whole = argument;
    if (part->problem.goal == NO_LIT)
        return;
    struct renamer sink = renamer_make(part->pool, part->members, whole->sink);
    struct problem denial = part->problem;
    struct consistency_filter filter = {
        {.take = take_if_consistent},
        {.pool = part->pool, .sat = prover_load(part->pool, &denial, whole->report)},
        denial.assumed,
        &sink.sink};
    lit denied = lit_not(denial.goal);
    denial.kind = PROBLEM_NOGOODS;
    denial.facts = (struct set){&denied, 1};
    denial.goal = NO_LIT;
    run_within(list_by_parts, whole, &denial, &filter.sink);
}

/* Notes the nogoods that keep a pair of opposites from being one. */
struct lookout {
    struct sink sink;
    struct sink *next;
    bool *is_nogood; /* for each member */
    bool has_no_model;
};

static void look_out(struct sink *sink, struct set members)
{
    struct lookout *lookout = (struct lookout *)sink;
    lookout->has_no_model |= !members.size;
    if (members.size == 1)
        lookout->is_nogood[members.at[0]] = true;
    lookout->next->take(lookout->next, members);
}

void conflicts_solve(const struct query *query, const struct problem *problem, struct sink *sink,
                     struct answer *answer)
{
    answer->report.engine = ENGINE_DUAL;
    if (problem->kind == PROBLEM_LABEL) {
        struct search whole = {query->pool, problem, sink, &answer->report, .spare = query->spare};
        parts_visit(query->pool, problem, &answer->report, label_in_part, &whole);
        return;
    }
    struct lookout lookout = {
        {.take = look_out}, sink, pool_make(query->pool, bool, problem->assumed.size), false};
    conflicts_list(query, problem, &lookout.sink, answer);
    struct family pairs = cubes_opposites(query->pool, problem);
    for (size_t i = 0; !lookout.has_no_model && i < family_size(&pairs); i++) {
        struct set pair = family_at(&pairs, i);
        if (!lookout.is_nogood[pair.at[0]] && !lookout.is_nogood[pair.at[1]])
            sink->take(sink, pair);
    }
}
