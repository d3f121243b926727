#include "core/diagram/weigh.h"

#include "core/diagram/gates.h"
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

static struct belief weigh_bdds(struct pool *pool, struct compiled conflicts, size_t members,
                                const double *probabilities)
{
    struct domains domains = members_as_variables(conflicts.nodes->pool, members);
    uint32_t *roots = conflicts.roots.at;
    roots[CONFLICT_WITHOUT_GOAL] = nodes_apply(
        conflicts.nodes, BDD_AND_NOT, roots[CONFLICT_WITHOUT_GOAL], roots[CONFLICT_WITH_K]);
    return conclude(mdd_of_bdds(pool, &conflicts, &domains), probabilities);
}

struct belief weigh_clauses(struct pool *pool, const struct problem problems[CONFLICTS],
                            elimination_plan *plan, const double *probabilities)
{
    return weigh_bdds(pool, eliminate_variables(pool, problems, CONFLICTS, plan),
                      problems->assumed.size, probabilities);
}

/* From where the members have a model, by their being false, to where they conflict, by their being
 * adopted. One that is not adopted may be either. */
static void turn_into_conflicts(struct compiled *compiled)
{
    struct nodes *nodes = compiled->nodes;
    uint32_t count = nodes->size, *conflicts = pool_make(nodes->pool, uint32_t, count);
    conflicts[NODE_FALSE] = NODE_TRUE;
    for (uint32_t n = NODE_TRUE + 1; n < count; n++) {
        struct node node = nodes->at[n];
        uint32_t either = nodes_apply(nodes, BDD_AND, conflicts[node.low], conflicts[node.high]);
        conflicts[n] = bdd_node(nodes, node.level, either, conflicts[node.low]);
    }
    array_each (root, &compiled->roots)
        *root = conflicts[*root];
}

bool weigh_gates(struct pool *pool, const struct problem problems[CONFLICTS],
                 const double *probabilities, struct belief *result)
{
    struct circuit *circuit = circuit_new(pool);
    for (enum conflict c = 0; c < CONFLICTS; c++) {
        struct pool *scratch = pool_child(pool);
        uint32_t root = gates_possible(scratch, &problems[c], circuit, false);
        pool_delete(scratch);
        if (root == NO_GATE)
            return false;
        array_push(circuit->pool, &circuit->roots, root);
    }
    circuit = circuit_simplify(pool, circuit);
    struct modules modules = modules_find(pool, circuit, NULL);
    /* An open module is not the same as open members, so there is one diagram of them all. */
    array_each (gate, &modules.order)
        modules.is_module[*gate] = circuit_kind(circuit, *gate) == GATE_LEAF;
    struct compiled compiled = compile_module(pool, &modules, NO_GATE, NULL);
    array_each (leaf, &compiled.variables)
        *leaf = circuit->gates.at[*leaf].item;
    turn_into_conflicts(&compiled);
    *result = weigh_bdds(pool, compiled, problems->assumed.size, probabilities);
    return true;
}
