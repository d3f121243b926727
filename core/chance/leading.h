/* The leading candidates, which are the most probable diagnoses or states, and their weights. */
#ifndef CORE_CHANCE_LEADING_H
#define CORE_CHANCE_LEADING_H

#include "core/chance/variables.h"
#include "core/reasoning/prover.h"

/* Each candidate is the usual literals, but for the few places where it departs from them. A
 * diagnosis has nothing there, and a state has another value. */
struct leading {
    const struct theory *theory;
    choices choices;
    struct family sets; /* of departures: members given up, or values */
    double *weights;    /* they sum to 1 */
    size_t count;       /* of the sets with any weight, which come first */

    struct set usual;       /* for each place, a literal over variables */
    const uint32_t *places; /* for each departure; NULL if it is its own place, as a member is */
    const lit *literals;    /* for each departure; NULL if it has none */
    const lit *names;       /* for each departure, over symbols */
};

/* As the query's `leading`, `among_states` and `bayes` ask, in its pool. The theory is from
 * chance_theory, and among states nothing in it is idle. */
struct leading leading_find(struct theory *theory, struct answer *answer);

/* The weights under Bayes's rule, whether or not the query asks for it. In the query's pool. */
const double *leading_posteriors(const struct leading *leading, struct answer *answer);

static inline uint32_t leading_place(const struct leading *leading, uint32_t departure)
{
    return leading->places ? leading->places[departure] : departure;
}

/* A prover that takes on one candidate after another, and keeps the work that they share. */
struct adopter {
    const struct leading *leading;
    struct prover prover;
    size_t depth; /* the prover's assumptions that stay; the caller may raise it, and restore it */
    numbers disputed; /* the places where some candidate departs */
    lit *adopted;     /* for each place */
};

/* The prover's assumptions so far stay. */
struct adopter adopter_make(const struct leading *leading, struct prover prover);

/* Has the prover assume, above the depth, the candidate with these departures. */
void adopter_take(struct adopter *adopter, struct set departures);

/* Bayes's rule. Subtracts from each of `log_weights` the logarithm of the number of ways that the
 * readings could have gone under that candidate. */
void leading_apply_bayes(const struct leading *leading, double *log_weights, struct answer *answer);

#endif
