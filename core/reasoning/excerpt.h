/* Some of a theory's statements, with all that an explanation takes for granted, over variables of
 * their own. Its clauses neither repeat nor oppose themselves. */
#ifndef CORE_REASONING_EXCERPT_H
#define CORE_REASONING_EXCERPT_H

#include "core/theory/theory.h"

#define NO_GROUP UINT32_MAX

struct excerpt {
    struct pool *pool; /* a child of the query's; delete it to free the excerpt */
    /* First a unit for each fact, then the goal's clauses, then those of the statements. */
    struct family clauses;
    struct family occurrences; /* for each literal, the clauses that hold it */
    numbers groups;            /* for each clause, its statement's place in `slots`, or NO_GROUP */
    numbers slots;
    numbers vars; /* for each variable, the theory's */
    size_t facts;
    lit goal; /* or NO_LIT */
};

/* Of the statements in `slots`, which rise. `goal` is a literal of the theory's, or NO_LIT. */
struct excerpt excerpt_make(const struct theory *theory, struct set slots, lit goal);

/* The slots of the groups that have their flag, in `pool`. */
numbers excerpt_slots(const struct excerpt *excerpt, const bool *flags, struct pool *pool);

#endif
