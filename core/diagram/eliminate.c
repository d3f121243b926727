/* The problems' variables lie on top, in the order of their elimination, so eliminating one is the
 * OR of a root's two halves. The members lie below, the last to enter on top, so that each is added
 * above the finished part and never copies it. */
#include "core/diagram/eliminate.h"

#include "core/diagram/keys.h"

struct eliminator {
    struct nodes *nodes;
    uint32_t vars;
    uint32_t *var_levels, *member_levels;
    /* For each variable's level, the AND of all that has it on top; then the same for all that has
     * only members; then the finished roots. */
    numbers buckets;
    keys sorted;
};

static uint32_t apply(struct eliminator *eliminator, enum operation operation, uint32_t a,
                      uint32_t b)
{
    return nodes_apply(eliminator->nodes, operation, a, b);
}

static void put_in_bucket(struct eliminator *eliminator, uint32_t bdd)
{
    uint32_t level = eliminator->nodes->at[bdd].level;
    uint32_t *bucket = &eliminator->buckets.at[level < eliminator->vars ? level : eliminator->vars];
    *bucket = apply(eliminator, BDD_AND, *bucket, bdd);
    if (nodes_want_collecting(eliminator->nodes))
        nodes_collect(eliminator->nodes, eliminator->buckets.at, eliminator->buckets.size);
}

/* Adds "`clause` or `otherwise`", where the latter is over members. */
static void add_clause(struct eliminator *eliminator, struct set clause, uint32_t otherwise)
{
    struct nodes *nodes = eliminator->nodes;
    keys *sorted = &eliminator->sorted;
    for (size_t i = 0; i < clause.size; i++)
        array_push(nodes->pool, sorted,
                   key_make(eliminator->var_levels[lit_var(clause.at[i])], clause.at[i]));
    keys_sort(nodes->budget, sorted);
    while (sorted->size) {
        uint64_t key = array_pop(sorted);
        bool negated = lit_is_negated(key_number(key));
        uint32_t literal = bdd_node(nodes, key_rank(key), negated, !negated);
        otherwise = apply(eliminator, BDD_OR, literal, otherwise);
    }
    put_in_bucket(eliminator, otherwise);
}

static uint32_t conflict_of(struct eliminator *eliminator, const struct problem *problem)
{
    struct nodes *nodes = eliminator->nodes;
    uint32_t *buckets = eliminator->buckets.at;
    for (uint32_t level = 0; level <= eliminator->vars; level++)
        buckets[level] = NODE_TRUE;
    for (size_t i = 0; i < problem->facts.size; i++)
        add_clause(eliminator, (struct set){&problem->facts.at[i], 1}, NODE_FALSE);
    for (size_t c = 0; c < family_size(&problem->clauses); c++)
        add_clause(eliminator, family_at(&problem->clauses, c), NODE_FALSE);
    for (size_t m = 0; m < problem->assumed.size; m++)
        add_clause(eliminator, (struct set){&problem->assumed.at[m], 1},
                   bdd_node(nodes, eliminator->member_levels[m], NODE_TRUE, NODE_FALSE));
    for (uint32_t level = 0; level < eliminator->vars; level++) {
        uint32_t bdd = buckets[level];
        buckets[level] = NODE_TRUE;
        if (nodes->at[bdd].level == level)
            bdd = apply(eliminator, BDD_OR, nodes->at[bdd].low, nodes->at[bdd].high);
        put_in_bucket(eliminator, bdd);
    }
    return apply(eliminator, BDD_AND_NOT, NODE_TRUE, buckets[eliminator->vars]);
}

static void order_variables(struct eliminator *eliminator, const struct problem *problems,
                            size_t count, elimination_plan *plan)
{
    struct pool *pool = pool_child(eliminator->nodes->pool);
    struct family scopes = {0};
    numbers scope = {0};
    for (const struct problem *problem = problems; problem < problems + count; problem++)
        for (size_t c = 0; c < family_size(&problem->clauses); c++) {
            struct set clause = family_at(&problem->clauses, c);
            budget_spend(eliminator->nodes->budget, 1 + clause.size);
            scope.size = 0;
            for (size_t i = 0; i < clause.size; i++)
                array_push(pool, &scope, lit_var(clause.at[i]));
            numbers_make_set(&scope);
            family_add(pool, &scopes, set_of(&scope));
        }
    numbers order = plan(pool, &scopes, eliminator->vars);
    for (uint32_t level = 0; level < order.size; level++)
        eliminator->var_levels[order.at[level]] = level;
    pool_delete(pool);
}

/* Returns the member at each level. */
static numbers order_members(struct eliminator *eliminator, struct set assumed)
{
    struct pool *pool = eliminator->nodes->pool;
    keys *sorted = &eliminator->sorted;
    for (uint32_t m = 0; m < assumed.size; m++)
        array_push(pool, sorted, key_make(eliminator->var_levels[lit_var(assumed.at[m])], m));
    keys_sort(eliminator->nodes->budget, sorted);
    numbers members = {0};
    while (members.size < eliminator->vars)
        array_push(pool, &members, NO_VAR);
    while (sorted->size) {
        uint32_t member = key_number(array_pop(sorted));
        eliminator->member_levels[member] = (uint32_t)members.size;
        array_push(pool, &members, member);
    }
    return members;
}

struct compiled eliminate_variables(struct pool *pool, const struct problem *problems, size_t count,
                                    elimination_plan *plan)
{
    struct nodes *nodes = nodes_new(pool);
    size_t first_root = (size_t)problems->vars + 1, buckets = first_root + count;
    struct eliminator eliminator = {
        .nodes = nodes,
        .vars = problems->vars,
        .var_levels = pool_make(nodes->pool, uint32_t, problems->vars),
        .member_levels = pool_make(nodes->pool, uint32_t, problems->assumed.size),
        .buckets = {pool_make(nodes->pool, uint32_t, buckets), buckets, buckets},
    };
    order_variables(&eliminator, problems, count, plan);
    struct compiled compiled = {nodes, .variables = order_members(&eliminator, problems->assumed)};
    for (size_t p = 0; p < count; p++)
        eliminator.buckets.at[first_root + p] = conflict_of(&eliminator, &problems[p]);
    array_append(nodes->pool, &compiled.roots, eliminator.buckets.at + first_root, count);
    nodes_collect(nodes, compiled.roots.at, count);
    return compiled;
}
