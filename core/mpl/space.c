#include "core/mpl/space.h"

void space_start(struct space *space, const struct space_methods *methods, struct pool *pool,
                 uint32_t members, struct sat_statistics *statistics)
{
    *space = (struct space){.methods = methods,
                            .pool = pool,
                            .sat = sat_new(pool, members),
                            .statistics = statistics,
                            .members = members};
    sat_report_to(space->sat, statistics);
}

static void add_clause(struct space *space, struct set members, bool is_negated)
{
    array_reserve(space->pool, &space->clause, members.size);
    for (size_t i = 0; i < members.size; i++)
        space->clause.at[i] = lit_make(members.at[i], is_negated);
    sat_add(space->sat, (struct set){space->clause.at, members.size});
}

void space_demand_one_of(struct space *space, struct set members)
{
    add_clause(space, members, false);
}

void space_forbid(struct space *space, struct set members)
{
    add_clause(space, members, true);
}

void space_shrink(struct space *space, numbers *set)
{
    if (space->methods->shrink) {
        space->methods->shrink(space, set);
        return;
    }
    for (size_t i = set->size; i--;) {
        budget_spend(pool_budget(space->pool), 1 + set->size / 8);
        uint32_t member = set->at[i];
        set->at[i] = array_last(set);
        if (space->methods->qualifies(space, (struct set){set->at, set->size - 1}))
            set->size--;
        else
            array_last(set) = member;
    }
}
