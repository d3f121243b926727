/* Conflict-directed A* goes first. Where it gives up, the states are read off a decision diagram if
 * one is soon made. Else they are found as diagnoses: each value is a member, which is given up
 * where the value holds. A state gives up one of each variable, so none holds another, and the
 * search for the cheapest lists them all. */
#include "core/chance/likeliest.h"

#include "core/chance/conflict_directed.h"
#include "core/chance/events.h"
#include "core/engine/seen_sets.h"
#include "core/reasoning/search.h"

#include <math.h>

enum { DIAGRAMS_ALLOWANCE = 1 << 23 }; /* ticks */

struct stater {
    struct sink sink;
    struct sink *next;
    const struct variables *variables;
    numbers values; /* for each member */
    numbers state;
    struct seen_sets given; /* by the first search */
    struct events events;
    const struct mdd *mdd;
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
    seen_sets_add(stater->variables->theory->query->pool, &stater->given, state);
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
    if (!seen_sets_has(stater->variables->theory->query->pool, &stater->given,
                       set_of(&stater->state)))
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

static void list_as_diagnoses(struct stater *stater)
{
    const struct variables *variables = stater->variables;
    const struct query *query = variables->theory->query;
    struct pool *pool = query->pool;
    numbers facts = {0}, assumed = {0};
    struct problem problem = join_scenarios(variables, &facts);
    amount *costs = pool_make(pool, amount, variables->literals.size);
    for (uint32_t value = 0; value < variables->literals.size; value++) {
        bool has_chance = variables->priors.at[value] > 0;
        array_push(pool, has_chance ? &assumed : &facts, lit_not(variables->literals.at[value]));
        if (!has_chance)
            continue;
        costs[stater->values.size] = cost_of(variables, value);
        array_push(pool, &stater->values, value);
    }
    problem.facts = set_of(&facts);
    problem.assumed = set_of(&assumed);
    engine_run(&(struct search){pool, &problem, &stater->sink, stater->events.report,
                                .selection = {.order = {costs, NULL, TIES_ABSOLUTE}},
                                .spare = query->spare});
}

static void compile(void *argument)
{
    struct stater *stater = argument;
    stater->mdd = events_compile(&stater->events);
}

static void list_from_diagram(struct stater *stater)
{
    const struct variables *variables = stater->variables;
    struct pool *pool = variables->theory->query->pool;
    amount *costs = pool_make(pool, amount, variables->literals.size);
    for (uint32_t value = 0; value < variables->literals.size; value++) {
        costs[value] = cost_of(variables, value);
        array_push(pool, &stater->values, value);
    }
    stater->events.report->engine = ENGINE_DIAGRAM;
    mdd_list_in_order(stater->mdd, costs, stater->mdd->roots.at[0], &stater->sink);
}

void likeliest_list(const struct variables *variables, struct sink *sink, struct answer *answer)
{
    struct pool *pool = variables->theory->query->pool, *scratch = pool_child(pool);
    struct budget *budget = pool_budget(pool);
    struct stater stater = {{.take = pass_on_and_keep, .most = sink->most},
                            sink,
                            variables,
                            .events = {.variables = variables, .report = &answer->report}};
    bool is_whole = conflict_directed_list(scratch, variables, &stater.sink, &answer->report);
    pool_delete(scratch);
    if (is_whole)
        return;
    stater.sink.take = take_values;
    array_reserve(pool, &stater.state, variables->likeliest.size);
    if (budget_attempt(budget, budget_patience(budget, DIAGRAMS_ALLOWANCE), compile, &stater))
        list_as_diagnoses(&stater);
    else
        list_from_diagram(&stater);
}
