#include "core/reasoning/search.h"

#include "core/engine/check.h"
#include "core/reasoning/completion.h"
#include "core/reasoning/conflicts.h"
#include "core/reasoning/propagation.h"
#include "core/theory/conflict_cache.h"
#include "core/theory/workspace.h"

struct learner {
    struct sink sink;
    const struct theory *theory;
    struct conflict_cache *cache;
    numbers conflict;
};

static void learn(struct sink *sink, struct set members)
{
    struct learner *learner = (struct learner *)sink;
    const struct theory *theory = learner->theory;
    learner->conflict.size = 0;
    for (size_t i = 0; i < members.size; i++)
        array_push(theory->query->pool, &learner->conflict,
                   theory_symbolic(theory, theory->assumed.at[members.at[i]]));
    numbers_make_set(&learner->conflict);
    conflict_cache_add(learner->cache, set_of(&learner->conflict));
}

/* The recalled conflicts that lie within H, as sets of members. */
static struct family recall(struct learner *learner, const struct problem *problem)
{
    const struct theory *theory = learner->theory;
    const struct query *query = theory->query;
    struct family none = {0}, known = {0};
    struct family conflicts = conflict_cache_recall(
        learner->cache, query, family_size(&problem->scenarios) ? &query->scenarios : &none);
    uint32_t *members = family_size(&conflicts) ? theory_index_members(theory) : NULL;
    numbers *set = &learner->conflict;
    for (size_t i = 0; i < family_size(&conflicts); i++) {
        struct set conflict = family_at(&conflicts, i);
        for (set->size = 0; set->size < conflict.size;) {
            lit literal = conflict.at[set->size];
            if (encoding_find(theory->encoding, lit_var(literal)) == NO_VAR ||
                members[theory_literal(theory, literal)] == NO_VAR)
                break;
            array_push(query->pool, set, members[theory_literal(theory, literal)]);
        }
        numbers_sort(set->at, set->size);
        if (set->size == conflict.size)
            family_add(query->pool, &known, set_of(set));
    }
    return known;
}

/* Haste is for testing the engines, which must then be the ones to answer. */
static bool is_propagated(const struct query *query, const struct problem *problem,
                          struct sink *sink, struct answer *answer)
{
    enum engine engine = answer->report.engine;
    answer->report.engine = ENGINE_DIAGRAM;
    if (!pool_budget(query->pool)->haste &&
        propagation_solve(query->pool, problem, checked_sink(query->pool, problem, sink)))
        return true;
    answer->report.engine = engine;
    return false;
}

void search_theory(const struct theory *theory, const struct problem *problem,
                   const struct selection *selection, struct sink *sink, struct answer *answer)
{
    const struct query *query = theory->query;
    struct search search = {query->pool,
                            problem,
                            sink,
                            &answer->report,
                            .engine = query->engine,
                            .selection = *selection,
                            .spare = query->spare};
    bool is_plain = !query->engine && selection_is_empty(selection);
    if (is_plain && is_propagated(query, problem, sink, answer))
        return;
    if (is_plain && conflicts_suit(query->pool, problem)) {
        conflicts_solve(query, problem, checked_sink(query->pool, problem, sink), answer);
        return;
    }
    struct problem completion;
    if (!query->engine && family_size(&query->choices) &&
        completion_pose(query->pool, problem, &completion)) {
        search.problem = &completion;
        engine_run(&search);
        return;
    }
    struct learner learner = {.sink = {.take = learn}, .theory = theory};
    if (theory_workspace(theory)) {
        learner.cache = workspace_conflicts(query->workspace);
        search.known_conflicts = recall(&learner, problem);
        search.found_conflicts = &learner.sink;
    }
    engine_run(&search);
}

void search_problem(const struct query *query, const struct problem *problem, struct sink *sink,
                    struct answer *answer)
{
    struct pool *pool = pool_child(query->pool);
    if (!is_propagated(query, problem, sink, answer))
        engine_run(&(struct search){pool, problem, sink, &answer->report, .spare = query->spare});
    pool_delete(pool);
}

lit *search_names(const struct theory *theory, struct set members, bool negated)
{
    lit *names = pool_make(theory->query->pool, lit, members.size);
    for (size_t i = 0; i < members.size; i++)
        names[i] = theory_symbolic(theory, members.at[i]) ^ negated;
    return names;
}

struct set search_negations(struct pool *pool, struct set literals)
{
    lit *negations = pool_make(pool, lit, literals.size);
    for (size_t i = 0; i < literals.size; i++)
        negations[i] = lit_not(literals.at[i]);
    return (struct set){negations, literals.size};
}
