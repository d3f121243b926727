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
amount optimum_bound(const struct optimum *optimum);

/* Raises the bound until a model scores just that, and says whether one does. It gives up once the
 * bound is above `ceiling` or infinite, or cores have stopped paying, or the search pauses. */
bool optimum_reach(struct optimum *optimum, amount ceiling);

/* The same for a confirmed candidate, which it puts in the search's `set`, and does not forbid. */
bool optimum_next(struct optimum *optimum, amount ceiling);

/* Assumptions that keep out the members that the best of the models on the way did without, and
 * whether that model has come since the last call for them. They last until the next search. */
struct set optimum_best_guess(struct optimum *optimum);
bool optimum_has_new_guess(const struct optimum *optimum);

/* Whether cores have stopped paying. With many different weights each raises the bound by only the
 * gap between two of them, and costs a whole tree; branching under a limit is then far cheaper. */
bool optimum_is_tired(const struct optimum *optimum);

/* Whether a candidate could have a subset that scores no more. */
bool optimum_may_overshoot(const struct optimum *optimum);

/* The mean finite weight of a member, and the highest finite score that a set can have. */
amount optimum_typical(const struct optimum *optimum);
amount optimum_highest(const struct optimum *optimum);

/* Assumptions that keep just the candidates that score `ceiling` or less, which is finite and not
 * below the bound. They last until the next call, and after it the bound is not raised again. */
struct set optimum_limit(struct optimum *optimum, amount ceiling);

/* Keeps only those candidates, for good, whatever `ceiling` is. Returns whether that leaves none
 * that holds another. */
bool optimum_harden(struct optimum *optimum, amount ceiling);

#endif
