/* The nodes that are in: the symbols whose label is not empty. */
#include "core/local/local.h"
#include "core/reasoning/search.h"

struct first_set {
    struct sink sink;
    struct theory *theory;
    struct answer *answer;
    bool is_found;
};

static void take_first(struct sink *sink, struct set members)
{
    struct first_set *first = (struct first_set *)sink;
    (void)members;
    first->is_found = true;
    budget_stop(pool_budget(first->answer->pool), STOP_LIMIT);
}

static void search_label(void *argument)
{
    struct first_set *first = argument;
    lit goal = theory_goal(first->theory, first->theory->query->goal, false);
    struct problem problem = theory_problem(first->theory, PROBLEM_LABEL);
    problem.goal = goal;
    search_problem(first->theory->query, &problem, &first->sink, first->answer);
}

static void add_if_supported(const struct query *item, uint32_t symbol, struct answer *answer)
{
    struct budget *budget = pool_budget(item->pool);
    struct family known = {0};
    struct first_set first = {
        {take_first, .most = 1}, local_theory_or_label(item, &known), answer, false};
    enum stop stop = first.theory ? budget_try(budget, search_label, &first) : STOP_NONE;
    if (stop && !first.is_found)
        budget_stop(budget, stop);
    if (first.is_found || family_size(&known))
        array_push(answer->pool, &answer->literals, lit_make(symbol, false));
}

void query_supported(const struct query *query, struct answer *answer)
{
    local_visit_labels(query, add_if_supported, answer);
    numbers_make_set(&answer->literals);
}
