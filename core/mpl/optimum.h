/* Candidates by rising score, from cores (the OLL method). Each core raises a lower bound, and is
 * replaced by a count of its members. A model that pays for nothing more scores just that bound. */
#ifndef CORE_MPL_OPTIMUM_H
#define CORE_MPL_OPTIMUM_H

#include "core/mpl/mpl.h"
#include "core/sets/selection.h"
#include "core/sets/sink.h"

struct optimum;

/* NULL `weights` score a set by its size. */
struct optimum *optimum_new(struct mpl *mpl, const struct weights *weights);

/* Hands `conflicts` each core over members that is found before the first candidate. */
void optimum_report_cores(struct optimum *optimum, struct sink *conflicts);

/* No candidate left scores less. INFINITY when none has a finite score. */
double optimum_bound(const struct optimum *optimum);

/* Finds a confirmed candidate that scores the bound, puts it in the search's `set`, and does not
 * forbid it. False as soon as the bound is above `ceiling`, or infinite. */
bool optimum_next(struct optimum *optimum, double ceiling);

/* Whether such a candidate could have a subset that scores no more. */
bool optimum_may_overshoot(const struct optimum *optimum);

/* Adds units that keep all candidates that score `ceiling` or less, and few others. */
void optimum_harden(struct optimum *optimum, double ceiling);

/* For sizes: adds clauses that keep exactly the candidates of `most` members or fewer. */
void optimum_cap(struct optimum *optimum, size_t most);

#endif
