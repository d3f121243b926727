/* When only the minimal solutions up to a size are wanted, most gates need less: what lies above
 * them takes members too. */
#ifndef CORE_DIAGRAM_TRUNCATION_H
#define CORE_DIAGRAM_TRUNCATION_H

#include "core/diagram/modules.h"

/* Both lists are by the gates of the modules' circuit. */
struct truncation {
    uint32_t *limits; /* no larger solution of the gate is part of one that is wanted */
    /* No solution of the gate is smaller. Whoever solves a module puts in its smallest size. */
    uint32_t *sizes;
};

/* For a circuit with no NOT, and a `limit` on its roots below MINIMAL_MOST_SIZE. In `pool`. */
struct truncation truncation_make(struct pool *pool, const struct modules *modules, uint32_t limit);

#endif
