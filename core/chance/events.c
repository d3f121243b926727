/* There are several exact ways to compile events, and the gates lead their contest. */
#include "core/chance/events.h"

#include "core/sets/renumbering.h"
#include "core/util/contest.h"

#include <float.h>

enum way { BY_GATES, BY_SWEEP, BY_MIN_DEGREE, BY_NOGOODS, BY_DIAGNOSES, WAYS };

enum {
    FIRST_ALLOWANCE = 1 << 18, /* ticks */
    ALLOWANCE_PER_LITERAL = 256,
    LEADERS_SHARE = 24,
};

struct compiling {
    const struct events *events;
    struct mdd *result;
};

static struct event event_of_denying(struct theory *theory, struct set code, bool negated)
{
    struct pool *pool = theory->query->pool;
    const struct family *clauses = &theory->encoding->clauses;
    size_t first = family_size(clauses);
    lit goal = theory_goal(theory, code, negated);
    struct event event = {.has_model = negated};
    if (!theory_is_helper(theory, lit_var(goal)))
        family_add(pool, &event.clauses, (struct set){&(lit){lit_not(goal)}, 1});
    numbers rest = {0};
    for (size_t c = first; c < family_size(clauses); c++, rest.size = 0) {
        struct set clause = family_at(clauses, c);
        budget_spend(pool_budget(pool), 1 + clause.size);
        for (size_t i = 0; i < clause.size; i++)
            if (clause.at[i] != goal)
                array_push(pool, &rest, clause.at[i]);
        if (clause_tidy(&rest))
            family_add(pool, &event.clauses, set_of(&rest));
    }
    array_free(pool, &rest);
    return event;
}

struct event event_of_entailing(struct theory *theory, struct set code)
{
    return event_of_denying(theory, code, false);
}

struct event event_of_allowing(struct theory *theory, struct set code)
{
    return event_of_denying(theory, code, true);
}

size_t events_scenarios(const struct events *events)
{
    size_t count = family_size(&events->variables->theory->scenarios);
    return count ? count : 1;
}

void events_list_facts(const struct events *events, size_t scenario, struct pool *pool,
                       numbers *facts)
{
    const struct theory *theory = events->variables->theory;
    struct set own =
        family_size(&theory->scenarios) ? family_at(&theory->scenarios, scenario) : (struct set){0};
    facts->size = 0;
    array_append(pool, facts, theory->facts.at, theory->facts.size);
    array_append(pool, facts, own.at, own.size);
}

static struct model model_of(const struct variables *variables)
{
    const struct encoding *encoding = variables->theory->encoding;
    struct pool *pool = variables->theory->query->pool;
    const choices *all = &variables->choices;
    bool *states_choice = pool_make(pool, bool, encoding->origins.size);
    struct model model = {.vars = theory_vars(variables->theory), .states_choice = states_choice};
    array_each (choice, all)
        if (choice->priors)
            family_add(pool, &model.choices, choice->values);
    model.inherent = family_size(&model.choices);
    array_each (choice, all)
        if (!choice->priors)
            family_add(pool, &model.choices, choice->values);
    numbers tidy = {0};
    for (size_t c = 0, next = 0; c < encoding->origins.size; c++, tidy.size = 0) {
        while (next < all->size && all->at[next].slot < encoding->origins.at[c])
            next++;
        bool is_of_choice = next < all->size && all->at[next].slot == encoding->origins.at[c];
        struct set clause = family_at(&encoding->clauses, c);
        budget_spend(pool_budget(pool), 2 + clause.size);
        array_append(pool, &tidy, clause.at, clause.size);
        if ((is_of_choice && all->at[next].priors) || !clause_tidy(&tidy))
            continue;
        states_choice[family_size(&model.clauses)] = is_of_choice;
        family_add(pool, &model.clauses, set_of(&tidy));
    }
    return model;
}

static bool try_way(void *argument, unsigned way, struct pool *pool)
{
    struct compiling *compiling = argument;
    const struct events *events = compiling->events;
    if (way == BY_SWEEP || way == BY_MIN_DEGREE)
        compiling->result = events_by_elimination(
            pool, events, way == BY_SWEEP ? plan_by_sweep : plan_by_min_degree);
    else
        compiling->result = events_by_gates(pool, events,
                                            way == BY_GATES     ? LISTING_NOTHING
                                            : way == BY_NOGOODS ? LISTING_NOGOODS
                                                                : LISTING_DIAGNOSES);
    return compiling->result;
}

struct mdd *events_compile(struct events *events)
{
    struct pool *pool = events->variables->theory->query->pool;
    events->model = model_of(events->variables);
    uint64_t literals = events->model.clauses.items.size + events->model.vars;
    uint64_t allowance =
        budget_patience(pool_budget(pool), FIRST_ALLOWANCE + ALLOWANCE_PER_LITERAL * literals);
    struct compiling compiling = {.events = events};
    contest_run(pool,
                (struct contest){try_way, &compiling, WAYS, BY_NOGOODS, allowance, LEADERS_SHARE});
    return compiling.result;
}

struct chances events_weigh(struct events *events)
{
    const struct variables *variables = events->variables;
    const struct domains *domains = &variables->domains;
    struct chances chances = {variables, .mdd = events_compile(events)};
    double *shares = pool_make(chances.mdd->pool, double, variables->priors.size);
    for (uint32_t variable = 0; variable < domains_count(domains); variable++) {
        uint32_t first = domains_first(domains, variable), end = domains->value_ends.at[variable];
        long double sum = 0;
        for (uint32_t value = first; value < end; value++)
            sum += variables->priors.at[value];
        if (fabsl(sum - 1) < 2 * DBL_EPSILON)
            sum = 1;
        else
            chances.log_scale += (double)logl(sum);
        for (uint32_t value = first; value < end; value++)
            shares[value] = (double)(variables->priors.at[value] / sum);
    }
    chances.weights = mdd_weigh(chances.mdd, shares);
    return chances;
}

const struct odds *chances_marginals(const struct chances *chances, size_t root)
{
    return mdd_marginals(chances->mdd, &chances->weights, chances->mdd->roots.at[root]);
}

struct chance chances_with(const struct chances *chances, const struct odds *marginals, lit literal)
{
    struct odds odds = marginals[variables_value(chances->variables, literal)];
    return variables_denies(chances->variables, literal) ? odds.no : odds.yes;
}

double chances_share(struct chance part, struct chance whole)
{
    return whole.fraction > 0 ? chance_given(part, whole) : NAN;
}
