/* The ways for a diagram to hold, as a factored family of values, which can be listed in order. */
#include "core/diagram/factored.h"
#include "core/diagram/mdd.h"

struct lister {
    const struct mdd *mdd;
    struct factored family;
    uint32_t *values; /* for each value, the term for taking it */
    uint32_t *nodes;  /* for each node, the terms for its failing and for its holding */
    uint32_t *spans;  /* a segment tree over the layers: the terms for any values there */
};

static uint32_t any_value(struct lister *lister, uint32_t variable)
{
    const struct domains *domains = &lister->mdd->domains;
    uint32_t term = TERM_NONE;
    for (uint32_t value = domains_first(domains, variable);
         value < domains->value_ends.at[variable]; value++)
        term = factored_union(&lister->family, term, lister->values[value]);
    return term;
}

static void make_spans(struct lister *lister, const struct mdd_part *part)
{
    size_t count = part->end_layer - part->first_layer;
    for (size_t i = 0; i < count; i++)
        lister->spans[count + i] = any_value(lister, lister->mdd->layers.at[part->first_layer + i]);
    for (size_t i = count; i-- > 1;)
        lister->spans[i] =
            factored_product(&lister->family, lister->spans[2 * i], lister->spans[2 * i + 1]);
}

/* The term for coming to `node` from just above `layer`, and for its then having this outcome. */
static uint32_t arrive(struct lister *lister, const struct mdd_part *part, uint32_t layer,
                       uint32_t node, bool holds)
{
    uint32_t term = lister->nodes[2 * (size_t)node + holds];
    size_t count = part->end_layer - part->first_layer, from = count + layer - part->first_layer,
           to = count + mdd_layer(lister->mdd, part, node) - part->first_layer;
    for (; from < to; from = (from + 1) / 2, to /= 2) {
        if (from & 1)
            term = factored_product(&lister->family, lister->spans[from], term);
        if (to & 1)
            term = factored_product(&lister->family, lister->spans[to - 1], term);
    }
    return term;
}

static void add_nodes(struct lister *lister, const struct mdd_part *part, bool holds)
{
    const struct mdd *mdd = lister->mdd;
    for (uint32_t n = part->first_node; n < part->end_node; n++) {
        struct mdd_node node = mdd->nodes.at[n];
        uint32_t variable = mdd->layers.at[node.layer], term = TERM_NONE;
        const uint32_t *values = lister->values + domains_first(&mdd->domains, variable);
        for (uint32_t i = 0; i < domains_size(&mdd->domains, variable); i++) {
            uint32_t rest =
                arrive(lister, part, node.layer + 1, mdd->children.at[node.children + i], holds);
            term = factored_union(&lister->family, term,
                                  factored_product(&lister->family, values[i], rest));
        }
        lister->nodes[2 * (size_t)n + holds] = term;
    }
}

static uint32_t with_untested(struct lister *lister, uint32_t term)
{
    const struct mdd *mdd = lister->mdd;
    bool *has_layer = pool_make(lister->family.pool, bool, domains_count(&mdd->domains));
    array_each (variable, &mdd->layers)
        has_layer[*variable] = true;
    for (uint32_t variable = 0; variable < domains_count(&mdd->domains); variable++)
        if (!has_layer[variable])
            term = factored_product(&lister->family, any_value(lister, variable), term);
    return term;
}

void mdd_list_in_order(const struct mdd *mdd, const amount *costs, uint32_t root, struct sink *sink)
{
    struct pool *pool = pool_child(mdd->pool);
    uint32_t value = 0, given = domains_first(&mdd->domains, mdd->given);
    struct lister lister = {mdd, factored_make(pool, given),
                            pool_make(pool, uint32_t, mdd->domains.value_owners.size),
                            pool_make(pool, uint32_t, 2 * mdd->nodes.size),
                            pool_make(pool, uint32_t, 2 * mdd->layers.size)};
    for (; value < given; value++)
        lister.values[value] =
            isinf(costs[value]) ? TERM_NONE : factored_member(&lister.family, value);
    lister.nodes[2 * (size_t)NODE_FALSE] = lister.nodes[2 * NODE_TRUE + 1] = TERM_EMPTY_SET;
    const struct mdd_part *part = mdd->parts.at;
    for (;; part++) {
        make_spans(&lister, part);
        add_nodes(&lister, part, true);
        if (part == &array_last(&mdd->parts))
            break;
        add_nodes(&lister, part, false);
        lister.values[value++] = arrive(&lister, part, part->first_layer, part->root, true);
        lister.values[value++] = arrive(&lister, part, part->first_layer, part->root, false);
    }
    factored_keep(&lister.family,
                  with_untested(&lister, arrive(&lister, part, part->first_layer, root, true)));
    factored_list_in_order(&lister.family, lister.family.root, costs, sink);
    pool_delete(pool);
}
