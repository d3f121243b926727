#include "core/chance/leading.h"

#include "core/chance/likeliest.h"
#include "core/reasoning/search.h"
#include "core/theory/choice.h"

#include <math.h>

enum { DEFAULT_LEADING = 100 };

struct finder {
    struct collector found;
    struct theory *theory;
    struct answer *answer;
    struct selection selection; /* among diagnoses */
    struct variables variables; /* among states */
};

static void take_candidate(struct sink *sink, struct set departures)
{
    struct collector *found = (struct collector *)sink;
    family_add(found->pool, &found->sets, departures);
    if (family_size(&found->sets) == sink->most)
        budget_stop(pool_budget(found->pool), STOP_LIMIT);
}

static void search(void *argument)
{
    struct finder *finder = argument;
    struct problem problem = theory_problem(finder->theory, PROBLEM_DIAGNOSES);
    if (finder->theory->query->among_states)
        likeliest_list(&finder->variables, &finder->found.sink, finder->answer);
    else
        search_theory(finder->theory, &problem, &finder->selection, &finder->found.sink,
                      finder->answer);
}

/* The weights are left as logarithms. */
static struct leading begin(struct finder *finder)
{
    struct pool *pool = finder->found.pool;
    enum stop stop = budget_try(pool_budget(pool), search, finder);
    if (stop != STOP_NONE && stop != STOP_LIMIT)
        budget_stop(pool_budget(pool), stop);
    return (struct leading){.theory = finder->theory,
                            .sets = finder->found.sets,
                            .weights = pool_make(pool, double, family_size(&finder->found.sets))};
}

static struct leading find_diagnoses(struct finder *finder)
{
    const struct theory *theory = finder->theory;
    finder->selection =
        choice_select(theory, &(struct choice){.order = MEASURE_PROBABILITY}, SETS_OF_DIAGNOSES);
    struct leading leading = begin(finder);
    leading.choices = choices_in_focus(theory);
    leading.usual = set_of(&theory->assumed);
    leading.names = search_names(theory, leading.usual, false);
    struct scorer scorer = scorer_make(theory, &finder->selection.order, MEASURE_PROBABILITY);
    for (size_t i = 0; i < family_size(&leading.sets); i++)
        leading.weights[i] = (double)scorer_score(&scorer, family_at(&leading.sets, i));
    return leading;
}

static struct leading find_states(struct finder *finder)
{
    finder->variables = variables_find(finder->theory);
    const struct variables *variables = &finder->variables;
    struct leading leading = begin(finder);
    numbers usual = {0};
    array_each (value, &variables->likeliest)
        array_push(finder->found.pool, &usual, variables->literals.at[*value]);
    leading.choices = variables->choices;
    leading.usual = set_of(&usual);
    leading.places = variables->domains.value_owners.at;
    leading.literals = variables->literals.at;
    leading.names = likeliest_names(variables);
    for (size_t i = 0; i < family_size(&leading.sets); i++)
        leading.weights[i] = -likeliest_shortfall(variables, family_at(&leading.sets, i));
    return leading;
}

static void normalize(struct leading *leading)
{
    double *weights = leading->weights, best = -INFINITY, total = 0;
    for (size_t i = 0; i < leading->count; i++)
        best = fmax(best, weights[i]);
    for (size_t i = 0; i < family_size(&leading->sets); i++)
        total += weights[i] = i < leading->count ? exp(weights[i] - best) : 0;
    for (size_t i = 0; i < leading->count; i++)
        weights[i] /= total;
}

struct leading leading_find(struct theory *theory, struct answer *answer)
{
    const struct query *query = theory->query;
    struct finder finder = {
        .found = {.sink = {.take = take_candidate,
                           .most = query->leading ? query->leading : DEFAULT_LEADING},
                  .pool = query->pool},
        .theory = theory,
        .answer = answer};
    struct leading leading = query->among_states ? find_states(&finder) : find_diagnoses(&finder);
    while (leading.count < family_size(&leading.sets) && !isinf(leading.weights[leading.count]))
        leading.count++;
    if (query->bayes && leading.count > 1)
        leading_apply_bayes(&leading, leading.weights, answer);
    normalize(&leading);
    return leading;
}

const double *leading_posteriors(const struct leading *leading, struct answer *answer)
{
    const struct query *query = leading->theory->query;
    if (query->bayes)
        return leading->weights;
    struct leading own = *leading;
    own.weights = pool_make(query->pool, double, family_size(&own.sets));
    for (size_t i = 0; i < own.count; i++)
        own.weights[i] = log(leading->weights[i]);
    leading_apply_bayes(&own, own.weights, answer);
    normalize(&own);
    return own.weights;
}

/* Where no candidate departs, the usual literal is assumed once and for all. The first candidates'
 * places go last, so that each search keeps the work on those of the later ones. */
struct adopter adopter_make(const struct leading *leading, struct prover prover)
{
    struct adopter adopter = {leading, prover,
                              .adopted = pool_make(prover.pool, lit, leading->usual.size)};
    const numbers *departures = &leading->sets.items;
    budget_spend(pool_budget(prover.pool), departures->size + leading->usual.size);
    for (size_t i = departures->size; i--;) {
        uint32_t place = leading_place(leading, departures->at[i]);
        if (adopter.adopted[place] != NO_LIT)
            array_push(prover.pool, &adopter.disputed, place);
        adopter.adopted[place] = NO_LIT;
    }
    for (size_t place = 0; place < leading->usual.size; place++) {
        if (adopter.adopted[place] != NO_LIT)
            array_push(prover.pool, &adopter.prover.assumed, leading->usual.at[place]);
        adopter.adopted[place] = leading->usual.at[place];
    }
    adopter.depth = adopter.prover.assumed.size;
    return adopter;
}

void adopter_take(struct adopter *adopter, struct set departures)
{
    const struct leading *leading = adopter->leading;
    struct prover *prover = &adopter->prover;
    for (size_t i = 0; i < departures.size; i++)
        adopter->adopted[leading_place(leading, departures.at[i])] =
            leading->literals ? leading->literals[departures.at[i]] : NO_LIT;
    prover->assumed.size = adopter->depth;
    budget_spend(pool_budget(prover->pool), 1 + adopter->disputed.size / 2);
    array_each (place, &adopter->disputed) {
        if (adopter->adopted[*place] != NO_LIT)
            array_push(prover->pool, &prover->assumed, adopter->adopted[*place]);
        adopter->adopted[*place] = leading->usual.at[*place];
    }
}
