/* Minimal models: the diagnoses of assuming that each traced literal is false. The negation of a
 * fixed symbol is traced but not shown, so it is a silent member: it counts for nothing in a
 * choice.
 */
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

/* A sequential counter: counts[j] is true once more than j of the literals so far are. */
static void add_at_most(struct pool *pool, struct problem *problem, struct set literals,
                        size_t most)
{
    struct family clauses = {0};
    for (size_t i = 0; i < family_size(&problem->clauses); i++)
        family_add(pool, &clauses, family_at(&problem->clauses, i));
    uint32_t counts = problem->vars;
    for (size_t i = 0; i < literals.size; i++) {
        uint32_t before = counts;
        counts = problem->vars;
        problem->vars += most + 1;
        budget_spend(pool_budget(pool), 10 * (most + 1));
        lit absent = lit_not(literals.at[i]);
        family_add(pool, &clauses, (struct set){(lit[]){absent, lit_make(counts, false)}, 2});
        for (uint32_t j = 0; i && j <= most; j++) {
            lit was_not = lit_make(before + j, true);
            family_add(pool, &clauses,
                       (struct set){(lit[]){was_not, lit_make(counts + j, false)}, 2});
            if (j < most)
                family_add(
                    pool, &clauses,
                    (struct set){(lit[]){was_not, absent, lit_make(counts + j + 1, false)}, 3});
        }
    }
    family_add(pool, &clauses, (struct set){(lit[]){lit_make(counts + most, true)}, 1});
    problem->clauses = clauses;
}

/* A new variable that is always true. */
static lit add_truth(struct pool *pool, struct problem *problem)
{
    numbers facts = {0};
    array_append(pool, &facts, problem->facts.at, problem->facts.size);
    array_push(pool, &facts, lit_make(problem->vars++, false));
    problem->facts = set_of(&facts);
    return array_last(&facts);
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
    struct problem problem = theory_problem(theory, PROBLEM_DIAGNOSES);
    if (silent.size && query->choice.preference == PREFERENCE_WEAK_WORST_IN)
        array_push(pool, &silent, add_truth(pool, &problem));
    size_t shown = members.size;
    struct selection selection = select_among_shown(theory, members, shown + silent.size);
    /* A smaller model with the same fixed symbols shows less, so the bound can be part of K. */
    if (silent.size && selection.has_max_size) {
        if (selection.max_size < shown)
            add_at_most(pool, &problem, set_of(&members), selection.max_size);
        selection.has_max_size = false;
    }
    array_append(pool, &members, silent.at, silent.size);
    lit *names = pool_make(pool, lit, members.size);
    for (size_t member = 0; member < members.size; member++)
        names[member] = member < shown ? theory_symbolic(theory, members.at[member]) : NO_LIT;
    struct relay relay = relay_make(answer, names);
    problem.assumed = search_negations(pool, set_of(&members));
    preferred_search(theory, &problem, &selection, &relay);
}
