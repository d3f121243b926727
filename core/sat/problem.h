/* A question about minimal sets of assumptions, as the engines see it: clauses and numbers only. */
#ifndef CORE_SAT_PROBLEM_H
#define CORE_SAT_PROBLEM_H

#include "core/sets/family.h"
#include "core/util/lit.h"

enum problem_kind {
    PROBLEM_DIAGNOSES, /* minimal sets of members to give up, so that the rest is consistent */
    PROBLEM_NOGOODS,   /* minimal inconsistent sets of members */
    PROBLEM_LABEL,     /* minimal consistent sets of members that entail `goal` */
};

/* All that it points to is borrowed, and none of it is changed. */
struct problem {
    enum problem_kind kind;
    uint32_t vars;
    /* K is these clauses and these literals. A clause may be empty, or repeat or oppose itself. */
    struct family clauses;
    struct set facts;
    /* Member m stands for the literal assumed.at[m]. They are distinct, but may be opposites. */
    struct set assumed;
    /* A consistent set has a model with K and each of these lists of literals in turn. None is the
     * same as one empty list. A label has none. */
    struct family scenarios;
    lit goal;
};

/* Whether no member is negative, and no clause has two positive literals. */
static inline bool problem_is_horn(const struct problem *problem)
{
    for (size_t i = 0; i < problem->assumed.size; i++)
        if (lit_is_negated(problem->assumed.at[i]))
            return false;
    const lit *literals = problem->clauses.items.at;
    for (size_t i = 0, next = 0; i < family_size(&problem->clauses); i++)
        for (size_t positives = 0; next < problem->clauses.ends.at[i]; next++)
            if (!lit_is_negated(literals[next]) && positives++)
                return false;
    return true;
}

#endif
