#include "core/diagram/eliminate.h"

static struct family list_scopes(struct pool *pool, const struct problem *problems, size_t count)
{
    struct family scopes = {0};
    numbers scope = {0};
    for (const struct problem *problem = problems; problem < problems + count; problem++)
        for (size_t c = 0; c < family_size(&problem->clauses); c++) {
            struct set clause = family_at(&problem->clauses, c);
            budget_spend(pool_budget(pool), 1 + clause.size);
            scope.size = 0;
            for (size_t i = 0; i < clause.size; i++)
                array_push(pool, &scope, lit_var(clause.at[i]));
            numbers_make_set(&scope);
            family_add(pool, &scopes, set_of(&scope));
        }
    return scopes;
}

/* Returns the member at each level. */
static numbers order_members(struct buckets *buckets, struct set assumed, uint32_t *member_levels)
{
    struct pool *pool = buckets->nodes->pool;
    keys sorted = {0};
    for (uint32_t m = 0; m < assumed.size; m++)
        array_push(pool, &sorted, key_make(buckets->levels[lit_var(assumed.at[m])], m));
    keys_sort(buckets->nodes->budget, &sorted);
    numbers members = {0};
    while (members.size < buckets->vars)
        array_push(pool, &members, NO_VAR);
    while (sorted.size) {
        uint32_t member = key_number(array_pop(&sorted));
        member_levels[member] = (uint32_t)members.size;
        array_push(pool, &members, member);
    }
    return members;
}

static void add_problem(struct buckets *buckets, const struct problem *problem,
                        const uint32_t *member_levels)
{
    for (size_t i = 0; i < problem->facts.size; i++)
        buckets_add(buckets, (struct set){&problem->facts.at[i], 1}, NODE_FALSE, buckets->vars);
    for (size_t c = 0; c < family_size(&problem->clauses); c++)
        buckets_add(buckets, family_at(&problem->clauses, c), NODE_FALSE, buckets->vars);
    for (size_t m = 0; m < problem->assumed.size; m++)
        buckets_add(buckets, (struct set){&problem->assumed.at[m], 1},
                    bdd_node(buckets->nodes, member_levels[m], NODE_TRUE, NODE_FALSE),
                    buckets->vars);
}

struct compiled eliminate_variables(struct pool *pool, const struct problem *problems, size_t count,
                                    elimination_plan *plan)
{
    struct pool *scratch = pool_child(pool);
    struct family scopes = list_scopes(scratch, problems, count);
    struct buckets buckets = buckets_make(pool, &scopes, problems->vars, plan);
    pool_delete(scratch);
    struct nodes *nodes = buckets.nodes;
    uint32_t *member_levels = pool_make(nodes->pool, uint32_t, problems->assumed.size);
    struct compiled compiled = {
        nodes, .variables = order_members(&buckets, problems->assumed, member_levels)};
    for (size_t p = 0; p < count; p++) {
        add_problem(&buckets, &problems[p], member_levels);
        buckets_eliminate(&buckets);
    }
    for (size_t p = 0; p < count; p++)
        array_push(nodes->pool, &compiled.roots,
                   nodes_apply(nodes, BDD_AND_NOT, NODE_TRUE, buckets_results(&buckets)[p]));
    nodes_collect(nodes, compiled.roots.at, count);
    return compiled;
}
