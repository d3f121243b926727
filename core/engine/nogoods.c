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

static struct checker *checker_of_guard(const struct search *search)
{
    return search->guard ? checker_new(search->pool, search->guard, &search->report->statistics)
                         : NULL;
}

static struct sink *guarded(const struct search *search, struct sink *next)
{
    if (!search->guard)
        return next;
    struct guard *guard = pool_make(search->pool, struct guard, 1);
    *guard = (struct guard){{.take = take_if_allowed}, next, checker_of_guard(search)};
    return &guard->sink;
}

static void search_space(struct space *space, const struct search *search)
{
    struct select_options options = {&search->selection, checker_of_guard(search), NULL};
    select_sets(space, &options, search->sink);
}

static void by_dual(const struct search *search)
{
    search->report->engine = ENGINE_DUAL;
    search_space(space_of_dual_nogoods(search->pool, search->problem, &search->report->statistics),
                 search);
}

static void by_two_passes(const struct search *search)
{
    uint32_t members = (uint32_t)search->problem->assumed.size;
    struct collector diagnoses = collector_make(search->pool);
    struct pool *first_pass = pool_child(search->pool);
    solve_diagnoses(&(struct search){first_pass, search->problem, &diagnoses.sink, search->report,
                                     .engine = ENGINE_MPL});
    pool_delete(first_pass);
    if (selection_is_empty(&search->selection))
        hitting_enumerate(search->pool, &diagnoses.sets, members, search->sink);
    else
        search_space(space_of_hitting_sets(search->pool, &diagnoses.sets, members,
                                           &search->report->statistics),
                     search);
}

static void by_resolution(const struct search *search)
{
    struct problem resolved = simplify_fully(search->pool, search->problem);
    struct family nogoods;
    simplify_read_nogoods(search->pool, &resolved, &nogoods);
    family_give(&nogoods, search->sink);
}

/* All the nogoods of a problem in one piece, with no guard. */
static void list_connected(const struct search *search)
{
    const struct problem *problem = search->problem;
    enum engine engine = search->engine;
    struct strategies strategies = {.at = {engine == ENGINE_MPL ? by_two_passes : by_dual}};
    if (engine == ENGINE_AUTO)
        strategies = (struct strategies){
            .at = {by_dual, family_size(&problem->scenarios) ? NULL : by_resolution,
                   by_two_passes}};
    if (simplify_read_nogoods(search->pool, problem, NULL))
        strategies = (struct strategies){.at = {by_resolution}};
    race(strategies, search);
}

/* The nogoods of parts add up where their diagnoses multiply, so parts are always taken apart. */
static void list_by_parts(const struct search *search, struct sink *sink)
{
    const struct problem *problem = search->problem;
    sink = guarded(search, sink);
    struct search own = {search->pool,   problem,        sink,
                         search->report, search->engine, .spare = search->spare};
    if (simplify_read_nogoods(search->pool, problem, NULL) ||
        components_count(search->pool, problem) < 2) {
        list_connected(&own);
        return;
    }
    /* One part with no model would make the nogoods of all the others too large. */
    if (!checker_allows(checker_new(search->pool, problem, &search->report->statistics),
                        (struct set){0})) {
        sink->take(sink, (struct set){0});
        return;
    }
    struct components parts = components_of(search->pool, problem);
    components_sort_by_size(parts);
    for (size_t i = 0; i < parts.size; i++) {
        own.pool = pool_child(search->pool);
        struct renamer renamer = renamer_make(own.pool, parts.at[i].members.at, sink);
        own.sink = &renamer.sink;
        own.problem = &parts.at[i].problem;
        list_connected(&own);
        pool_delete(own.pool);
    }
}

/* For when the nogoods are few, and the diagnoses that a search must get through are many. */
static void by_listing_first(const struct search *search)
{
    struct collector all = collector_make(search->pool);
    list_by_parts(search, &all.sink);
    diagram_select_product(search->pool, &all.sets, 1, (uint32_t)search->problem->assumed.size,
                           &search->selection, search->sink);
}

void solve_nogoods(const struct search *search)
{
    search->report->engine = search->engine == ENGINE_MPL ? ENGINE_MPL : ENGINE_DUAL;
    if (selection_is_empty(&search->selection))
        list_by_parts(search, search->sink);
    else if (simplify_read_nogoods(search->pool, search->problem, NULL))
        by_listing_first(search);
    else
        race((struct strategies){.at = {search->engine == ENGINE_MPL ? by_two_passes : by_dual,
                                        by_listing_first}},
             search);
}
