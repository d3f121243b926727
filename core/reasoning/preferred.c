#include "core/reasoning/preferred.h"

#include "core/reasoning/conflicts.h"
#include "core/reasoning/cubes.h"
#include "core/reasoning/search.h"

/* No subset of a set without a pair has one, so as a filter this makes no other set minimal. */
static void forbid_pairs(struct pool *pool, const struct problem *problem, struct family *where)
{
    struct family pairs = cubes_opposites(pool, problem);
    array_each (member, &pairs.items)
        *member = lit_make(*member, true);
    for (size_t i = 0; i < family_size(&pairs); i++)
        family_add(pool, where, family_at(&pairs, i));
}

void preferred_search(const struct theory *theory, const struct problem *problem,
                      struct selection *selection, struct relay *relay)
{
    const struct query *query = theory->query;
    relay_follow(relay, theory, selection, SETS_OF_ENVIRONMENTS);
    if (problem->kind == PROBLEM_NOGOODS && selection_is_empty(selection)) {
        conflicts_list(query, problem, &relay->sink, relay->answer);
        return;
    }
    if (problem->kind == PROBLEM_NOGOODS)
        forbid_pairs(query->pool, problem, &selection->where);
    engine_run(&(struct search){query->pool, problem, &relay->sink, &relay->answer->report,
                                .selection = *selection, .spare = query->spare});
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
