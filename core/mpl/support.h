/* Castell's necessary literals: a member of a minimal set is the only true literal of some clause,
 * or else the same model would do without it. */
#ifndef CORE_MPL_SUPPORT_H
#define CORE_MPL_SUPPORT_H

#include "core/mpl/space.h"

/* Zeroed but for `clauses`, it is ready. */
struct support {
    struct family clauses; /* over the solver's variables; they say exactly which sets qualify */
    struct family occurrences;
};

/* Adds clauses that say so of `member`. */
void support_demand(struct support *support, struct space *space, uint32_t member);

#endif
