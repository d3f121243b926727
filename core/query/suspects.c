/* The assumptions that are in at least one nogood. */
#include "core/answer/answer.h"
#include "core/theory/theory.h"

struct keeper {
    struct sink sink;
    const struct theory *theory;
    struct set assumed;
    struct answer *answer;
};

static void keep_suspect(struct sink *sink, struct set set)
{
    struct keeper *keeper = (struct keeper *)sink;
    array_push(keeper->answer->pool, &keeper->answer->literals,
               theory_symbolic(keeper->theory, keeper->assumed.at[set.at[0]]));
}

void query_suspects(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct keeper keeper = {{.take = keep_suspect}, theory, problem.assumed, answer};
    engine_suspects(query->pool, &problem, &keeper.sink, &answer->report);
}
