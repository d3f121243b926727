/* The minimum-degree order. Eliminating a variable replaces the scopes that hold it by their union,
 * and the variable whose union is smallest goes next. */
#include "core/diagram/eliminate.h"
#include "core/diagram/keys.h"

/* Past these, a variable is simply taken to be among the worst. */
enum { MOST_DEGREE = 255, MOST_SCOPES = 512 };

struct variable {
    numbers scopes; /* some may be gone */
    uint32_t live_scopes, degree;
    uint32_t turn, descendants; /* once it is eliminated */
    uint64_t seen_in;           /* the last union that took it */
    bool is_eliminated;
};

struct planner {
    struct pool *pool;
    struct variable *variables;
    struct family scopes;
    ARRAY(bool) is_gone;
    numbers makers; /* for each scope, the variable whose elimination made it, or NO_VAR */
    numbers by_degree[MOST_DEGREE + 1]; /* a variable counts only under its present degree */
    uint32_t lowest_degree;
    uint64_t unions;
    numbers neighbours;
    keys children; /* of the variable eliminated last: those whose unions it took up, by size */
};

static void add_scope(struct planner *planner, struct set scope, uint32_t maker)
{
    budget_spend(pool_budget(planner->pool), 2 + 2 * scope.size);
    for (size_t i = 0; i < scope.size; i++) {
        struct variable *variable = &planner->variables[scope.at[i]];
        array_push(planner->pool, &variable->scopes, (uint32_t)planner->makers.size);
        variable->live_scopes++;
    }
    family_add(planner->pool, &planner->scopes, scope);
    array_push(planner->pool, &planner->is_gone, false);
    array_push(planner->pool, &planner->makers, maker);
}

/* Also drops the scopes that are gone from the variable's list. */
static void find_neighbours(struct planner *planner, uint32_t var)
{
    numbers *own = &planner->variables[var].scopes;
    planner->variables[var].seen_in = ++planner->unions;
    planner->neighbours.size = 0;
    size_t kept = 0;
    for (size_t s = 0; s < own->size; s++) {
        if (planner->is_gone.at[own->at[s]])
            continue;
        struct set scope = family_at(&planner->scopes, own->at[kept++] = own->at[s]);
        budget_spend(pool_budget(planner->pool), 1 + scope.size / 4);
        for (size_t i = 0; i < scope.size; i++)
            if (planner->variables[scope.at[i]].seen_in != planner->unions) {
                planner->variables[scope.at[i]].seen_in = planner->unions;
                array_push(planner->pool, &planner->neighbours, scope.at[i]);
            }
    }
    own->size = kept;
}

static void queue(struct planner *planner, uint32_t var)
{
    uint32_t degree = MOST_DEGREE;
    if (planner->variables[var].live_scopes <= MOST_SCOPES) {
        find_neighbours(planner, var);
        if (planner->neighbours.size < degree)
            degree = (uint32_t)planner->neighbours.size;
    }
    planner->variables[var].degree = degree;
    array_push(planner->pool, &planner->by_degree[degree], var);
    if (degree < planner->lowest_degree)
        planner->lowest_degree = degree;
}

static uint32_t take_best(struct planner *planner)
{
    for (;;) {
        while (!planner->by_degree[planner->lowest_degree].size)
            planner->lowest_degree++;
        uint32_t var = array_pop(&planner->by_degree[planner->lowest_degree]);
        const struct variable *variable = &planner->variables[var];
        if (!variable->is_eliminated && variable->degree == planner->lowest_degree)
            return var;
    }
}

static void eliminate(struct planner *planner, uint32_t var, uint32_t turn)
{
    struct variable *variable = &planner->variables[var];
    variable->is_eliminated = true;
    variable->turn = turn;
    find_neighbours(planner, var);
    while (variable->scopes.size) {
        uint32_t s = array_pop(&variable->scopes);
        struct set scope = family_at(&planner->scopes, s);
        for (size_t i = 0; i < scope.size; i++)
            planner->variables[scope.at[i]].live_scopes--;
        planner->is_gone.at[s] = true;
        if (planner->makers.at[s] == NO_VAR)
            continue;
        const struct variable *child = &planner->variables[planner->makers.at[s]];
        variable->descendants += 1 + child->descendants;
        array_push(planner->pool, &planner->children, key_make(child->descendants, child->turn));
    }
    keys_sort(pool_budget(planner->pool), &planner->children);
    add_scope(planner, set_of(&planner->neighbours), var);
    struct set made = family_at(&planner->scopes, planner->makers.size - 1);
    for (size_t i = 0; i < made.size; i++)
        queue(planner, made.at[i]);
}

numbers plan_by_min_degree(struct pool *pool, const struct family *scopes, uint32_t vars)
{
    struct planner *planner = pool_make(pool, struct planner, 1);
    planner->pool = pool;
    planner->variables = pool_make(pool, struct variable, vars);
    for (size_t s = 0; s < family_size(scopes); s++)
        add_scope(planner, family_at(scopes, s), NO_VAR);
    for (uint32_t var = 0; var < vars; var++)
        queue(planner, var);
    /* The elimination tree is over turns, and any order with children first gives the same scopes.
     * The largest child goes first, so that few branches are ever half done. */
    struct family children = {0};
    uint32_t *var_at = pool_make(pool, uint32_t, vars);
    numbers latest_first = {0};
    for (uint32_t turn = 0; turn < vars; turn++) {
        var_at[turn] = take_best(planner);
        eliminate(planner, var_at[turn], turn);
        while (planner->children.size)
            array_push(pool, &children.items, key_number(array_pop(&planner->children)));
        array_push(pool, &children.ends, children.items.size);
        array_push(pool, &latest_first, vars - 1 - turn);
    }
    numbers order = depth_first_order(pool, &children, set_of(&latest_first));
    array_each (turn, &order)
        *turn = var_at[*turn];
    return order;
}
