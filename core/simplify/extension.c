#include "core/simplify/extension.h"

void extension_push(struct extension *extension, struct set clause, lit witness)
{
    family_add(extension->pool, &extension->clauses, clause);
    lit *lits = extension->clauses.items.at + extension->clauses.items.size - clause.size;
    size_t place = 0;
    while (lits[place] != witness)
        place++;
    lits[place] = lits[0];
    lits[0] = witness;
}

void extension_apply(const struct extension *extension, bool *model)
{
    for (size_t index = family_size(&extension->clauses); index--;) {
        struct set clause = family_at(&extension->clauses, index);
        size_t i = 0;
        while (i < clause.size && model[lit_var(clause.at[i])] != lit_is_negated(clause.at[i]))
            i++;
        if (i == clause.size)
            model[lit_var(clause.at[0])] = lit_is_negated(clause.at[0]);
        budget_spend(pool_budget(extension->pool), 1 + i / 4);
    }
}
