#include "core/diagram/weigh.h"

#include "core/diagram/chance.h"
#include "core/diagram/compile.h"

/* Both are kept, since 1 less a chance near 1 has no digits left. */
struct odds {
    struct chance yes, no;
};

static struct odds odds_of(double probability)
{
    return (struct odds){chance_of(probability), chance_of(1 - probability)};
}

static struct odds opposite(struct odds odds)
{
    return (struct odds){odds.no, odds.yes};
}

static struct odds either_way(struct odds test, struct odds high, struct odds low)
{
    return (struct odds){
        chance_plus(chance_times(test.yes, high.yes), chance_times(test.no, low.yes)),
        chance_plus(chance_times(test.yes, high.no), chance_times(test.no, low.no)),
    };
}

/* The odds of every node, where those of the variable at a level are table[variables[level]]. */
static struct odds *weigh_nodes(const struct compiled *compiled, const struct odds *table)
{
    const struct nodes *nodes = compiled->nodes;
    struct odds *odds = pool_make(nodes->pool, struct odds, nodes->size);
    odds[NODE_FALSE] = odds_of(0);
    odds[NODE_TRUE] = odds_of(1);
    for (uint32_t n = NODE_TRUE + 1; n < nodes->size; n++) {
        struct node node = nodes->at[n];
        budget_spend(nodes->budget, 2);
        odds[n] =
            either_way(table[compiled->variables.at[node.level]], odds[node.high], odds[node.low]);
    }
    return odds;
}

/* The roots are the conflicts. It deletes the store. */
static struct belief conclude(struct compiled *compiled, const struct odds *table)
{
    uint32_t *roots = compiled->roots.at;
    /* What entails the goal and is consistent: its chance is no difference of two others. */
    roots[CONFLICT_WITHOUT_GOAL] = nodes_apply(
        compiled->nodes, BDD_AND_NOT, roots[CONFLICT_WITHOUT_GOAL], roots[CONFLICT_WITH_K]);
    nodes_collect(compiled->nodes, roots, CONFLICTS);
    const struct odds *odds = weigh_nodes(compiled, table);
    struct odds conflict = odds[roots[CONFLICT_WITH_K]];
    struct belief result = {NAN, NAN, 1};
    if (conflict.no.fraction > 0)
        result = (struct belief){
            .belief = chance_given(odds[roots[CONFLICT_WITHOUT_GOAL]].yes, conflict.no),
            .plausibility = chance_given(odds[roots[CONFLICT_WITH_GOAL]].no, conflict.no),
            .conflict = chance_given(conflict.yes, chance_of(1)),
        };
    nodes_delete(compiled->nodes);
    return result;
}

static struct odds weigh_plain_gate(const struct circuit *circuit, uint32_t gate,
                                    const struct odds *table)
{
    bool is_and = circuit_kind(circuit, gate) == GATE_AND;
    struct set inputs = circuit_inputs(circuit, gate);
    struct odds all = odds_of(1); /* of an AND's inputs holding, or an OR's failing */
    budget_spend(pool_budget(circuit->pool), 2 * inputs.size);
    for (size_t i = 0; i < inputs.size; i++)
        all = either_way(is_and ? table[inputs.at[i]] : opposite(table[inputs.at[i]]), all,
                         odds_of(0));
    return is_and ? all : opposite(all);
}

struct belief weigh_circuit(struct pool *pool, struct circuit *circuit, const double *probabilities)
{
    circuit = circuit_simplify(pool, circuit);
    struct modules modules = modules_find(circuit->pool, circuit);
    struct odds *table = pool_make(circuit->pool, struct odds, circuit->gates.size);
    array_each (gate, &modules.order) {
        if (circuit_kind(circuit, *gate) == GATE_LEAF) {
            table[*gate] = odds_of(probabilities[circuit->gates.at[*gate].item]);
        } else if (modules_is_plain(&modules, *gate)) {
            table[*gate] = weigh_plain_gate(circuit, *gate, table);
        } else {
            struct compiled compiled = compile_module(pool, &modules, *gate);
            table[*gate] = weigh_nodes(&compiled, table)[compiled.roots.at[0]];
            nodes_delete(compiled.nodes);
        }
    }
    struct compiled top = compile_module(pool, &modules, NO_GATE);
    struct belief result = conclude(&top, table);
    circuit_delete(circuit);
    return result;
}

struct belief weigh_clauses(struct pool *pool, const struct problem problems[CONFLICTS],
                            elimination_plan *plan, const double *probabilities)
{
    struct compiled conflicts = eliminate_variables(pool, problems, CONFLICTS, plan);
    struct odds *table = pool_make(conflicts.nodes->pool, struct odds, problems->assumed.size);
    for (size_t m = 0; m < problems->assumed.size; m++)
        table[m] = odds_of(probabilities[m]);
    return conclude(&conflicts, table);
}
