/* The assumptions that are in at least one nogood. */
#include "core/answer/answer.h"
#include "core/theory/theory.h"

void query_suspects(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    numbers members = engine_suspects(query->pool, &problem, &answer->report);
    array_each (member, &members)
        array_push(answer->pool, &answer->literals,
                   theory_symbolic(theory, problem.assumed.at[*member]));
}
