/* Counting the ways in which a diagram holds. They are written as a factored family whose members
 * are values, with every value of a variable in place of a layer that an edge skips. */
#include "core/diagram/factored.h"
#include "core/diagram/mdd.h"

struct counter {
    const struct mdd *mdd;
    struct factored family;
    uint32_t *values;   /* for each value, a term for the ways to have it */
    uint32_t *ways[2];  /* for each node, the terms for its holding and its failing */
    uint32_t *anything; /* a segment tree over the layers of the part at hand */
    const struct mdd_part *part;
};

static uint32_t any_value(struct counter *counter, uint32_t variable)
{
    const struct domains *domains = &counter->mdd->domains;
    uint32_t term = TERM_NONE;
    for (uint32_t value = domains_first(domains, variable);
         value < domains->value_ends.at[variable]; value++)
        term = factored_union(&counter->family, term, counter->values[value]);
    return term;
}

/* The ways from just above `layer`, through `node`. */
static uint32_t ways_through(struct counter *counter, uint32_t layer, uint32_t node, bool fails)
{
    const struct mdd_part *part = counter->part;
    uint32_t term = counter->ways[fails][node];
    size_t count = part->end_layer - part->first_layer, from = count + layer - part->first_layer,
           to = count + mdd_layer(counter->mdd, part, node) - part->first_layer;
    for (; from < to; from = (from + 1) / 2, to /= 2) {
        if (from & 1)
            term = factored_product(&counter->family, term, counter->anything[from]);
        if (to & 1)
            term = factored_product(&counter->family, term, counter->anything[to - 1]);
    }
    return term;
}

static void add_node(struct counter *counter, uint32_t n, bool fails)
{
    const struct mdd *mdd = counter->mdd;
    struct mdd_node node = mdd->nodes.at[n];
    uint32_t variable = mdd->layers.at[node.layer], *term = &counter->ways[fails][n];
    const uint32_t *values = counter->values + domains_first(&mdd->domains, variable);
    for (uint32_t i = 0; i < domains_size(&mdd->domains, variable); i++) {
        uint32_t child = mdd->children.at[node.children + i];
        uint32_t below = ways_through(counter, node.layer + 1, child, fails);
        *term = factored_union(&counter->family, *term,
                               factored_product(&counter->family, values[i], below));
    }
}

static void add_part(struct counter *counter, const struct mdd_part *part, bool is_top)
{
    size_t count = part->end_layer - part->first_layer;
    uint32_t *tree = counter->anything;
    counter->part = part;
    for (size_t i = 0; i < count; i++)
        tree[count + i] = any_value(counter, counter->mdd->layers.at[part->first_layer + i]);
    for (size_t i = count; i-- > 1;)
        tree[i] = factored_product(&counter->family, tree[2 * i], tree[2 * i + 1]);
    for (uint32_t n = part->first_node; n < part->end_node; n++) {
        budget_spend(counter->family.budget, 2);
        add_node(counter, n, false);
        if (!is_top)
            add_node(counter, n, true);
    }
}

static uint32_t times_untested(struct counter *counter, uint32_t term)
{
    const struct mdd *mdd = counter->mdd;
    bool *has_layer = pool_make(mdd->pool, bool, domains_count(&mdd->domains));
    array_each (variable, &mdd->layers)
        has_layer[*variable] = true;
    numbers factors = {0};
    array_push(mdd->pool, &factors, term);
    for (uint32_t variable = 0; variable < mdd->given; variable++)
        if (!has_layer[variable])
            array_push(mdd->pool, &factors, any_value(counter, variable));
    return factored_join(&counter->family, TERM_PRODUCT, &factors);
}

struct count mdd_count(const struct mdd *mdd, const double *priors, uint32_t root)
{
    struct pool *pool = mdd->pool;
    uint32_t given = domains_first(&mdd->domains, mdd->given), value = 0;
    struct counter counter = {
        .mdd = mdd,
        .family = factored_make(pool, given),
        .values = pool_make(pool, uint32_t, mdd->domains.value_owners.size),
        .ways = {pool_make(pool, uint32_t, mdd->nodes.size),
                 pool_make(pool, uint32_t, mdd->nodes.size)},
        .anything = pool_make(pool, uint32_t, 2 * mdd->layers.size),
    };
    for (; value < given; value++)
        counter.values[value] =
            priors[value] > 0 ? factored_member(&counter.family, value) : TERM_NONE;
    counter.ways[false][NODE_TRUE] = counter.ways[true][NODE_FALSE] = TERM_EMPTY_SET;
    const struct mdd_part *part = mdd->parts.at;
    for (; part != &array_last(&mdd->parts); part++) {
        add_part(&counter, part, false);
        counter.values[value++] = ways_through(&counter, part->first_layer, part->root, false);
        counter.values[value++] = ways_through(&counter, part->first_layer, part->root, true);
    }
    add_part(&counter, part, true);
    factored_keep(&counter.family,
                  times_untested(&counter, ways_through(&counter, part->first_layer, root, false)));
    return factored_count(&counter.family);
}
