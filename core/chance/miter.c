#include "core/chance/miter.h"

enum { PATIENCE = 2000 }; /* conflicts */

struct miter {
    struct adopter adopter; /* only for the literals of a candidate */
    struct sat *sat;
    uint32_t shift; /* from a literal of the first copy to the second's */
    numbers assumed;
};

static void add_copy(struct miter *miter, const struct theory *theory)
{
    struct pool *pool = theory->query->pool;
    const struct family *clauses = &theory->encoding->clauses;
    for (size_t c = 0; c < family_size(clauses); c++) {
        struct set clause = family_at(clauses, c);
        budget_spend(pool_budget(pool), 1 + clause.size);
        miter->assumed.size = 0;
        for (size_t i = 0; i < clause.size; i++)
            array_push(pool, &miter->assumed, clause.at[i] + miter->shift);
        sat_add(miter->sat, set_of(&miter->assumed));
    }
    array_each (fact, &theory->facts)
        sat_add_lits(miter->sat, *fact + miter->shift);
}

struct miter *miter_new(const struct leading *leading, const gauges *outputs, struct set vector,
                        struct answer *answer)
{
    const struct theory *theory = leading->theory;
    struct pool *pool = theory->query->pool;
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct miter *miter = pool_make(pool, struct miter, 1);
    struct sat *sat = miter->sat = prover_load(pool, &problem, &answer->report);
    miter->adopter = adopter_make(leading, (struct prover){.pool = pool});
    miter->shift = 2 * sat_add_vars(sat, problem.vars);
    add_copy(miter, theory);
    for (size_t i = 0; i < vector.size; i++) {
        sat_add_lits(sat, vector.at[i], lit_not(vector.at[i]) + miter->shift);
        sat_add_lits(sat, lit_not(vector.at[i]), vector.at[i] + miter->shift);
    }
    numbers differences = {0};
    array_each (gauge, outputs)
        for (size_t i = 0; i < gauge->values.size; i++) {
            lit differs = lit_make(sat_add_vars(sat, 1), false);
            sat_add_lits(sat, lit_not(differs), gauge->values.at[i]);
            sat_add_lits(sat, lit_not(differs), lit_not(gauge->values.at[i]) + miter->shift);
            array_push(pool, &differences, differs);
        }
    sat_add(sat, set_of(&differences));
    return miter;
}

static void assume(struct miter *miter, size_t candidate, uint32_t shift)
{
    struct adopter *adopter = &miter->adopter;
    adopter_take(adopter, family_at(&adopter->leading->sets, candidate));
    array_each (literal, &adopter->prover.assumed)
        array_push(adopter->prover.pool, &miter->assumed, *literal + shift);
}

bool miter_separate(struct miter *miter, size_t a, size_t b, numbers *vector)
{
    miter->assumed.size = 0;
    assume(miter, a, 0);
    assume(miter, b, miter->shift);
    array_each (literal, vector)
        sat_hint(miter->sat, *literal);
    if (sat_solve_within(miter->sat, set_of(&miter->assumed), PATIENCE) != SAT_SATISFIABLE)
        return false;
    array_each (literal, vector)
        *literal = sat_holds(miter->sat, *literal) ? *literal : lit_not(*literal);
    return true;
}
