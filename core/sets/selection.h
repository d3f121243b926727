/* Filters, preference and order, in the one form that every engine reads. The sets are over the
 * members 0, 1, 2..., and all three steps choose among the minimal sets: none makes a new one. */
#ifndef CORE_SETS_SELECTION_H
#define CORE_SETS_SELECTION_H

#include "core/sets/amount.h"
#include "core/sets/family.h"

/* When two scores count as equal. */
enum ties {
    TIES_EXACT,    /* whole numbers, whose sum is below AMOUNT_EXACT_BELOW */
    TIES_RELATIVE, /* within 1e-9 of their size */
    TIES_ABSOLUTE, /* within 1e-9: for logarithms */
};

/* A set's score is the sum of `in` over its members and of `out` over all other members, and lower
 * is better. Weights are 0 or more. One of a member's two may be INFINITY, and infinite scores tie.
 * A probability is scored as minus its logarithm. */
struct weights {
    const amount *in;
    const amount *out; /* NULL for all zeros */
    enum ties ties;
};

enum preference {
    PREFERENCE_NONE,
    PREFERENCE_WEIGHTS,       /* the sets that tie with the lowest score */
    PREFERENCE_WORST_IN,      /* E beats F when its highest level is lower */
    PREFERENCE_WEAK_WORST_IN, /* ...when F touches the highest level that only one touches */
    PREFERENCE_ELITIST,       /* ...when E less F has a lower highest level than F less E */
};

/* Zeroed, it selects everything. */
struct selection {
    /* Clauses that each set must satisfy. lit_make(m, false) holds when m is a member. */
    struct family where;
    bool has_max_size;
    size_t max_size;

    enum preference preference;
    struct weights preferred; /* for PREFERENCE_WEIGHTS */
    const uint32_t *levels;   /* for the other preferences: from 1, and higher is worse */

    struct weights order; /* if `in` is set, the sets come by rising score */
};

/* The highest score that ties with `best`. */
static inline amount weights_tie_bound(const struct weights *weights, amount best)
{
    if (weights->ties == TIES_EXACT)
        return best;
    return weights->ties == TIES_RELATIVE ? best / (1 - 1e-9) : best + 1e-9;
}

static inline bool selection_is_empty(const struct selection *selection)
{
    return !family_size(&selection->where) && !selection->has_max_size && !selection->preference &&
           !selection->order.in;
}

#endif
