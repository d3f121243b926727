/* The strategies for diagnoses, and the choice among them. */
#include "core/diagram/diagram.h"
#include "core/engine/race.h"
#include "core/engine/twins.h"
#include "core/mpl/lookahead.h"
#include "core/mpl/select.h"
#include "core/sets/hitting.h"
#include "core/simplify/components.h"
#include "core/simplify/dominance.h"
#include "core/simplify/simplify.h"

static void search(struct space *space, const struct task *task, const struct lane *lane)
{
    for (size_t i = 0; task->known_conflicts && i < family_size(task->known_conflicts); i++)
        space_demand_one_of(space, family_at(task->known_conflicts, i));
    select_sets(space, &(struct select_options){task->selection, NULL, lane->conflicts},
                lane->sink);
}

/* Filters and weights tell twins apart, so only a plain listing merges them. */
static void by_mpl(const struct task *task, const struct lane *lane)
{
    lane->report->engine = ENGINE_MPL;
    struct sat_statistics *statistics = &lane->report->statistics;
    if (!selection_is_empty(task->selection)) {
        search(space_of_models(lane->pool, task->problem, statistics), task, lane);
        return;
    }
    uint32_t *next_twin;
    struct problem merged = dominance_merge_twins(lane->pool, task->problem, &next_twin);
    struct twins twins = twins_make(lane->pool, next_twin, lane->sink);
    select_sets(space_of_models(lane->pool, &merged, statistics),
                &(struct select_options){.selection = task->selection},
                next_twin ? &twins.sink : lane->sink);
}

static void by_lookahead(const struct task *task, const struct lane *lane)
{
    lane->report->engine = ENGINE_MPL;
    lookahead_list(lane->pool, task->problem, lane->sink, &lane->report->statistics);
}

static void by_dual(const struct task *task, const struct lane *lane)
{
    lane->report->engine = ENGINE_DUAL;
    search(space_of_dual_diagnoses(lane->pool, task->problem, &lane->report->statistics), task,
           lane);
}

/* For a problem that is nothing but nogoods. */
static void by_hitting(const struct task *task, const struct lane *lane)
{
    struct family nogoods;
    lane->report->engine = ENGINE_MPL;
    simplify_read_nogoods(lane->pool, task->problem, &nogoods);
    hitting_enumerate(lane->pool, &nogoods, (uint32_t)task->problem->assumed.size, lane->sink);
}

/* Each diagnosis is one of each part's, so a few sets for each part stand for their product. */
static void by_parts(const struct task *task, const struct lane *lane)
{
    struct components parts = components_of(lane->pool, task->problem);
    struct family *families = pool_make(lane->pool, struct family, parts.size);
    for (size_t i = 0; i < parts.size; i++) {
        struct collector collector = collector_make(lane->pool);
        struct pool *pool = pool_child(lane->pool);
        struct renamer renamer = renamer_make(pool, parts.at[i].members.at, &collector.sink);
        solve_diagnoses(
            &(struct task){&parts.at[i].problem, &select_everything, ENGINE_MPL, NULL, NULL},
            &(struct lane){pool, &renamer.sink, lane->report, NULL, NULL});
        families[i] = collector.sets;
        pool_delete(pool);
    }
    diagram_select_product(lane->pool, families, parts.size, (uint32_t)task->problem->assumed.size,
                           task->selection, lane->sink);
}

/* Once resolution has left only nogoods, they are Horn clauses. */
static void by_resolution(const struct task *task, const struct lane *lane)
{
    struct problem nogoods = simplify_fully(lane->pool, task->problem);
    solve_by_diagram(&(struct task){.problem = &nogoods, .selection = task->selection}, lane);
}

static struct strategies choose_strategies(const struct task *task, const struct lane *lane)
{
    const struct problem *problem = task->problem;
    bool is_auto = task->engine == ENGINE_AUTO, wants_all = selection_is_empty(task->selection);
    bool is_listing = wants_all && !lane->sink->take_count;
    if (task->engine == ENGINE_DUAL)
        return (struct strategies){{by_dual}};
    if (wants_all && simplify_read_nogoods(lane->pool, problem, NULL))
        return (struct strategies){{by_hitting, is_auto && !is_listing ? solve_by_diagram : NULL}};
    if (is_auto && diagram_serves(problem))
        return (struct strategies){{solve_by_diagram, by_mpl}};
    bool may_look_ahead = wants_all && lookahead_suits(lane->pool, problem);
    strategy *leader = may_look_ahead ? by_lookahead : by_mpl,
             *second = may_look_ahead ? by_mpl : NULL;
    if (!is_auto)
        return (struct strategies){{leader, second}};
    bool may_resolve = !is_listing && !family_size(&problem->scenarios);
    return (struct strategies){{leader, second,
                                components_count(lane->pool, problem) > 1 ? by_parts : NULL,
                                may_resolve ? by_resolution : NULL}};
}

void solve_diagnoses(const struct task *task, const struct lane *lane)
{
    race(choose_strategies(task, lane), task, lane);
}
