/* The strategies for nogoods, and the choice among them. A label's sets come here too, under a
 * guard.
 */
#include "core/diagram/diagram.h"
#include "core/engine/race.h"
#include "core/mpl/select.h"
#include "core/sets/hitting.h"
#include "core/simplify/components.h"
#include "core/simplify/simplify.h"

/* A sink that passes on the sets that a checker allows. */
struct guard {
    struct sink sink;
    struct sink *next;
    struct checker *checker;
};

static void take_if_allowed(struct sink *sink, struct set set)
{
    struct guard *guard = (struct guard *)sink;
    if (checker_allows_small(guard->checker, set))
        guard->next->take(guard->next, set);
}

static struct checker *checker_of_guard(const struct task *task, const struct lane *lane)
{
    return task->guard ? checker_new(lane->pool, task->guard, &lane->report->statistics) : NULL;
}

static struct sink *guarded(const struct task *task, const struct lane *lane, struct sink *next)
{
    if (!task->guard)
        return next;
    struct guard *guard = pool_make(lane->pool, struct guard, 1);
    *guard = (struct guard){{.take = take_if_allowed}, next, checker_of_guard(task, lane)};
    return &guard->sink;
}

static void search(struct space *space, const struct task *task, const struct lane *lane)
{
    struct select_options options = {task->selection, checker_of_guard(task, lane), NULL};
    select_sets(space, &options, lane->sink);
}

static void by_dual(const struct task *task, const struct lane *lane)
{
    lane->report->engine = ENGINE_DUAL;
    search(space_of_dual_nogoods(lane->pool, task->problem, &lane->report->statistics), task, lane);
}

static void by_two_passes(const struct task *task, const struct lane *lane)
{
    uint32_t members = (uint32_t)task->problem->assumed.size;
    struct collector diagnoses = collector_make(lane->pool);
    struct pool *first_pass = pool_child(lane->pool);
    solve_diagnoses(&(struct task){task->problem, &select_everything, ENGINE_MPL, NULL, NULL},
                    &(struct lane){first_pass, &diagnoses.sink, lane->report, NULL, NULL});
    pool_delete(first_pass);
    if (selection_is_empty(task->selection))
        hitting_enumerate(lane->pool, &diagnoses.sets, members, lane->sink);
    else
        search(
            space_of_hitting_sets(lane->pool, &diagnoses.sets, members, &lane->report->statistics),
            task, lane);
}

static void by_resolution(const struct task *task, const struct lane *lane)
{
    struct problem resolved = simplify_fully(lane->pool, task->problem);
    struct family nogoods;
    simplify_read_nogoods(lane->pool, &resolved, &nogoods);
    family_give(&nogoods, lane->sink);
}

/* All the nogoods of a problem in one piece, with no guard. */
static void list_connected(const struct problem *problem, enum engine engine,
                           const struct lane *lane)
{
    struct task task = {problem, &select_everything, engine, NULL, NULL};
    struct strategies strategies = {{engine == ENGINE_MPL ? by_two_passes : by_dual}};
    if (engine == ENGINE_AUTO)
        strategies = (struct strategies){
            {by_dual, family_size(&problem->scenarios) ? NULL : by_resolution, by_two_passes}};
    if (simplify_read_nogoods(lane->pool, problem, NULL))
        strategies = (struct strategies){{by_resolution}};
    race(strategies, &task, lane);
}

/* The nogoods of parts add up where their diagnoses multiply, so parts are always taken apart. */
static void list_by_parts(const struct task *task, const struct lane *lane, struct sink *sink)
{
    const struct problem *problem = task->problem;
    sink = guarded(task, lane, sink);
    struct lane own = {lane->pool, sink, lane->report, lane->spare, NULL};
    if (simplify_read_nogoods(lane->pool, problem, NULL) ||
        components_count(lane->pool, problem) < 2) {
        list_connected(problem, task->engine, &own);
        return;
    }
    /* One part with no model would make the nogoods of all the others too large. */
    if (!checker_allows(checker_new(lane->pool, problem, &lane->report->statistics),
                        (struct set){0})) {
        sink->take(sink, (struct set){0});
        return;
    }
    struct components parts = components_of(lane->pool, problem);
    components_sort_by_size(parts);
    for (size_t i = 0; i < parts.size; i++) {
        own.pool = pool_child(lane->pool);
        struct renamer renamer = renamer_make(own.pool, parts.at[i].members.at, sink);
        own.sink = &renamer.sink;
        list_connected(&parts.at[i].problem, task->engine, &own);
        pool_delete(own.pool);
    }
}

/* For when the nogoods are few, and the diagnoses that a search must get through are many. */
static void by_listing_first(const struct task *task, const struct lane *lane)
{
    struct collector all = collector_make(lane->pool);
    list_by_parts(task, lane, &all.sink);
    diagram_select_product(lane->pool, &all.sets, 1, (uint32_t)task->problem->assumed.size,
                           task->selection, lane->sink);
}

void solve_nogoods(const struct task *task, const struct lane *lane)
{
    lane->report->engine = task->engine == ENGINE_MPL ? ENGINE_MPL : ENGINE_DUAL;
    if (selection_is_empty(task->selection))
        list_by_parts(task, lane, lane->sink);
    else if (simplify_read_nogoods(lane->pool, task->problem, NULL))
        by_listing_first(task, lane);
    else
        race((struct strategies){{task->engine == ENGINE_MPL ? by_two_passes : by_dual,
                                  by_listing_first}},
             task, lane);
}
