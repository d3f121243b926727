/* From modules and BDDs to the parts of one diagram. */
#include "core/diagram/mdd.h"

/* What a level of a BDD stands for: a bit of a variable, counted from its first. */
struct level {
    uint32_t variable, bit;
    uint32_t layer;
};

static struct mdd *mdd_new(struct pool *pool, const struct domains *domains)
{
    pool = pool_child(pool);
    struct mdd *mdd = pool_make(pool, struct mdd, 1);
    *mdd = (struct mdd){.pool = pool, .given = domains_count(domains)};
    for (uint32_t variable = 0; variable < mdd->given; variable++)
        domains_add(pool, &mdd->domains, domains_size(domains, variable));
    array_push(pool, &mdd->nodes, (struct mdd_node){0});
    array_push(pool, &mdd->nodes, (struct mdd_node){0});
    return mdd;
}

static struct mdd_part begin_part(const struct mdd *mdd)
{
    return (struct mdd_part){.first_layer = (uint32_t)mdd->layers.size,
                             .first_node = (uint32_t)mdd->nodes.size};
}

static void end_part(struct mdd *mdd, struct mdd_part part)
{
    part.end_layer = (uint32_t)mdd->layers.size;
    part.end_node = (uint32_t)mdd->nodes.size;
    array_push(mdd->pool, &mdd->parts, part);
}

/* Its children are to be pushed next. */
static uint32_t add_node(struct mdd *mdd, uint32_t layer)
{
    if (mdd->children.size >= UINT32_MAX) {
        struct budget *budget = pool_budget(mdd->pool);
        error_set(&budget->error, ERROR_EXHAUSTED, "a decision diagram has too many nodes");
        budget_stop(budget, STOP_MEMORY);
    }
    array_push(mdd->pool, &mdd->nodes, (struct mdd_node){layer, (uint32_t)mdd->children.size});
    return (uint32_t)mdd->nodes.size - 1;
}

static struct level *add_layers(struct mdd *mdd, const struct compiled *compiled)
{
    struct set bits = set_of(&compiled->variables);
    struct level *levels = pool_make(compiled->nodes->pool, struct level, bits.size);
    for (size_t i = 0; i < bits.size; i++) {
        if (bits.at[i] == NO_VAR)
            continue;
        uint32_t variable = mdd->domains.bit_owners.at[bits.at[i]];
        if (!mdd->layers.size || array_last(&mdd->layers) != variable)
            array_push(mdd->pool, &mdd->layers, variable);
        levels[i] =
            (struct level){variable, bits.at[i] - domains_first_bit(&mdd->domains, variable),
                           (uint32_t)mdd->layers.size - 1};
    }
    return levels;
}

/* Where `value` leads from a node on a bit of its variable. */
static uint32_t follow(const struct mdd *mdd, const struct nodes *nodes, const struct level *levels,
                       uint32_t node, uint32_t value)
{
    uint32_t layer = levels[nodes->at[node].level].layer;
    uint32_t bits = domains_codeword(&mdd->domains, value).bits;
    while (node > NODE_TRUE && levels[nodes->at[node].level].layer == layer) {
        const struct node *at = &nodes->at[node];
        node = bits >> levels[at->level].bit & 1 ? at->high : at->low;
    }
    return node;
}

/* Appends the BDD's nodes that the values of the node's variable lead to. */
static void list_children(struct mdd *mdd, const struct nodes *nodes, const struct level *levels,
                          uint32_t node)
{
    uint32_t variable = levels[nodes->at[node].level].variable;
    uint32_t first = domains_first(&mdd->domains, variable);
    uint32_t size = domains_size(&mdd->domains, variable);
    budget_spend(nodes->budget, size);
    for (uint32_t i = 0; i < size; i++)
        array_push(mdd->pool, &mdd->children,
                   size > 2 ? follow(mdd, nodes, levels, node, first + i)
                   : i      ? nodes->at[node].low
                            : nodes->at[node].high);
}

/* Adds a part, leaves its roots in the diagram's, and deletes the store. Only the nodes by which a
 * variable is entered are copied. */
static void add_bdds(struct mdd *mdd, struct compiled *compiled)
{
    const struct nodes *nodes = compiled->nodes;
    struct mdd_part part = begin_part(mdd);
    const struct level *levels = add_layers(mdd, compiled);
    uint32_t *copies = pool_make(nodes->pool, uint32_t, nodes->size);
    array_each (root, &compiled->roots)
        copies[*root] = true;
    for (uint32_t n = nodes->size - 1, start = (uint32_t)mdd->children.size; n > NODE_TRUE; n--) {
        if (copies[n])
            list_children(mdd, nodes, levels, n);
        while (mdd->children.size > start)
            copies[array_pop(&mdd->children)] = true;
    }
    copies[NODE_FALSE] = NODE_FALSE;
    copies[NODE_TRUE] = NODE_TRUE;
    for (uint32_t n = NODE_TRUE + 1; n < nodes->size; n++) {
        if (!copies[n])
            continue;
        copies[n] = add_node(mdd, levels[nodes->at[n].level].layer);
        list_children(mdd, nodes, levels, n);
        for (size_t i = array_last(&mdd->nodes).children; i < mdd->children.size; i++)
            mdd->children.at[i] = copies[mdd->children.at[i]];
    }
    mdd->roots.size = 0;
    array_each (root, &compiled->roots)
        array_push(mdd->pool, &mdd->roots, copies[*root]);
    part.root = mdd->roots.at[0];
    end_part(mdd, part);
    nodes_delete(compiled->nodes);
}

struct mdd *mdd_of_bdds(struct pool *pool, struct compiled *compiled, const struct domains *domains)
{
    struct mdd *mdd = mdd_new(pool, domains);
    add_bdds(mdd, compiled);
    return mdd;
}

/* `bits` has the bit that stands for each module and leaf. One gate over modules is a chain. */
static void add_plain_gate(struct mdd *mdd, const struct circuit *circuit, uint32_t gate,
                           const uint32_t *bits)
{
    enum gate_kind kind = circuit_kind(circuit, gate);
    struct set inputs = circuit_inputs(circuit, gate);
    struct mdd_part part = begin_part(mdd);
    budget_spend(pool_budget(mdd->pool), 2 * inputs.size);
    for (size_t i = 0; i < inputs.size; i++)
        array_push(mdd->pool, &mdd->layers, mdd->domains.bit_owners.at[bits[inputs.at[i]]]);
    part.root = kind == GATE_OR ? NODE_FALSE : NODE_TRUE;
    for (uint32_t i = (uint32_t)inputs.size; i--;) {
        uint32_t rest = part.root;
        part.root = add_node(mdd, part.first_layer + i);
        array_push(mdd->pool, &mdd->children,
                   kind == GATE_AND  ? rest
                   : kind == GATE_OR ? NODE_TRUE
                                     : NODE_FALSE);
        array_push(mdd->pool, &mdd->children, kind == GATE_AND ? NODE_FALSE : rest);
    }
    end_part(mdd, part);
}

static void add_module(struct mdd *mdd, struct pool *pool, const struct modules *modules,
                       uint32_t gate, const uint32_t *bits)
{
    struct compiled compiled = compile_module(pool, modules, gate, NULL);
    array_each (variable, &compiled.variables)
        *variable = bits[*variable];
    add_bdds(mdd, &compiled);
}

struct mdd *mdd_of_circuit(struct pool *pool, struct circuit *circuit,
                           const struct domains *domains)
{
    struct mdd *mdd = mdd_new(pool, domains);
    circuit = circuit_simplify(pool, circuit);
    bool has_wide = false;
    for (uint32_t variable = 0; variable < mdd->given; variable++)
        has_wide |= domains_size(domains, variable) > 2;
    struct modules modules = modules_find(circuit->pool, circuit, has_wide ? domains : NULL);
    uint32_t *bits = pool_make(circuit->pool, uint32_t, circuit->gates.size);
    for (size_t gate = 0; gate < circuit->gates.size; gate++)
        bits[gate] = circuit->gates.at[gate].item;
    array_each (gate, &modules.order) {
        if (circuit_kind(circuit, *gate) == GATE_LEAF)
            continue;
        if (modules_is_plain(&modules, *gate))
            add_plain_gate(mdd, circuit, *gate, bits);
        else
            add_module(mdd, pool, &modules, *gate, bits);
        bits[*gate] = domains_first_bit(&mdd->domains, domains_add(mdd->pool, &mdd->domains, 2));
    }
    add_module(mdd, pool, &modules, NO_GATE, bits);
    circuit_delete(circuit);
    return mdd;
}
