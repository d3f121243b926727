/* Compact numbers for the variables of some of a problem's clauses. */
#ifndef CORE_SETS_RENUMBERING_H
#define CORE_SETS_RENUMBERING_H

#include "core/sets/family.h"
#include "core/util/lit.h"

struct renumbering {
    struct pool *pool;
    uint32_t *successors; /* for each old variable, its new number plus one, or 0 */
    numbers old;          /* for each new variable, its old number */
};

static inline struct renumbering renumbering_make(struct pool *pool, uint32_t vars)
{
    return (struct renumbering){.pool = pool, .successors = pool_make(pool, uint32_t, vars)};
}

static inline lit renumber(struct renumbering *renumbering, lit literal)
{
    uint32_t *successor = &renumbering->successors[lit_var(literal)];
    if (!*successor) {
        array_push(renumbering->pool, &renumbering->old, lit_var(literal));
        *successor = (uint32_t)renumbering->old.size;
    }
    return lit_make(*successor - 1, lit_is_negated(literal));
}

/* Sorts a clause and drops its repeats. False if it opposes itself, and so always holds. */
static inline bool clause_tidy(numbers *clause)
{
    numbers_make_set(clause);
    for (size_t i = 1; i < clause->size; i++)
        if (clause->at[i] == lit_not(clause->at[i - 1]))
            return false;
    return true;
}

#endif
