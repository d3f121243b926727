#include "core/chance/variables.h"

#include <math.h>
#include <stdio.h>

static const double SUM_TOLERANCE = 1e-6;

struct theory *chance_theory(const struct query *query, bool wakes_all)
{
    struct theory *theory = theory_new(query);
    theory->facts.size -= query->given.size;
    theory_introduce(theory, set_of(&query->goals.items));
    theory_introduce(theory, set_of(&query->proved.items));
    theory_introduce(theory, set_of(&query->unproved.items));
    const struct set lists[] = {query->controls, query->outputs};
    for (const struct set *list = lists; list < lists + 2; list++)
        for (size_t i = 0; i < list->size; i++)
            theory_introduce(theory, (struct set){&(lit){lit_make(list->at[i], false)}, 1});
    if (wakes_all)
        theory_widen(theory);
    theory_translate(theory, query->given, &theory->facts);
    return theory;
}

choices choices_in_focus(const struct theory *theory)
{
    const struct query *query = theory->query;
    const numbers *in_focus = &theory->encoding->statements;
    choices found = {0};
    size_t slot, next = 0;
    for (size_t i = 0; i < snapshot_choice_slots(query->snapshot); i++) {
        budget_spend(pool_budget(query->pool), 4);
        if (!snapshot_choice(query->snapshot, i, &slot))
            continue;
        while (next < in_focus->size && in_focus->at[next] < slot)
            next++;
        if (next == in_focus->size || in_focus->at[next] != slot)
            continue;
        struct statement choice = snapshot_slot(query->snapshot, slot);
        numbers values = {0};
        theory_translate(theory, choice.body, &values);
        array_push(query->pool, &found,
                   (struct one_of){(uint32_t)slot, set_of(&values), choice.name, choice.priors});
    }
    return found;
}

static const char *name_of(const struct theory *theory, lit literal)
{
    return query_name(theory->query, lit_var(theory_symbolic(theory, literal)));
}

/* By its name if it has one, and else by its id. */
static const char *describe(const struct variables *variables, uint32_t variable)
{
    const struct query *query = variables->theory->query;
    const struct one_of *choice = variables->choices.at;
    while (!choice->priors || variable--)
        choice++;
    enum { ROOM = LONGEST_SYMBOL + 3 };
    char *text = pool_make(query->pool, char, ROOM);
    if (choice->name)
        snprintf(text, ROOM, "\"%s\"", choice->name);
    else
        snprintf(text, ROOM, "with the id %llu",
                 (unsigned long long)snapshot_slot(query->snapshot, choice->slot).id);
    return text;
}

static void add_variable(struct variables *variables, struct set literals, const double *priors)
{
    struct pool *pool = variables->theory->query->pool;
    uint32_t first = (uint32_t)variables->literals.size, likeliest = 0;
    uint32_t variable = domains_add(pool, &variables->domains, (uint32_t)literals.size);
    for (uint32_t i = 0; i < literals.size; i++) {
        uint32_t *value = &variables->values.at[lit_var(literals.at[i])];
        if (*value < first)
            budget_fail(pool_budget(pool), ERROR_PARAMS,
                        "the choices %s and %s both have priors, so they cannot share \"%s\"",
                        describe(variables, variables->domains.value_owners.at[*value]),
                        describe(variables, variable), name_of(variables->theory, literals.at[i]));
        *value = *value == NO_VAR ? first + i : *value;
        likeliest = priors[i] > priors[likeliest] ? i : likeliest;
    }
    array_append(pool, &variables->literals, literals.at, literals.size);
    array_append(pool, &variables->priors, priors, literals.size);
    array_push(pool, &variables->likeliest, first + likeliest);
}

static double stated_probability(const struct theory *theory, lit literal)
{
    struct assumption assumption;
    return snapshot_find_assumption(theory->query->snapshot, theory_symbolic(theory, literal),
                                    &assumption)
               ? assumption.probability
               : NAN;
}

static void add_symbol(struct variables *variables, uint32_t member)
{
    const struct theory *theory = variables->theory;
    lit holds = lit_make(lit_var(theory->assumed.at[member]), false);
    double yes = stated_probability(theory, holds), no = stated_probability(theory, lit_not(holds));
    if (isnan(yes) && isnan(no))
        theory_probability(theory, member); /* which fails */
    if (fabs(yes + no - 1) > SUM_TOLERANCE)
        budget_fail(pool_budget(theory->query->pool), ERROR_PARAMS,
                    "the probabilities of the assumption \"%s\" and of its negation sum to %.9g, "
                    "and this query needs them to sum to 1",
                    name_of(theory, holds), yes + no);
    add_variable(variables, (struct set){(lit[]){holds, lit_not(holds)}, 2},
                 (double[]){isnan(yes) ? 1 - no : yes, isnan(no) ? 1 - yes : no});
}

struct variables variables_find(struct theory *theory)
{
    struct variables variables = {.theory = theory, .choices = choices_in_focus(theory)};
    while (variables.values.size < theory_vars(theory))
        array_push(theory->query->pool, &variables.values, NO_VAR);
    array_each (choice, &variables.choices)
        if (choice->priors)
            add_variable(&variables, choice->values, choice->priors);
    variables.choice_count = domains_count(&variables.domains);
    for (uint32_t member = 0; member < theory->assumed.size; member++)
        if (variables_value(&variables, theory->assumed.at[member]) == NO_VAR)
            add_symbol(&variables, member);
    return variables;
}
