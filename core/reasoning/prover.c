#include "core/reasoning/prover.h"

#include "core/theory/workspace.h"

struct sat *prover_load(struct pool *pool, const struct problem *problem,
                        struct engine_report *report)
{
    struct sat *sat = sat_new(pool, problem->vars);
    sat_report_to(sat, &report->statistics);
    for (size_t i = 0; i < problem->facts.size; i++)
        sat_add_lits(sat, problem->facts.at[i]);
    sat_add_all(sat, &problem->clauses);
    return sat;
}

struct prover prover_make(const struct theory *theory, struct answer *answer)
{
    const struct query *query = theory->query;
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct prover prover = {.pool = query->pool};
    /* A kept solver never loses a variable, and each one slows every later search. */
    if (!theory_workspace(theory) ||
        family_size(&problem.clauses) > theory->encoding->origins.size ||
        problem.vars > 2 * theory->encoding->own_vars + 64) {
        prover.sat = prover_load(query->pool, &problem, &answer->report);
        return prover;
    }
    prover.sat = workspace_solver(query->workspace);
    sat_report_to(prover.sat, &answer->report.statistics);
    if (problem.vars > sat_vars(prover.sat))
        sat_add_vars(prover.sat, problem.vars - sat_vars(prover.sat));
    prover_assume(&prover, problem.facts);
    return prover;
}

void prover_report_model(const struct theory *theory, const struct sat *sat, struct answer *answer)
{
    const struct query *query = theory->query;
    struct encoding *encoding = theory->encoding;
    bool *in_goal = pool_make(query->pool, bool, theory_vars(theory));
    for (size_t i = 0; i < query->goal.size; i++)
        if (formula_is_literal(query->goal.at[i]))
            in_goal[lit_var(theory_literal(theory, query->goal.at[i]))] = true;
    for (uint32_t var = 0; var < theory_vars(theory); var++)
        if (in_goal[var] || theory_in_s(theory, var))
            array_push(answer->pool, &answer->literals,
                       lit_make(encoding->symbols.at[var], !sat_holds(sat, lit_make(var, false))));
    /* Nothing constrains the rest, but that idle assumptions may be trusted. */
    bool trusted = theory_trusts_idle(theory);
    array_each (literal, &encoding->idle)
        if (encoding_find(encoding, lit_var(*literal)) == NO_VAR)
            array_push(answer->pool, &answer->literals, *literal | !trusted);
    array_each (symbol, &encoding->outside)
        if (encoding_find(encoding, *symbol) == NO_VAR)
            array_push(answer->pool, &answer->literals, lit_make(*symbol, true));
}
