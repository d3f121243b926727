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

static void search_space(struct space *space, const struct search *search)
{
    for (size_t i = 0; i < family_size(&search->known_conflicts); i++)
        space_demand_one_of(space, family_at(&search->known_conflicts, i));
    select_sets(space, &(struct select_options){&search->selection, NULL, search->found_conflicts},
                search->sink);
}

/* Filters and weights tell twins apart, so only a plain listing merges them. */
static void by_mpl(const struct search *search)
{
    search->report->engine = ENGINE_MPL;
    struct sat_statistics *statistics = &search->report->statistics;
    if (!selection_is_empty(&search->selection)) {
        search_space(space_of_models(search->pool, search->problem, statistics), search);
        return;
    }
    uint32_t *next_twin;
    struct problem merged = dominance_merge_twins(search->pool, search->problem, &next_twin);
    struct twins twins = twins_make(search->pool, next_twin, search->sink);
    select_sets(space_of_models(search->pool, &merged, statistics),
                &(struct select_options){.selection = &search->selection},
                next_twin ? &twins.sink : search->sink);
}

static void by_lookahead(const struct search *search)
{
    search->report->engine = ENGINE_MPL;
    lookahead_list(search->pool, search->problem, search->sink, &search->report->statistics);
}

static void by_dual(const struct search *search)
{
    search->report->engine = ENGINE_DUAL;
    search_space(
        space_of_dual_diagnoses(search->pool, search->problem, &search->report->statistics),
        search);
}

/* For a problem that is nothing but nogoods. */
static void by_hitting(const struct search *search)
{
    struct family nogoods;
    search->report->engine = ENGINE_MPL;
    simplify_read_nogoods(search->pool, search->problem, &nogoods);
    hitting_enumerate(search->pool, &nogoods, (uint32_t)search->problem->assumed.size,
                      search->sink);
}

/* Each diagnosis is one of each part's, so a few sets for each part stand for their product. */
static void by_parts(const struct search *search)
{
    struct components parts = components_of(search->pool, search->problem);
    struct family *families = pool_make(search->pool, struct family, parts.size);
    for (size_t i = 0; i < parts.size; i++) {
        struct collector collector = collector_make(search->pool);
        struct pool *pool = pool_child(search->pool);
        struct renamer renamer = renamer_make(pool, parts.at[i].members.at, &collector.sink);
        solve_diagnoses(&(struct search){pool, &parts.at[i].problem, &renamer.sink, search->report,
                                         .engine = ENGINE_MPL});
        families[i] = collector.sets;
        pool_delete(pool);
    }
    diagram_select_product(search->pool, families, parts.size,
                           (uint32_t)search->problem->assumed.size, &search->selection,
                           search->sink);
}

/* Once resolution has left only nogoods, they are Horn clauses. */
static void by_resolution(const struct search *search)
{
    struct problem nogoods = simplify_fully(search->pool, search->problem);
    struct search own = *search;
    own.problem = &nogoods;
    solve_by_diagram(&own);
}

/* A diagram holds every set, so for the best few it leads only if it is soon made. */
static uint64_t trial_of_diagram(const struct search *search)
{
    enum { LEAST_TICKS = 300000, TICKS_FOR_A_LITERAL = 20 };
    const struct selection *selection = &search->selection;
    bool wants_few =
        selection->preference == PREFERENCE_WEIGHTS || (selection->order.in && search->sink->most);
    return wants_few && !search->sink->take_count
               ? LEAST_TICKS + TICKS_FOR_A_LITERAL * search->problem->clauses.items.size
               : 0;
}

static struct strategies choose_strategies(const struct search *search)
{
    const struct problem *problem = search->problem;
    bool is_auto = search->engine == ENGINE_AUTO,
         wants_all = selection_is_empty(&search->selection);
    bool is_listing = wants_all && !search->sink->take_count;
    if (search->engine == ENGINE_DUAL)
        return (struct strategies){.at = {by_dual}};
    if (wants_all && simplify_read_nogoods(search->pool, problem, NULL))
        return (struct strategies){
            .at = {by_hitting, is_auto && !is_listing ? solve_by_diagram : NULL}};
    if (is_auto && diagram_serves(problem))
        return (struct strategies){.at = {solve_by_diagram, by_mpl}, trial_of_diagram(search)};
    bool may_look_ahead = wants_all && lookahead_suits(search->pool, problem);
    strategy *leader = may_look_ahead ? by_lookahead : by_mpl,
             *second = may_look_ahead ? by_mpl : NULL;
    if (!is_auto)
        return (struct strategies){.at = {leader, second}};
    bool may_resolve = !is_listing && !family_size(&problem->scenarios);
    return (struct strategies){.at = {leader, second,
                                      components_count(search->pool, problem) > 1 ? by_parts : NULL,
                                      may_resolve ? by_resolution : NULL}};
}

void solve_diagnoses(const struct search *search)
{
    race(choose_strategies(search), search);
}
