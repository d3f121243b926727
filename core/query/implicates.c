/* The minimal clauses over H that K entails: the negations of its nogoods over H's negations. */
#include "core/reasoning/preferred.h"
#include "core/reasoning/search.h"

void query_implicates(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    problem.assumed = search_negations(query->pool, problem.assumed);
    preferred_list(theory, &problem, answer);
}
