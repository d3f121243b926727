/* Model rotation. A model of all of an inconsistent set but one member shows that member to be
 * necessary. Flipping one variable often gives a model of all but another, with no search. */
#ifndef CORE_MPL_ROTATION_H
#define CORE_MPL_ROTATION_H

#include "core/sat/problem.h"
#include "core/sat/sat.h"

enum standing { STANDING_OUT, STANDING_IN, STANDING_NECESSARY };

/* The problem is normal, has no scenarios, and is borrowed. */
struct rotation *rotation_new(struct pool *pool, const struct problem *problem);

/* `sat` has a model of each member whose standing is not STANDING_OUT, but for `member`. Each
 * further member found necessary among those gets that standing, and is added to `found`. */
void rotation_run(struct rotation *rotation, const struct sat *sat, uint32_t member,
                  uint8_t *standings, numbers *found);

#endif
