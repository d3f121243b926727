#include "core/reasoning/preferred.h"

#include "core/reasoning/conflicts.h"
#include "core/reasoning/search.h"

void preferred_search(const struct theory *theory, const struct problem *problem,
                      struct selection *selection, struct relay *relay)
{
    const struct query *query = theory->query;
    relay_follow(relay, theory, selection, SETS_OF_ENVIRONMENTS);
    struct search search = {query->pool,
                            problem,
                            &relay->sink,
                            &relay->answer->report,
                            .selection = *selection,
                            .spare = query->spare};
    if (problem->kind == PROBLEM_NOGOODS)
        conflicts_select(search);
    else
        engine_run(&search);
}

void preferred_list(const struct theory *theory, const struct problem *problem,
                    struct answer *answer)
{
    assert(problem->assumed.size == theory->assumed.size);
    struct relay relay = relay_make(answer, search_names(theory, set_of(&theory->assumed), false));
    struct selection selection =
        choice_select(theory, &theory->query->choice, SETS_OF_ENVIRONMENTS);
    preferred_search(theory, problem, &selection, &relay);
}
