#include "core/diagram/diagram.h"
#include "core/engine/check.h"
#include "core/engine/race.h"
#include "core/simplify/simplify.h"

void solve_by_diagram(const struct search *search)
{
    search->report->engine = ENGINE_DIAGRAM;
    diagram_enumerate(search->pool, search->problem, &search->selection, search->sink);
}

static void by_search(const struct search *search)
{
    static strategy *const strategies[] = {[PROBLEM_DIAGNOSES] = solve_diagnoses,
                                           [PROBLEM_NOGOODS] = solve_nogoods,
                                           [PROBLEM_LABEL] = solve_label};
    if (search->engine == ENGINE_AUTO)
        search->report->engine =
            search->problem->kind == PROBLEM_DIAGNOSES ? ENGINE_MPL : ENGINE_DUAL;
    struct problem normal = simplify(search->pool, search->problem);
    struct search own = *search;
    own.problem = &normal;
    strategies[normal.kind](&own);
}

/* Simplifying hides the structure that a diagram is ordered by, so a Horn problem goes to that
 * engine as it is. But nogoods that a problem states outright need no diagram. */
static struct strategies choose_strategies(const struct search *search)
{
    const struct problem *problem = search->problem;
    if (search->engine == ENGINE_MPL || search->engine == ENGINE_DUAL)
        return (struct strategies){.at = {by_search}};
    if (!diagram_serves(problem)) {
        if (search->engine == ENGINE_DIAGRAM)
            budget_fail(pool_budget(search->pool), ERROR_UNSUPPORTED,
                        "the diagram engine needs Horn clauses, and this query has others");
        if (diagram_finds_gates(search->pool, problem))
            return (struct strategies){.at = {solve_by_diagram, by_search}};
        return (struct strategies){.at = {by_search}};
    }
    if (search->engine == ENGINE_DIAGRAM)
        return (struct strategies){.at = {solve_by_diagram}};
    if (problem->kind == PROBLEM_LABEL)
        return (struct strategies){.at = {solve_by_diagram, by_search}};
    return (struct strategies){.at = {by_search, solve_by_diagram}};
}

void engine_run(const struct search *search)
{
    assert(search->pool && search->problem && search->sink && search->report);
    assert(search->problem->kind != PROBLEM_LABEL || !family_size(&search->problem->scenarios));
    search->report->engine = search->engine == ENGINE_AUTO ? ENGINE_MPL : search->engine;
    struct search checked = *search;
    checked.sink = checked_sink(search->pool, search->problem, search->sink);
    race(choose_strategies(search), &checked);
}
