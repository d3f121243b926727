/* The random variables of a query: each choice in focus that has priors, and each other symbol of
 * H.
 */
#ifndef CORE_CHANCE_VARIABLES_H
#define CORE_CHANCE_VARIABLES_H

#include "core/diagram/domains.h"
#include "core/theory/theory.h"

/* The query's theory, with variables for its goals, controls and outputs. With `wakes_all`, nothing
 * is idle. Its facts end with the query's given literals, in order. */
struct theory *chance_theory(const struct query *query, bool wakes_all);

/* A choice in focus. */
struct one_of {
    uint32_t slot;
    struct set values;    /* literals over variables */
    const char *name;     /* or NULL */
    const double *priors; /* or NULL */
};

typedef ARRAY(struct one_of) choices;

/* By rising slot, in the query's pool. */
choices choices_in_focus(const struct theory *theory);

struct variables {
    struct theory *theory;
    choices choices;
    struct domains domains; /* those that are choices come first, in order */
    uint32_t choice_count;  /* how many those are; any other's values are x and then -x */
    numbers literals;       /* for each value, over the theory's variables */
    ARRAY(double) priors;   /* for each value, as stated */
    numbers likeliest;      /* for each variable, a value */
    numbers values; /* for each of the theory's variables, or short: a value on it, or NO_VAR */
};

/* For a theory in which nothing is idle, and in the query's pool. Fails with ERROR_PARAMS when two
 * choices with priors share a symbol, or the assumptions on a symbol do not give it one chance. */
struct variables variables_find(struct theory *theory);

/* The value that is `literal`, or else its negation; NO_VAR if its symbol is not random. */
static inline uint32_t variables_value(const struct variables *variables, lit literal)
{
    return lit_var(literal) < variables->values.size ? variables->values.at[lit_var(literal)]
                                                     : NO_VAR;
}

/* Whether `literal`, whose symbol is random, is the negation of its value. */
static inline bool variables_denies(const struct variables *variables, lit literal)
{
    return variables->literals.at[variables_value(variables, literal)] != literal;
}

#endif
