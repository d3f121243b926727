/* The forward and the backward pass over a diagram. Neither subtracts, so each chance keeps its
 * digits, however small it is beside the others. */
#include "core/diagram/mdd.h"

static void add_product(struct chance *sum, struct chance a, struct chance b)
{
    *sum = chance_plus(*sum, chance_times(a, b));
}

static void weigh_node(const struct mdd *mdd, const struct mdd_weights *weights, uint32_t n)
{
    struct mdd_node node = mdd->nodes.at[n];
    uint32_t variable = mdd->layers.at[node.layer], size = domains_size(&mdd->domains, variable);
    const struct chance *values = weights->values + domains_first(&mdd->domains, variable);
    struct odds odds = {0};
    for (uint32_t i = 0; i < size; i++) {
        const struct odds *child = &weights->nodes[mdd->children.at[node.children + i]];
        add_product(&odds.yes, values[i], child->yes);
        add_product(&odds.no, values[i], child->no);
    }
    weights->nodes[n] = odds;
    budget_spend(pool_budget(mdd->pool), size);
}

struct mdd_weights mdd_weigh(const struct mdd *mdd, const double *priors)
{
    struct mdd_weights weights = {
        pool_make(mdd->pool, struct chance, mdd->domains.value_owners.size + 2),
        pool_make(mdd->pool, struct odds, mdd->nodes.size)};
    uint32_t value = 0;
    for (; value < domains_first(&mdd->domains, mdd->given); value++)
        weights.values[value] = chance_of(priors[value]);
    weights.nodes[NODE_FALSE].no = weights.nodes[NODE_TRUE].yes = chance_of(1);
    array_each (part, &mdd->parts) {
        for (uint32_t n = part->first_node; n < part->end_node; n++)
            weigh_node(mdd, &weights, n);
        weights.values[value++] = weights.nodes[part->root].yes;
        weights.values[value++] = weights.nodes[part->root].no;
    }
    return weights;
}

struct backward {
    const struct mdd *mdd;
    const struct mdd_weights *weights;
    struct chance *given; /* for each value, the chance of the root given that value */
    struct chance *reach; /* for each node, the chance of coming to it */
    const struct mdd_part *part;
    struct odds outcome;    /* the chance of the root given that this part holds, and fails */
    struct chance *skipped; /* a segment tree over its layers: what passes them untested */
};

/* Notes that `flow` comes to `node` from just above `layer`. Returns the root's chance from there.
 */
static struct chance arrive(struct backward *pass, uint32_t layer, uint32_t node,
                            struct chance flow)
{
    const struct mdd_part *part = pass->part;
    struct odds odds = pass->weights->nodes[node];
    struct chance worth = chance_times(odds.yes, pass->outcome.yes);
    add_product(&worth, odds.no, pass->outcome.no);
    pass->reach[node] = chance_plus(pass->reach[node], flow);
    struct chance share = chance_times(flow, worth);
    size_t count = part->end_layer - part->first_layer, from = count + layer - part->first_layer,
           to = count + mdd_layer(pass->mdd, part, node) - part->first_layer;
    for (; from < to && share.fraction > 0; from = (from + 1) / 2, to /= 2) {
        if (from & 1)
            pass->skipped[from] = chance_plus(pass->skipped[from], share);
        if (to & 1)
            pass->skipped[to - 1] = chance_plus(pass->skipped[to - 1], share);
    }
    return worth;
}

static void share_out_skipped(struct backward *pass)
{
    const struct mdd *mdd = pass->mdd;
    size_t count = pass->part->end_layer - pass->part->first_layer;
    for (size_t i = 2; i < 2 * count; i++)
        pass->skipped[i] = chance_plus(pass->skipped[i], pass->skipped[i / 2]);
    for (size_t i = 0; i < count; i++) {
        uint32_t variable = mdd->layers.at[pass->part->first_layer + i];
        budget_spend(pool_budget(mdd->pool), domains_size(&mdd->domains, variable));
        for (uint32_t value = domains_first(&mdd->domains, variable);
             value < mdd->domains.value_ends.at[variable]; value++)
            pass->given[value] = chance_plus(pass->given[value], pass->skipped[count + i]);
    }
    memset(pass->skipped, 0, 2 * count * sizeof *pass->skipped);
}

static void pass_back(struct backward *pass, uint32_t root)
{
    const struct mdd *mdd = pass->mdd;
    arrive(pass, pass->part->first_layer, root, chance_of(1));
    for (uint32_t n = pass->part->end_node; n-- > pass->part->first_node;) {
        struct mdd_node node = mdd->nodes.at[n];
        struct chance reach = pass->reach[n];
        uint32_t variable = mdd->layers.at[node.layer];
        uint32_t first = domains_first(&mdd->domains, variable);
        uint32_t size = reach.fraction > 0 ? domains_size(&mdd->domains, variable) : 0;
        budget_spend(pool_budget(mdd->pool), 1 + 3 * size);
        for (uint32_t i = 0; i < size; i++)
            add_product(&pass->given[first + i], reach,
                        arrive(pass, node.layer + 1, mdd->children.at[node.children + i],
                               chance_times(reach, pass->weights->values[first + i])));
    }
    share_out_skipped(pass);
}

/* Each value's `no` is the sum of the `yes` of those before it and of those after it. */
static void sum_others(struct odds *values, uint32_t size)
{
    struct chance after = {0};
    for (uint32_t i = 1; i < size; i++)
        values[i].no = chance_plus(values[i - 1].no, values[i - 1].yes);
    for (uint32_t i = size; i--;) {
        values[i].no = chance_plus(values[i].no, after);
        after = chance_plus(after, values[i].yes);
    }
}

static struct odds *list_joint_chances(const struct backward *pass, struct chance total)
{
    const struct mdd *mdd = pass->mdd;
    bool *has_layer = pool_make(mdd->pool, bool, domains_count(&mdd->domains));
    array_each (variable, &mdd->layers)
        has_layer[*variable] = true;
    struct odds *joint =
        pool_make(mdd->pool, struct odds, domains_first(&mdd->domains, mdd->given));
    for (uint32_t variable = 0; variable < mdd->given; variable++) {
        uint32_t first = domains_first(&mdd->domains, variable);
        uint32_t size = domains_size(&mdd->domains, variable);
        budget_spend(pool_budget(mdd->pool), size);
        for (uint32_t value = first; value < first + size; value++)
            joint[value].yes = chance_times(pass->weights->values[value],
                                            has_layer[variable] ? pass->given[value] : total);
        sum_others(joint + first, size);
    }
    return joint;
}

struct odds *mdd_marginals(const struct mdd *mdd, const struct mdd_weights *weights, uint32_t root)
{
    struct pool *pool = pool_child(mdd->pool);
    struct backward pass = {
        .mdd = mdd,
        .weights = weights,
        .given = pool_make(pool, struct chance, mdd->domains.value_owners.size),
        .reach = pool_make(pool, struct chance, mdd->nodes.size),
        .part = &array_last(&mdd->parts),
        .outcome = {.yes = chance_of(1)},
        .skipped = pool_make(pool, struct chance, 2 * mdd->layers.size),
    };
    pass_back(&pass, root);
    for (uint32_t p = (uint32_t)mdd->parts.size - 1; p--;) {
        const struct chance *given = pass.given + domains_first(&mdd->domains, mdd->given + p);
        pass.part = &mdd->parts.at[p];
        pass.outcome = (struct odds){given[0], given[1]};
        pass_back(&pass, pass.part->root);
    }
    struct odds *joint = list_joint_chances(&pass, weights->nodes[root].yes);
    pool_delete(pool);
    return joint;
}
