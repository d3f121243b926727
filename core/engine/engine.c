#include "core/diagram/diagram.h"
#include "core/engine/race.h"
#include "core/simplify/simplify.h"

#include <assert.h>

void solve_by_diagram(const struct task *task, const struct lane *lane)
{
    assert(diagram_serves(task->problem));
    lane->report->engine = ENGINE_DIAGRAM;
    diagram_enumerate(lane->pool, task->problem, task->selection, lane->sink);
}

static void by_search(const struct task *task, const struct lane *lane)
{
    static strategy *const strategies[] = {[PROBLEM_DIAGNOSES] = solve_diagnoses,
                                           [PROBLEM_NOGOODS] = solve_nogoods,
                                           [PROBLEM_LABEL] = solve_label};
    if (task->engine == ENGINE_AUTO)
        lane->report->engine = task->problem->kind == PROBLEM_DIAGNOSES ? ENGINE_MPL : ENGINE_DUAL;
    struct problem normal = simplify(lane->pool, task->problem);
    struct task own = *task;
    own.problem = &normal;
    strategies[normal.kind](&own, lane);
}

/* Simplifying hides the structure that a diagram is ordered by, so a Horn problem goes to that
 * engine as it is. But nogoods that a problem states outright need no diagram. */
static struct strategies choose_strategies(struct pool *pool, const struct task *task)
{
    const struct problem *problem = task->problem;
    if (task->engine == ENGINE_MPL || task->engine == ENGINE_DUAL)
        return (struct strategies){{by_search}};
    if (!diagram_serves(problem)) {
        if (task->engine == ENGINE_DIAGRAM)
            budget_fail(pool_budget(pool), ERROR_UNSUPPORTED,
                        "the diagram engine needs Horn clauses, and this query has others");
        return (struct strategies){{by_search}};
    }
    if (task->engine == ENGINE_DIAGRAM)
        return (struct strategies){{solve_by_diagram}};
    if (problem->kind == PROBLEM_LABEL)
        return (struct strategies){{solve_by_diagram, by_search}};
    return (struct strategies){{by_search, solve_by_diagram}};
}

void engine_run(struct pool *pool, const struct problem *problem,
                const struct engine_options *options, struct sink *sink,
                struct engine_report *report)
{
    struct task task = {problem, &options->selection, options->engine, &options->known_conflicts,
                        NULL};
    report->engine = options->engine == ENGINE_AUTO ? ENGINE_MPL : options->engine;
    race(choose_strategies(pool, &task), &task,
         &(struct lane){pool, sink, report, options->spare, options->found_conflicts});
}
