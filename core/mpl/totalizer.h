/* Counting in clauses: trees whose outputs are forced true as enough of their inputs are. Outputs
 * are made only when asked for, so a count to k over n inputs costs about n times k clauses. */
#ifndef CORE_MPL_TOTALIZER_H
#define CORE_MPL_TOTALIZER_H

#include "core/sat/sat.h"

struct totalizer;

/* There is at least one input. */
struct totalizer *totalizer_new(struct pool *pool, struct set inputs);

/* A literal that is true when `count` inputs are, from 1; or NO_LIT if there are not so many. */
lit totalizer_at_least(struct pool *pool, struct sat *sat, struct totalizer *tree, size_t count);

#endif
