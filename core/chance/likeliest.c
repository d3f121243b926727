/* Conflict-directed A* goes first. Where it gives up, the rest are found as diagnoses: each value
 * is a member, which is given up where the value holds. A state gives up one of each variable, so
 * none holds another, and the search for the cheapest lists them all. */
#include "core/chance/likeliest.h"

#include "core/chance/conflict_directed.h"
#include "core/reasoning/search.h"

#include <math.h>

struct stater {
    struct sink sink;
    struct sink *next;
    const struct variables *variables;
    numbers values; /* for each member */
    numbers state;
    struct family given; /* the states so far, before the search for diagnoses */
};

static uint32_t likeliest_of(const struct variables *variables, uint32_t value)
{
    return variables->likeliest.at[variables->domains.value_owners.at[value]];
}

static amount cost_of(const struct variables *variables, uint32_t value)
{
    const double *priors = variables->priors.at;
    return log(priors[likeliest_of(variables, value)]) - log(priors[value]);
}

amount likeliest_log_prior(const struct variables *variables)
{
    amount sum = 0;
    array_each (value, &variables->likeliest)
        sum += log(variables->priors.at[*value]);
    return sum;
}

double likeliest_shortfall(const struct variables *variables, struct set state)
{
    amount sum = 0;
    for (size_t i = 0; i < state.size; i++)
        sum += cost_of(variables, state.at[i]);
    return (double)sum;
}

const lit *likeliest_names(const struct variables *variables)
{
    return search_names(variables->theory, set_of(&variables->literals), false);
}

static void pass_on_and_keep(struct sink *sink, struct set state)
{
    struct stater *stater = (struct stater *)sink;
    stater->next->take(stater->next, state);
    family_add(stater->variables->theory->query->pool, &stater->given, state);
}

static void forbid_given(const struct stater *stater, struct family *clauses)
{
    const struct variables *variables = stater->variables;
    struct pool *pool = variables->theory->query->pool;
    for (size_t s = 0; s < family_size(&stater->given); s++) {
        struct set state = family_at(&stater->given, s);
        size_t start = clauses->items.size;
        budget_spend(pool_budget(pool), 1 + variables->likeliest.size / 2);
        array_each (value, &variables->likeliest)
            array_push(pool, &clauses->items, lit_not(variables->literals.at[*value]));
        for (size_t i = 0; i < state.size; i++)
            clauses->items.at[start + variables->domains.value_owners.at[state.at[i]]] =
                lit_not(variables->literals.at[state.at[i]]);
        array_push(pool, &clauses->ends, clauses->items.size);
    }
}

static void take_values(struct sink *sink, struct set members)
{
    struct stater *stater = (struct stater *)sink;
    stater->state.size = 0;
    for (size_t i = 0; i < members.size; i++) {
        uint32_t value = stater->values.at[members.at[i]];
        if (value != likeliest_of(stater->variables, value))
            stater->state.at[stater->state.size++] = value;
    }
    stater->next->take(stater->next, set_of(&stater->state));
}

static void append_copy(const struct variables *variables, struct set literals, uint32_t offset,
                        numbers *list)
{
    struct pool *pool = variables->theory->query->pool;
    budget_spend(pool_budget(pool), 1 + literals.size / 2);
    for (size_t i = 0; i < literals.size; i++) {
        bool is_shared = variables_value(variables, literals.at[i]) != NO_VAR;
        array_push(pool, list, literals.at[i] + (is_shared ? 0 : 2 * offset));
    }
}

/* A state is the same in all scenarios, so each has a copy of K that shares the random symbols. */
static struct problem join_scenarios(const struct variables *variables, numbers *facts)
{
    const struct theory *theory = variables->theory;
    struct pool *pool = theory->query->pool;
    const struct family *clauses = &theory->encoding->clauses;
    size_t scenarios = family_size(&theory->scenarios);
    struct problem problem = {.kind = PROBLEM_DIAGNOSES, .goal = NO_LIT};
    for (size_t s = 0; !s || s < scenarios; s++, problem.vars += theory_vars(theory)) {
        if (problem.vars + (uint64_t)theory_vars(theory) > UINT32_MAX / 8)
            budget_fail(pool_budget(pool), ERROR_EXHAUSTED, "there are too many scenarios");
        append_copy(variables, set_of(&theory->facts), problem.vars, facts);
        if (scenarios)
            append_copy(variables, family_at(&theory->scenarios, s), problem.vars, facts);
        for (size_t c = 0; c < family_size(clauses); c++) {
            append_copy(variables, family_at(clauses, c), problem.vars, &problem.clauses.items);
            array_push(pool, &problem.clauses.ends, problem.clauses.items.size);
        }
    }
    return problem;
}

void likeliest_list(const struct variables *variables, struct sink *sink, struct answer *answer)
{
    const struct query *query = variables->theory->query;
    struct pool *pool = query->pool;
    struct stater stater = {{.take = pass_on_and_keep}, sink, .variables = variables};
    struct pool *scratch = pool_child(pool);
    bool is_whole = conflict_directed_list(scratch, variables, &stater.sink, &answer->report);
    pool_delete(scratch);
    if (is_whole)
        return;
    stater.sink = (struct sink){.take = take_values,
                                .most = sink->most ? sink->most - family_size(&stater.given) : 0};
    numbers facts = {0}, assumed = {0};
    struct problem problem = join_scenarios(variables, &facts);
    forbid_given(&stater, &problem.clauses);
    amount *costs = pool_make(pool, amount, variables->literals.size);
    for (uint32_t value = 0; value < variables->literals.size; value++) {
        bool has_chance = variables->priors.at[value] > 0;
        array_push(pool, has_chance ? &assumed : &facts, lit_not(variables->literals.at[value]));
        if (!has_chance)
            continue;
        costs[stater.values.size] = cost_of(variables, value);
        array_push(pool, &stater.values, value);
    }
    array_reserve(pool, &stater.state, assumed.size);
    problem.facts = set_of(&facts);
    problem.assumed = set_of(&assumed);
    engine_run(&(struct search){pool, &problem, &stater.sink, &answer->report,
                                .selection = {.order = {costs, NULL, TIES_ABSOLUTE}},
                                .spare = query->spare});
}
