/* Which cubes of a problem's members have a model. One that does is answered with a prime
 * implicant, which every inconsistent cube must contradict. The problem is borrowed, and has no
 * scenarios. */
#ifndef CORE_REASONING_CONSISTENCY_H
#define CORE_REASONING_CONSISTENCY_H

#include "core/mpl/space.h"
#include "core/reasoning/cubes.h"

struct judge *consistency_judge(struct pool *pool, const struct problem *problem,
                                struct engine_report *report);

/* A space for searches whose filters forbid opposite pairs, and sets larger than `max_size`. It may
 * leave those out. */
struct space *space_of_inconsistent_cubes(struct pool *pool, const struct problem *problem,
                                          size_t max_size, struct engine_report *report);

#endif
