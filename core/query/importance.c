/* The chance of a goal once each assumption is given, and once its negation is: all from two
 * backward passes. */
#include "core/answer/sort.h"
#include "core/chance/events.h"
#include "core/reasoning/search.h"

void query_importance(const struct query *query, struct answer *answer)
{
    struct theory *theory = chance_theory(query, true);
    struct variables variables = variables_find(theory);
    struct events events = {.variables = &variables, .report = &answer->report};
    array_push(query->pool, &events.asked, event_of_entailing(theory, query->goal));
    answer->report.engine = ENGINE_DIAGRAM;
    struct chances chances = events_weigh(&events);
    answer->probability = chances_share(chances_of_root(&chances, 1), chances_of_root(&chances, 0));

    const struct odds *kept = chances_marginals(&chances, 0);
    const struct odds *entailing = chances_marginals(&chances, 1);
    lit *names = search_names(theory, set_of(&theory->assumed), false);
    arrange_literals(query, names, theory->assumed.size);
    for (size_t i = 0; i < theory->assumed.size; i++) {
        lit holds = theory_literal(theory, names[i]), fails = lit_not(holds);
        struct chance with = chances_with(&chances, kept, holds);
        struct importance row = {
            .literal = names[i],
            .probability = chances_share(with, chances_of_root(&chances, 0)),
            .with = chances_share(chances_with(&chances, entailing, holds), with),
            .without = chances_share(chances_with(&chances, entailing, fails),
                                     chances_with(&chances, kept, fails)),
        };
        array_push(answer->pool, &answer->importances, row);
    }
}
