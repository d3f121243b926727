/* Events over independent variables, as multi-valued decision diagrams: what the BDDs of nested
 * modules become when they are put together. Each module is a part with a diagram of its own, and
 * is a variable with the values true and false in the one part around it. */
#ifndef CORE_DIAGRAM_MDD_H
#define CORE_DIAGRAM_MDD_H

#include "core/diagram/chance.h"
#include "core/diagram/compile.h"
#include "core/sets/count.h"
#include "core/sets/sink.h"

struct mdd_node {
    uint32_t layer;
    uint32_t children; /* where they start, with one for each value of the layer's variable */
};

struct mdd_part {
    uint32_t first_layer, end_layer, first_node, end_node;
    uint32_t root; /* but for the top part */
};

struct mdd {
    struct pool *pool;            /* holds all of it */
    struct domains domains;       /* the given variables, and then one for each part but the top */
    uint32_t given;               /* how many those are */
    numbers layers;               /* the variable of each; no variable has two */
    ARRAY(struct mdd_node) nodes; /* NODE_FALSE, NODE_TRUE, and then each after its children */
    numbers children;
    ARRAY(struct mdd_part) parts; /* each after those within it, so the top is last */
    numbers roots;                /* nodes of the top part */
};

/* The roots of `circuit`, whose leaves are bits of `domains`. The circuit is a child of `pool`, and
 * is used up. The result is in a new child of `pool`. */
struct mdd *mdd_of_circuit(struct pool *pool, struct circuit *circuit,
                           const struct domains *domains);

/* Likewise the roots of `compiled`, whose variables are bits, or NO_VAR at a level with no node.
 * The bits of one variable have adjacent levels. Its store is deleted. */
struct mdd *mdd_of_bdds(struct pool *pool, struct compiled *compiled,
                        const struct domains *domains);

/* The layer of a node of `part`. The constants lie below its last. */
static inline uint32_t mdd_layer(const struct mdd *mdd, const struct mdd_part *part, uint32_t node)
{
    return node <= NODE_TRUE ? part->end_layer : mdd->nodes.at[node].layer;
}

/* Both are kept, since 1 less a chance near 1 has no digits left. */
struct odds {
    struct chance yes, no;
};

/* What the forward pass found. It lives in the diagram's pool. */
struct mdd_weights {
    struct chance *values;
    struct odds *nodes;
};

/* `priors` has one for each value of the given variables, and each variable's sum to 1. */
struct mdd_weights mdd_weigh(const struct mdd *mdd, const double *priors);

/* The backward pass. For each given value: the chance that the node `root` of the top part holds
 * with that value (`yes`), and with any other of its variable (`no`). In the diagram's pool. */
struct odds *mdd_marginals(const struct mdd *mdd, const struct mdd_weights *weights, uint32_t root);

/* In how many ways `root` holds, by values whose prior is above 0. In the diagram's pool. */
struct count mdd_count(const struct mdd *mdd, const double *priors, uint32_t root);

/* Gives `sink` each way in which `root` holds, as a value of each given variable, by rising sum of
 * `costs`. A value of infinite cost is never taken. */
void mdd_list_in_order(const struct mdd *mdd, const amount *costs, uint32_t root,
                       struct sink *sink);

#endif
