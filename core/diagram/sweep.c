/* The sweep order. A variable joins the front when it is met, and is eliminated once all of its
 * neighbours have been. The next one met is a neighbour of the variable that is nearest to that. */
#include "core/diagram/eliminate.h"
#include "core/sets/transpose.h"

/* In a longer scope a variable counts only its nearest fellows, so the graph stays linear. */
enum { REACH = 16 };

struct sweep {
    struct pool *pool;
    struct family neighbours;
    bool *is_met;    /* in the front, or eliminated */
    uint32_t *unmet; /* for each variable, how many of its neighbours are not */
    numbers front;   /* the oldest first */
    numbers order;
};

static struct family find_neighbours(struct pool *pool, const struct family *scopes, uint32_t vars)
{
    struct family near = {0}, neighbours = {0};
    for (size_t s = 0; s < family_size(scopes); s++) {
        struct set scope = family_at(scopes, s);
        for (size_t start = 0; start + 1 < scope.size; start += REACH - 1) {
            size_t rest = scope.size - start;
            family_add(pool, &near, (struct set){scope.at + start, rest < REACH ? rest : REACH});
        }
    }
    struct family near_of = family_transpose(pool, &near, vars);
    uint32_t *seen_by = pool_make(pool, uint32_t, vars);
    for (uint32_t var = 0; var < vars; var++) {
        struct set own = family_at(&near_of, var);
        seen_by[var] = var + 1;
        for (size_t s = 0; s < own.size; s++) {
            struct set scope = family_at(&near, own.at[s]);
            budget_spend(pool_budget(pool), 1 + scope.size / 2);
            for (size_t i = 0; i < scope.size; i++)
                if (seen_by[scope.at[i]] != var + 1) {
                    seen_by[scope.at[i]] = var + 1;
                    array_push(pool, &neighbours.items, scope.at[i]);
                }
        }
        array_push(pool, &neighbours.ends, neighbours.items.size);
    }
    return neighbours;
}

/* A variable as far as any from `var`: a sweep from the rim has only one front. */
static uint32_t far_end(struct sweep *sweep, uint32_t var)
{
    numbers *queue = &sweep->front;
    array_push(sweep->pool, queue, var);
    sweep->is_met[var] = true;
    for (size_t next = 0; next < queue->size; next++) {
        struct set around = family_at(&sweep->neighbours, var = queue->at[next]);
        budget_spend(pool_budget(sweep->pool), 1 + around.size / 2);
        for (size_t i = 0; i < around.size; i++)
            if (!sweep->is_met[around.at[i]]) {
                sweep->is_met[around.at[i]] = true;
                array_push(sweep->pool, queue, around.at[i]);
            }
    }
    while (queue->size)
        sweep->is_met[array_pop(queue)] = false;
    return var;
}

static void meet(struct sweep *sweep, uint32_t var)
{
    sweep->is_met[var] = true;
    array_push(sweep->pool, &sweep->front, var);
    struct set around = family_at(&sweep->neighbours, var);
    for (size_t i = 0; i < around.size; i++)
        sweep->unmet[around.at[i]]--;
}

/* The place of the one with the fewest unmet neighbours, among those that are met or are not. */
static size_t least_unmet(struct sweep *sweep, struct set vars, bool are_met)
{
    size_t best = vars.size;
    budget_spend(pool_budget(sweep->pool), 1 + vars.size / 4);
    for (size_t i = 0; i < vars.size; i++)
        if (sweep->is_met[vars.at[i]] == are_met &&
            (best == vars.size || sweep->unmet[vars.at[i]] < sweep->unmet[vars.at[best]]))
            best = i;
    return best;
}

static void advance(struct sweep *sweep)
{
    size_t best = least_unmet(sweep, set_of(&sweep->front), true);
    uint32_t *front = sweep->front.at, var = front[best];
    if (sweep->unmet[var]) {
        struct set around = family_at(&sweep->neighbours, var);
        meet(sweep, around.at[least_unmet(sweep, around, false)]);
        return;
    }
    memmove(front + best, front + best + 1, (--sweep->front.size - best) * sizeof *front);
    array_push(sweep->pool, &sweep->order, var);
}

numbers plan_by_sweep(struct pool *pool, const struct family *scopes, uint32_t vars)
{
    struct sweep sweep = {
        .pool = pool,
        .neighbours = find_neighbours(pool, scopes, vars),
        .is_met = pool_make(pool, bool, vars),
        .unmet = pool_make(pool, uint32_t, vars),
    };
    for (uint32_t var = 0; var < vars; var++)
        sweep.unmet[var] = (uint32_t)family_at(&sweep.neighbours, var).size;
    for (uint32_t var = 0; var < vars; var++) {
        if (!sweep.is_met[var])
            meet(&sweep, far_end(&sweep, var));
        while (sweep.front.size)
            advance(&sweep);
    }
    return sweep.order;
}
