#include "core/mpl/support.h"

#include "core/sets/transpose.h"

void support_demand(struct support *support, struct space *space, uint32_t member)
{
    if (!family_size(&support->occurrences))
        support->occurrences =
            family_transpose(space->pool, &support->clauses, 2 * (size_t)sat_vars(space->sat));
    struct set needing = family_at(&support->occurrences, space_present(member));
    numbers some_needs_it = {0};
    array_push(space->pool, &some_needs_it, space_absent(member));
    for (size_t i = 0; i < needing.size; i++) {
        lit needs_it = lit_make(sat_add_vars(space->sat, 1), false);
        struct set clause = family_at(&support->clauses, needing.at[i]);
        for (size_t j = 0; j < clause.size; j++)
            if (clause.at[j] != space_present(member))
                sat_add_lits(space->sat, lit_not(needs_it), lit_not(clause.at[j]));
        array_push(space->pool, &some_needs_it, needs_it);
        budget_spend(pool_budget(space->pool), 4 * clause.size);
    }
    sat_add(space->sat, set_of(&some_needs_it));
    array_free(space->pool, &some_needs_it);
}
