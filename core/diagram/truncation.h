/* When only the minimal solutions up to a size are wanted, most gates need less: what lies above
 * them takes members too. */
#ifndef CORE_DIAGRAM_TRUNCATION_H
#define CORE_DIAGRAM_TRUNCATION_H

#include "core/diagram/modules.h"

/* The lists are by the gates of the modules' circuit. */
struct truncation {
    uint32_t *limits; /* no larger solution of the gate is part of one that is wanted */
    /* No solution of the gate is smaller. Whoever solves a module puts in its smallest size. */
    uint32_t *sizes;
    /* NULL if there is no NOT. Else they also put in whether it holds with no member, in which case
     * the size is that of its negation. */
    bool *is_inverted;
};

/* For a `limit` on the roots that is below MINIMAL_MOST_SIZE. In `pool`. */
struct truncation truncation_make(struct pool *pool, const struct modules *modules, uint32_t limit,
                                  bool is_monotone);

#endif
