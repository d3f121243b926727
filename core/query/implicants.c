/* Implicants of K: restricted to H, prime, or as a cover. */
#include "core/query/cover.h"
#include "core/reasoning/cubes.h"
#include "core/reasoning/preferred.h"
#include "core/reasoning/search.h"

static struct problem restricted_problem(const struct theory *theory)
{
    struct problem problem = theory_problem(theory, PROBLEM_DIAGNOSES);
    problem.assumed = search_negations(theory->query->pool, problem.assumed);
    return problem;
}

static struct set k_as_formula(struct theory *theory)
{
    struct pool *pool = theory->query->pool;
    numbers code = {0};
    array_push(pool, &code, FORMULA_TRUE);
    array_each (slot, &theory->encoding->statements) {
        struct statement statement = snapshot_slot(theory->query->snapshot, *slot);
        statement_append_code(pool, &statement, &code);
        array_push(pool, &code, FORMULA_AND);
    }
    array_each (fact, &theory->facts) {
        array_push(pool, &code, theory_symbolic(theory, *fact));
        array_push(pool, &code, FORMULA_AND);
    }
    return set_of(&code);
}

/* Clauses with helpers say less than K does to a cube, so K's negation is encoded and refuted. */
static struct problem refutation_problem(struct theory *theory)
{
    struct pool *pool = theory->query->pool;
    lit denied = lit_not(theory_goal(theory, k_as_formula(theory), false));
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct family negation = {0};
    for (size_t i = theory->encoding->origins.size; i < family_size(&problem.clauses); i++)
        family_add(pool, &negation, family_at(&problem.clauses, i));
    problem.clauses = negation;
    problem.facts = (struct set){pool_copy(pool, &denied, sizeof denied), 1};
    return problem;
}

static struct problem prime_problem(struct theory *theory)
{
    if (theory->encoding->has_helpers)
        return refutation_problem(theory);
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    return cubes_entailing(theory->query->pool, &problem);
}

void query_implicants(const struct query *query, struct answer *answer)
{
    struct theory *theory = theory_new(query);
    if (query->kind != IMPLICANTS_RESTRICTED)
        theory_wake_trusted(theory);
    if (query->kind == IMPLICANTS_COVER) {
        cover_list(theory, answer);
        return;
    }
    struct problem problem =
        query->kind == IMPLICANTS_PRIME ? prime_problem(theory) : restricted_problem(theory);
    preferred_list(theory, &problem, answer);
}
