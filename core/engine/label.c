/* A label is the nogoods of K with the goal denied, less those that are nogoods of K alone. */
#include "core/engine/strategy.h"
#include "core/mpl/checker.h"
#include "core/simplify/components.h"
#include "core/simplify/simplify.h"

/* The goal's part, with all the members of the whole: the others get variables in no clause. */
static struct problem part_of_goal(struct pool *pool, const struct problem *problem)
{
    struct component part = components_of(pool, problem).at[0];
    lit *assumed = pool_make(pool, lit, problem->assumed.size);
    for (size_t member = 0, own = 0; member < problem->assumed.size; member++)
        assumed[member] = own < part.members.size && part.members.at[own] == member
                              ? part.problem.assumed.at[own++]
                              : lit_make(part.problem.vars++, false);
    part.problem.assumed = (struct set){assumed, problem->assumed.size};
    return part.problem;
}

/* If the goal cannot hold, or K has no model in some other part, nothing supports the goal. */
static bool goal_can_hold(const struct problem *problem, const struct search *search)
{
    struct sat *sat = sat_new(search->pool, problem->vars);
    sat_report_to(sat, &search->report->statistics);
    sat_add_lits(sat, problem->goal);
    sat_add_all(sat, &problem->clauses);
    bool can_hold = sat_solve(sat, (struct set){0});
    sat_delete(sat);
    return can_hold;
}

void solve_label(const struct search *search)
{
    if (!goal_can_hold(search->problem, search))
        return;
    struct problem part = part_of_goal(search->pool, search->problem), denied = part;
    denied.kind = PROBLEM_NOGOODS;
    denied.facts = (struct set){(lit[]){lit_not(part.goal)}, 1};
    struct problem normal = simplify(search->pool, &denied);
    struct search own = *search;
    own.problem = &normal;
    own.guard = &part;
    solve_nogoods(&own);
}
