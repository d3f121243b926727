#include "core/simplify/restrict.h"

#include "core/sets/renumbering.h"

static void copy_list(struct renumbering *names, struct family *to, struct set list)
{
    for (size_t i = 0; i < list.size; i++)
        array_push(names->pool, &to->items, renumber(names, list.at[i]));
    array_push(names->pool, &to->ends, to->items.size);
}

struct problem restrict_problem(struct pool *pool, const struct problem *problem,
                                const uint32_t *selectors, struct set members)
{
    struct renumbering names = renumbering_make(pool, problem->vars);
    lit *assumed = pool_make(pool, lit, members.size);
    for (size_t i = 0; i < members.size; i++)
        assumed[i] = renumber(&names, problem->assumed.at[members.at[i]]);
    struct problem part = {.kind = problem->kind, .assumed = {assumed, members.size}};
    for (size_t index = 0; index < family_size(&problem->clauses); index++) {
        struct set clause = family_at(&problem->clauses, index);
        size_t i = 0;
        while (i < clause.size && (selectors[lit_var(clause.at[i])] == NO_VAR ||
                                   names.successors[lit_var(clause.at[i])]))
            i++;
        if (i == clause.size)
            copy_list(&names, &part.clauses, clause);
        budget_spend(pool_budget(pool), 1 + i / 4);
    }
    for (size_t i = 0; i < family_size(&problem->scenarios); i++)
        copy_list(&names, &part.scenarios, family_at(&problem->scenarios, i));
    part.vars = (uint32_t)names.old.size;
    pool_free(pool, names.successors);
    array_free(pool, &names.old);
    return part;
}
