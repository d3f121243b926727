/* From the filters, `prefer` and `order` that a user states to the selection that engines read. */
#ifndef CORE_THEORY_CHOICE_H
#define CORE_THEORY_CHOICE_H

#include "core/theory/theory.h"

/* What an engine's sets are to the user. Interpretations are searched for as diagnoses. */
enum set_kind { SETS_OF_ENVIRONMENTS, SETS_OF_DIAGNOSES, SETS_OF_INTERPRETATIONS };

/* The selection over the theory's members, in the query's pool. Fails with ERROR_PARAMS when it
 * needs a probability that an assumption lacks. */
struct selection choice_select(const struct theory *theory, const struct choice *choice,
                               enum set_kind kind);

/* Scores sets in time that goes by their size. */
struct scorer {
    struct pool *pool;
    const struct weights *weights;
    bool is_probability;
    amount all_out;   /* the finite `out` weights, those of idle assumptions included */
    amount idle;      /* their share of that */
    size_t must_hold; /* members with an infinite `out` weight */
    ARRAY(amount) terms;
};

/* For `weights` that choice_select made of `measure`. */
struct scorer scorer_make(const struct theory *theory, const struct weights *weights,
                          enum measure measure);

/* A cost, or the logarithm of a probability. Sets whose members weigh alike get equal scores. */
amount scorer_score(struct scorer *scorer, struct set members);

/* A score as the engines reckon it, such as a bound, in the terms of scorer_score. */
amount scorer_state(const struct scorer *scorer, amount score);

#endif
