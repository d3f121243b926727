/* The minimal clauses over H that K entails: the negations of its nogoods over H's negations. */
#include "core/answer/gather.h"
#include "core/reasoning/conflicts.h"
#include "core/reasoning/search.h"

void query_implicates(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct relay relay = relay_make(answer, search_names(theory, problem.assumed, false));
    problem.assumed = search_negations(query->pool, problem.assumed);
    conflicts_list(query, &problem, &relay.sink, answer);
}
