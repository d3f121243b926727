/* Minimal models: the diagnoses of assuming that each traced literal is false. The negation of a
 * fixed symbol is traced but not shown, so it is a silent member: it counts for nothing in a
 * choice.
 */
#include "core/base/formula.h"
#include "core/reasoning/policy.h"
#include "core/reasoning/preferred.h"
#include "core/reasoning/search.h"

static void weigh_silent(struct pool *pool, struct weights *weights, size_t shown, size_t members)
{
    if (!weights->in)
        return;
    amount *in = pool_make(pool, amount, members);
    memcpy(in, weights->in, shown * sizeof *in);
    weights->in = in;
}

/* Silent members get a level to themselves, the lowest. Every set must touch it. */
static const uint32_t *rank_silent(struct pool *pool, const uint32_t *levels, size_t shown,
                                   size_t members)
{
    uint32_t *raised = pool_make(pool, uint32_t, members);
    for (size_t member = 0; member < members; member++)
        raised[member] = member < shown ? levels[member] + 1 : 1;
    return raised;
}

static struct selection select_among_shown(const struct theory *theory, numbers shown,
                                           size_t members)
{
    struct pool *pool = theory->query->pool;
    struct theory judged = *theory;
    judged.assumed = shown;
    struct selection selection =
        choice_select(&judged, &theory->query->choice, SETS_OF_ENVIRONMENTS);
    weigh_silent(pool, &selection.preferred, shown.size, members);
    weigh_silent(pool, &selection.order, shown.size, members);
    if (selection.levels)
        selection.levels = rank_silent(pool, selection.levels, shown.size, members);
    return selection;
}

/* A smaller model with the same fixed symbols shows less, so a bound on that can be part of K. */
static lit bound_size(struct theory *theory, struct set shown, size_t most)
{
    struct pool *pool = theory->query->pool;
    numbers code = {0};
    for (size_t i = 0; i < shown.size; i++)
        array_push(pool, &code, theory_symbolic(theory, shown.at[i]));
    formula_append_count(pool, &code, FORMULA_AT_MOST, most, shown.size);
    return lit_not(theory_goal(theory, set_of(&code), true));
}

void query_minimal_models(const struct query *query, struct answer *answer)
{
    struct pool *pool = query->pool;
    struct theory *theory = theory_new(query);
    if (!query->minimize.present)
        theory_wake_trusted(theory);
    numbers traced = policy_circumscribe(theory).traced, members = {0}, silent = {0};
    array_each (literal, &traced)
        array_push(pool, lit_is_negated(*literal) ? &silent : &members, *literal);
    size_t shown = members.size;
    numbers facts = {0};
    if (silent.size && query->choice.has_max_size && query->choice.max_size < shown)
        array_push(pool, &facts, bound_size(theory, set_of(&members), query->choice.max_size));
    struct problem problem = theory_problem(theory, PROBLEM_DIAGNOSES);
    if (silent.size && query->choice.preference == PREFERENCE_WEAK_WORST_IN) {
        lit in_every_set = lit_make(problem.vars++, false);
        array_push(pool, &facts, in_every_set);
        array_push(pool, &silent, in_every_set);
    }
    array_append(pool, &facts, problem.facts.at, problem.facts.size);
    problem.facts = set_of(&facts);
    struct selection selection = select_among_shown(theory, members, shown + silent.size);
    selection.has_max_size &= !silent.size;
    array_append(pool, &members, silent.at, silent.size);
    lit *names = pool_make(pool, lit, members.size);
    for (size_t member = 0; member < members.size; member++)
        names[member] = member < shown ? theory_symbolic(theory, members.at[member]) : NO_LIT;
    struct relay relay = relay_make(answer, names);
    problem.assumed = search_negations(pool, set_of(&members));
    preferred_search(theory, &problem, &selection, &relay);
}
