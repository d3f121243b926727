#include "core/diagram/buckets.h"

#include "core/util/lit.h"

struct buckets buckets_make(struct pool *pool, const struct family *scopes, uint32_t vars,
                            elimination_plan *plan)
{
    struct nodes *nodes = nodes_new(pool);
    struct buckets buckets = {nodes, vars, .levels = pool_make(nodes->pool, uint32_t, vars)};
    struct pool *scratch = pool_child(nodes->pool);
    numbers order = plan(scratch, scopes, vars);
    for (uint32_t level = 0; level < order.size; level++)
        buckets.levels[order.at[level]] = level;
    pool_delete(scratch);
    while (buckets.bdds.size <= vars)
        array_push(nodes->pool, &buckets.bdds, NODE_TRUE);
    return buckets;
}

static void put(struct buckets *buckets, uint32_t bdd, uint32_t turn)
{
    uint32_t level = buckets->nodes->at[bdd].level;
    uint32_t *bucket = &buckets->bdds.at[level < buckets->vars ? level : turn];
    *bucket = nodes_apply(buckets->nodes, BDD_AND, *bucket, bdd);
    if (nodes_want_collecting(buckets->nodes))
        nodes_collect(buckets->nodes, buckets->bdds.at, buckets->bdds.size);
}

void buckets_add(struct buckets *buckets, struct set clause, uint32_t otherwise, uint32_t turn)
{
    struct nodes *nodes = buckets->nodes;
    keys *sorted = &buckets->sorted;
    for (size_t i = 0; i < clause.size; i++)
        array_push(nodes->pool, sorted,
                   key_make(buckets->levels[lit_var(clause.at[i])], clause.at[i]));
    keys_sort(nodes->budget, sorted);
    while (sorted->size) {
        uint64_t key = array_pop(sorted);
        bool negated = lit_is_negated(key_number(key));
        uint32_t literal = bdd_node(nodes, key_rank(key), negated, !negated);
        otherwise = nodes_apply(nodes, BDD_OR, literal, otherwise);
    }
    put(buckets, otherwise, turn);
}

void buckets_eliminate(struct buckets *buckets)
{
    struct nodes *nodes = buckets->nodes;
    for (uint32_t level = 0; level < buckets->vars; level++) {
        uint32_t bdd = buckets->bdds.at[level];
        buckets->bdds.at[level] = NODE_TRUE;
        if (nodes->at[bdd].level == level)
            bdd = nodes_apply(nodes, BDD_OR, nodes->at[bdd].low, nodes->at[bdd].high);
        put(buckets, bdd, buckets->vars);
    }
    uint32_t result = buckets->bdds.at[buckets->vars];
    buckets->bdds.at[buckets->vars] = NODE_TRUE;
    array_push(nodes->pool, &buckets->bdds, result);
}
