/* What weighted diagnoses predict: the literals that the interpretation of each one entails, in the
 * theory's last scenario. */
#ifndef CORE_REASONING_PREDICTIONS_H
#define CORE_REASONING_PREDICTIONS_H

#include "core/answer/answer.h"
#include "core/theory/theory.h"

struct predictions {
    double *support; /* for each literal over variables, the weight of those that entail it */
    size_t *votes;   /* and their number */
    size_t voters;   /* the diagnoses with any weight */
};

/* `diagnoses` are sets of members, and those of weight 0 come last. Only the symbols of
 * `candidates`, which are literals over symbols, are looked at. The result is in the query's pool.
 */
struct predictions predictions_tally(const struct theory *theory, const struct family *diagnoses,
                                     const double *weights, struct set candidates,
                                     struct answer *answer);

#endif
