/* A problem in the course of being simplified, and the passes over it. Each pass replaces the
 * clauses. After draft_rewrite no clause repeats or opposes itself. */
#ifndef CORE_SIMPLIFY_DRAFT_H
#define CORE_SIMPLIFY_DRAFT_H

#include "core/sat/problem.h"
#include "core/simplify/extension.h"

/* A variable with any role must keep its meaning, so it is never eliminated or replaced. */
enum role { ROLE_MEMBER = 1, ROLE_PINNED = 2 /* in a scenario, or the goal */ };

/* What draft_rewrite can put in a literal's place, besides a literal. They are opposites. */
#define ALWAYS_TRUE (UINT32_MAX - 1)
#define ALWAYS_FALSE UINT32_MAX

struct draft {
    struct pool *pool;
    uint32_t vars;
    struct family clauses;
    numbers assumed;
    numbers fixed;   /* literals with a role that hold for good, and have left the clauses */
    uint8_t *roles;  /* by variable */
    bool *marks;     /* by literal, and all false between uses */
    uint32_t *tried; /* by variable: a hash of its clauses when elimination last refused it */

    /* For plain satisfiability, and else NULL: what has gone, and what each variable has become. */
    struct extension *extension;
    lit *images;
};

/* A draft of a copy of `clauses`, in a new child of `pool`, with room for `room` variables. */
struct draft draft_make(struct pool *pool, const struct family *clauses, uint32_t vars,
                        size_t room);

/* Makes `clauses` the draft's, and frees the old ones. */
void draft_replace(struct draft *draft, struct family clauses);

/* Sets or clears the marks of these literals. */
static inline void draft_mark(struct draft *draft, struct set lits, bool mark)
{
    for (size_t i = 0; i < lits.size; i++)
        draft->marks[lits.at[i]] = mark;
}

/* A new map, by variable, that sends each to its own positive literal. */
lit *draft_identity(struct draft *draft);

/* Puts map[v] in the place of each variable v, and tidies the clauses. It frees `map`. */
void draft_rewrite(struct draft *draft, lit *map);

/* Unit propagation. False if the clauses have no model, and are now just the empty one. */
bool draft_propagate(struct draft *draft);

/* Gives each member a variable of its own, with as few variables between as can be. */
void draft_separate_members(struct draft *draft);

/* Puts a new selector before every member whose literal is in some clause. */
void draft_select_all(struct draft *draft);

/* Merges literals that binary clauses make equivalent. */
void draft_merge_equivalents(struct draft *draft);

/* Drops subsumed clauses, and literals that resolve away. Unless `is_thorough` it may miss some. */
void draft_subsume(struct draft *draft, bool is_thorough);

/* One round of elimination by resolution. With no `slack` the clauses get no more numerous.
 * Returns how many variables went. */
size_t draft_eliminate(struct draft *draft, size_t slack);

#endif
