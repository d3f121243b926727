/* Whether an environment is consistent, with a model or a minimal nogood to show for it. */
#include "core/local/local.h"
#include "core/reasoning/prover.h"
#include "core/reasoning/search.h"

struct first_nogood {
    struct sink sink;
    const struct query *query;
    struct problem problem;
    const lit *names;
    struct answer *answer;
    bool is_found;
};

static void take_first(struct sink *sink, struct set members)
{
    struct first_nogood *first = (struct first_nogood *)sink;
    struct answer *answer = first->answer;
    array_reserve(answer->pool, &answer->literals, members.size);
    for (size_t i = 0; i < members.size; i++)
        answer->literals.at[answer->literals.size++] = first->names[members.at[i]];
    first->is_found = true;
    budget_stop(pool_budget(answer->pool), STOP_LIMIT);
}

static void search_nogoods(void *argument)
{
    struct first_nogood *first = argument;
    search_problem(first->query, &first->problem, &first->sink, first->answer);
}

/* The part of the environment, which is sorted, that the solver's refutation used. */
static numbers blame(struct prover *prover, const numbers *environment)
{
    numbers core = {0};
    struct set used = sat_core(prover->sat);
    array_append(prover->pool, &core, used.at, used.size);
    numbers_make_set(&core);
    size_t kept = 0, next = 0;
    array_each (literal, &core) {
        while (next < environment->size && environment->at[next] < *literal)
            next++;
        if (next < environment->size && environment->at[next] == *literal)
            core.at[kept++] = *literal;
    }
    core.size = kept;
    return core;
}

static void report_nogood(const struct theory *theory, struct set core, struct answer *answer)
{
    struct first_nogood first = {.sink = {.take = take_first, .most = 1},
                                 .query = theory->query,
                                 .problem = theory_problem(theory, PROBLEM_NOGOODS),
                                 .names = search_names(theory, core, false),
                                 .answer = answer};
    first.problem.assumed = core;
    struct budget *budget = pool_budget(answer->pool);
    enum stop stop = core.size ? budget_try(budget, search_nogoods, &first) : STOP_NONE;
    if (stop != STOP_NONE && !first.is_found)
        budget_stop(budget, stop);
}

static void decide(const struct theory *theory, struct answer *answer)
{
    const struct query *query = theory->query;
    struct prover prover = prover_make(theory, answer);
    numbers environment = {0};
    theory_translate(theory, query->environment, &environment);
    numbers_make_set(&environment);
    prover_assume(&prover, set_of(&environment));
    size_t depth = prover.assumed.size, scenarios = family_size(&theory->scenarios);
    answer->holds = true;
    for (size_t i = 0; answer->holds && (!i || i < scenarios); i++) {
        prover.assumed.size = depth;
        if (scenarios)
            prover_assume(&prover, family_at(&theory->scenarios, i));
        answer->holds = prover_settle(&prover, query);
    }
    if (query->omits_witness || (answer->holds && theory->encoding->is_slice))
        return;
    if (answer->holds) {
        prover_report_model(theory, prover.sat, answer);
        return;
    }
    numbers core = blame(&prover, &environment);
    report_nogood(theory, set_of(&core), answer);
}

/* A model lists the whole base, and so is found there. */
void query_consistent(const struct query *query, struct answer *answer)
{
    bool expects_model = !query->omits_witness && !query->environment.size && !query->given.size;
    struct theory *theory = expects_model || query->walks_first
                                ? local_decline(query)
                                : local_theory(query, LOCAL_VERDICT);
    decide(theory, answer);
    if (answer->holds && !query->omits_witness && theory->encoding->is_slice)
        decide(local_whole(query), answer);
}
