/* The chance of goals among the states that the evidence keeps. */
#include "core/answer/sort.h"
#include "core/chance/events.h"

/* The goal as a literal over variables, if it is one whose symbol is random; else NO_LIT. All those
 * are read off one backward pass. */
static lit as_random_literal(const struct variables *variables, struct set code)
{
    if (!code.size || !formula_is_literal(code.at[0]))
        return NO_LIT;
    lit literal = theory_literal(variables->theory, code.at[0]);
    for (size_t i = 1; i < code.size; i++, literal = lit_not(literal))
        if (code.at[i] != FORMULA_NOT)
            return NO_LIT;
    return variables_value(variables, literal) == NO_VAR ? NO_LIT : literal;
}

static void pose_events(struct events *events)
{
    struct theory *theory = events->variables->theory;
    const struct query *query = theory->query;
    for (size_t i = 0; i < family_size(&query->proved); i++)
        array_push(query->pool, &events->evidence,
                   event_of_entailing(theory, family_at(&query->proved, i)));
    for (size_t i = 0; i < family_size(&query->unproved); i++) {
        array_push(query->pool, &events->evidence,
                   event_of_entailing(theory, family_at(&query->unproved, i)));
        array_last(&events->evidence).has_model = true;
    }
    for (size_t i = 0; i < family_size(&query->goals); i++) {
        struct set code = family_at(&query->goals, i);
        if (as_random_literal(events->variables, code) != NO_LIT)
            continue;
        array_push(query->pool, &events->asked, event_of_entailing(theory, code));
        array_push(query->pool, &events->asked, event_of_allowing(theory, code));
    }
}

static void report_goals(const struct chances *chances, struct answer *answer)
{
    const struct family *goals = &chances->variables->theory->query->goals;
    const struct odds *marginals = NULL;
    struct chance kept = chances_of_root(chances, 0);
    for (size_t i = 0, root = 1; i < family_size(goals); i++) {
        lit literal = as_random_literal(chances->variables, family_at(goals, i));
        struct chance entailing, allowing;
        if (literal == NO_LIT) {
            entailing = chances_of_root(chances, root++);
            allowing = chances_of_root(chances, root++);
        } else {
            marginals = marginals ? marginals : chances_marginals(chances, 0);
            entailing = allowing = chances_with(chances, marginals, literal);
        }
        array_push(answer->pool, &answer->estimates,
                   (struct estimate){NO_LIT, chances_share(entailing, kept),
                                     chances_share(allowing, kept)});
    }
}

static void report_values(const struct chances *chances, struct answer *answer)
{
    const struct theory *theory = chances->variables->theory;
    const struct odds *marginals = chances_marginals(chances, 0);
    numbers values = {0};
    array_each (literal, &chances->variables->literals)
        array_push(theory->query->pool, &values, theory_symbolic(theory, *literal));
    arrange_literals(theory->query, values.at, values.size);
    array_each (value, &values) {
        double share =
            chances_share(chances_with(chances, marginals, theory_literal(theory, *value)),
                          chances_of_root(chances, 0));
        array_push(answer->pool, &answer->estimates, (struct estimate){*value, share, share});
    }
}

void query_probability(const struct query *query, struct answer *answer)
{
    struct variables variables = variables_find(chance_theory(query, true));
    struct events events = {.variables = &variables, .report = &answer->report};
    pose_events(&events);
    answer->report.engine = ENGINE_DIAGRAM;
    struct chances chances = events_weigh(&events);
    struct chance kept = chances_of_root(&chances, 0);
    answer->evidence = chance_given(kept, chance_of(1)) * exp(chances.log_scale);
    answer->log_evidence = fmin(0, chance_log(kept)) + chances.log_scale;
    if (query->has_goals)
        report_goals(&chances, answer);
    else
        report_values(&chances, answer);
}
