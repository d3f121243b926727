/* Whether K and an environment entail a goal, plainly or in a closed world. Each way looks for one
 * countermodel, and returns the solver that holds it, or NULL. */
#include "core/local/local.h"
#include "core/query/closed_world.h"
#include "core/reasoning/circumscription.h"

static struct sat *refute_plainly(const struct theory *theory, lit goal, struct answer *answer)
{
    struct prover prover = prover_make(theory, answer);
    if (theory->query->policy == POLICY_CWA) {
        numbers unproved = closed_world_unproved(theory, &prover);
        array_each (literal, &unproved)
            array_push(prover.pool, &prover.assumed, lit_not(*literal));
    }
    array_push(prover.pool, &prover.assumed, lit_not(goal));
    return prover_settle(&prover, theory->query) ? prover.sat : NULL;
}

/* The goal's clauses are left out: they would seem to support what they mention. */
static struct circumscription circumscribe_k(const struct theory *theory, const uint8_t *treatments,
                                             struct answer *answer)
{
    struct problem k = theory_problem(theory, PROBLEM_NOGOODS);
    family_truncate(&k.clauses, theory->encoding->origins.size);
    return circumscription_make(theory->query->pool, &k, treatments, &answer->report);
}

static struct sat *refute_minimally(const struct theory *theory, lit goal, struct answer *answer)
{
    const struct family *clauses = &theory->encoding->clauses;
    struct circumscription circumscription =
        circumscribe_k(theory, policy_circumscribe(theory).treatments, answer);
    for (size_t i = theory->encoding->origins.size; i < family_size(clauses); i++)
        sat_add(circumscription.proposer, family_at(clauses, i));
    lit denied = lit_not(goal);
    return circumscription_find(&circumscription, (struct set){&denied, 1})
               ? circumscription.proposer
               : NULL;
}

/* Only the symbols that a countermodel makes true are asked whether a minimal model has them. */
static struct sat *refute_carefully(const struct theory *theory, lit goal, struct answer *answer)
{
    struct pool *pool = theory->query->pool;
    struct circumscribed circumscribed = policy_circumscribe(theory);
    struct circumscription circumscription =
        circumscribe_k(theory, circumscribed.treatments, answer);
    struct problem problem = theory_problem(theory, PROBLEM_NOGOODS);
    struct sat *sat = prover_load(pool, &problem, &answer->report);
    sat_add_lits(sat, lit_not(goal));
    sat_prefer(sat, set_of(&circumscription.falsities), SAT_BY_ACTIVITY);
    for (numbers doubtful = {0}; sat_solve(sat, (struct set){0}); doubtful.size = 0) {
        array_each (literal, &circumscribed.minimized)
            if (sat_holds(sat, *literal))
                array_push(pool, &doubtful, *literal);
        circumscription_keep_impossible(&circumscription, &doubtful);
        if (!doubtful.size)
            return sat;
        array_each (literal, &doubtful)
            sat_add_lits(sat, lit_not(*literal));
    }
    return NULL;
}

static void decide(struct theory *theory, struct answer *answer)
{
    const struct query *query = theory->query;
    theory_translate(theory, query->environment, &theory->facts);
    lit goal = theory_goal(theory, query->goal, false);
    struct sat *countermodel;
    if (query->policy == POLICY_EGCWA || query->policy == POLICY_ECWA)
        countermodel = refute_minimally(theory, goal, answer);
    else if (query->policy == POLICY_GCWA || query->policy == POLICY_CCWA)
        countermodel = refute_carefully(theory, goal, answer);
    else
        countermodel = refute_plainly(theory, goal, answer);
    answer->holds = !countermodel;
    if (countermodel && !query->omits_witness && !theory->encoding->is_slice)
        prover_report_model(theory, countermodel, answer);
}

/* A countermodel lists the whole base, and so is found there. */
void query_entails(const struct query *query, struct answer *answer)
{
    policy_check(query);
    struct theory *theory =
        query->policy ? local_decline(query) : local_theory(query, LOCAL_VERDICT);
    decide(theory, answer);
    if (!answer->holds && !query->omits_witness && theory->encoding->is_slice)
        decide(local_whole(query), answer);
}
