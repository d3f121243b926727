/* Minimal models: the diagnoses of assuming that each traced literal is false. */
#include "core/answer/gather.h"
#include "core/reasoning/policy.h"
#include "core/reasoning/search.h"

void query_minimal_models(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    if (!query->minimize.present)
        theory_wake_trusted(theory);
    struct circumscribed circumscribed = policy_circumscribe(theory);
    struct set traced = set_of(&circumscribed.traced);
    lit *names = search_names(theory, traced, false);
    for (size_t member = 0; member < traced.size; member++)
        if (lit_is_negated(names[member]))
            names[member] = NO_LIT;
    struct relay relay = relay_make(answer, names);
    struct problem problem = theory_problem(theory, PROBLEM_DIAGNOSES);
    problem.assumed = search_negations(query->pool, traced);
    search_problem(query, &problem, &relay.sink, answer);
}
