#include "core/diagram/weigh.h"

#include "core/diagram/mdd.h"

/* Each member is a variable whose first value is its being adopted, so its bit is its number. */
static struct domains members_as_variables(struct pool *pool, size_t members)
{
    struct domains domains = {0};
    for (size_t m = 0; m < members; m++)
        domains_add(pool, &domains, 2);
    return domains;
}

/* The roots are the conflicts, but the one without the goal holds only what is consistent, so that
 * its chance is no difference of two others. It deletes the diagram. */
static struct belief conclude(struct mdd *mdd, const double *probabilities)
{
    double *priors = pool_make(mdd->pool, double, 2 * (size_t)mdd->given);
    for (size_t m = 0; m < mdd->given; m++) {
        priors[2 * m] = probabilities[m];
        priors[2 * m + 1] = 1 - probabilities[m];
    }
    const struct odds *odds = mdd_weigh(mdd, priors).nodes;
    const uint32_t *roots = mdd->roots.at;
    struct odds conflict = odds[roots[CONFLICT_WITH_K]];
    struct belief result = {NAN, NAN, 1};
    if (conflict.no.fraction > 0)
        result = (struct belief){
            .belief = chance_given(odds[roots[CONFLICT_WITHOUT_GOAL]].yes, conflict.no),
            .plausibility = chance_given(odds[roots[CONFLICT_WITH_GOAL]].no, conflict.no),
            .conflict = chance_given(conflict.yes, chance_of(1)),
        };
    pool_delete(mdd->pool);
    return result;
}

struct belief weigh_circuit(struct pool *pool, struct circuit *circuit, const double *probabilities)
{
    struct pool *scratch = pool_child(pool);
    size_t members = 0;
    array_each (gate, &circuit->gates)
        if (gate->kind == GATE_LEAF && gate->item >= members)
            members = (size_t)gate->item + 1;
    struct domains domains = members_as_variables(scratch, members);
    uint32_t *roots = circuit->roots.at;
    uint32_t both[] = {roots[CONFLICT_WITHOUT_GOAL],
                       circuit_negate(circuit, roots[CONFLICT_WITH_K])};
    roots[CONFLICT_WITHOUT_GOAL] = circuit_add_gate(circuit, GATE_AND, (struct set){both, 2});
    struct belief result = conclude(mdd_of_circuit(pool, circuit, &domains), probabilities);
    pool_delete(scratch);
    return result;
}

struct belief weigh_clauses(struct pool *pool, const struct problem problems[CONFLICTS],
                            elimination_plan *plan, const double *probabilities)
{
    struct compiled conflicts = eliminate_variables(pool, problems, CONFLICTS, plan);
    struct domains domains = members_as_variables(conflicts.nodes->pool, problems->assumed.size);
    uint32_t *roots = conflicts.roots.at;
    roots[CONFLICT_WITHOUT_GOAL] = nodes_apply(
        conflicts.nodes, BDD_AND_NOT, roots[CONFLICT_WITHOUT_GOAL], roots[CONFLICT_WITH_K]);
    return conclude(mdd_of_bdds(pool, &conflicts, &domains), probabilities);
}
