/* The minimal cubes over H's symbols that contradict every conflict over those symbols. */
#include "core/answer/gather.h"
#include "core/reasoning/conflicts.h"
#include "core/reasoning/cubes.h"
#include "core/reasoning/search.h"

/* The literals over H's symbols that can be in a conflict. */
static numbers list_contested(struct pool *pool, const struct problem *problem)
{
    bool *contested = conflicts_flag_contested(pool, problem);
    numbers literals = {0};
    for (size_t i = 0; i < 2 * problem->assumed.size; i++) {
        lit literal = problem->assumed.at[i / 2] ^ (i % 2);
        if (contested[literal])
            array_push(pool, &literals, literal);
        contested[literal] = false;
    }
    return literals;
}

void query_kernel_diagnoses(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    struct problem problem = theory_problem(theory, PROBLEM_DIAGNOSES);
    numbers contested = list_contested(query->pool, &problem);
    problem.assumed = set_of(&contested);
    struct relay relay = relay_make(answer, search_names(theory, problem.assumed, true));
    struct family pairs = cubes_opposites(query->pool, &problem);
    /* Where no symbol is contested both ways, the kernels are the minimal diagnoses. */
    if (!family_size(&pairs)) {
        search_problem(query, &problem, &relay.sink, answer);
        return;
    }
    struct collector conflicts = collector_make(query->pool);
    problem.kind = PROBLEM_NOGOODS;
    conflicts_list(query, &problem, &conflicts.sink, answer);
    struct problem implicates = {.vars = problem.vars,
                                 .clauses = conflicts.sets,
                                 .assumed = search_negations(query->pool, problem.assumed)};
    array_each (member, &implicates.clauses.items)
        *member = implicates.assumed.at[*member];
    problem = cubes_entailing(query->pool, &implicates);
    search_problem(query, &problem, &relay.sink, answer);
}
