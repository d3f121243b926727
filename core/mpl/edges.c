/* The space of hitting sets of a family that is known in full. */
#include "core/mpl/support.h"

struct edges {
    struct space space;
    const struct family *family;
    struct support support;
    bool *marks; /* by member */
};

static bool qualifies(struct space *space, struct set set)
{
    struct edges *edges = (struct edges *)space;
    const struct family *clauses = &edges->support.clauses;
    for (size_t i = 0; i < set.size; i++)
        edges->marks[set.at[i]] = true;
    bool is_met = true;
    for (size_t i = 0; is_met && i < family_size(clauses); i++) {
        struct set edge = family_at(clauses, i);
        is_met = false;
        for (size_t j = 0; !is_met && j < edge.size; j++)
            is_met = edges->marks[lit_var(edge.at[j])];
    }
    for (size_t i = 0; i < set.size; i++)
        edges->marks[set.at[i]] = false;
    budget_spend(pool_budget(space->pool), 1 + clauses->items.size / 4);
    return is_met;
}

static void demand_need_for(struct space *space, uint32_t member)
{
    support_demand(&((struct edges *)space)->support, space, member);
}

static struct space *again(const struct space *space)
{
    const struct edges *edges = (const struct edges *)space;
    return space_of_hitting_sets(space->pool, edges->family, space->members, space->statistics);
}

static const struct space_methods methods = {
    .again = again, .qualifies = qualifies, .demand_need_for = demand_need_for};

struct space *space_of_hitting_sets(struct pool *pool, const struct family *family,
                                    uint32_t members, struct sat_statistics *statistics)
{
    struct edges *edges = pool_make(pool, struct edges, 1);
    space_start(&edges->space, &methods, pool, members, statistics);
    edges->family = family;
    edges->marks = pool_make(pool, bool, members);
    struct family *clauses = &edges->support.clauses;
    clauses->ends = family->ends;
    array_append(pool, &clauses->items, family->items.at, family->items.size);
    array_each (item, &clauses->items)
        *item = space_present(*item);
    sat_add_all(edges->space.sat, clauses);
    return &edges->space;
}
