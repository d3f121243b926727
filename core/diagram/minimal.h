/* ZDDs of families in which no set holds another. Such a family stands for the monotone function
 * whose minimal solutions it is, so AND and OR can be done on it, and cut off at a size as they go.
 */
#ifndef CORE_DIAGRAM_MINIMAL_H
#define CORE_DIAGRAM_MINIMAL_H

#include "core/diagram/nodes.h"

/* Limits are below this. */
enum { MINIMAL_MOST_SIZE = 255 };

struct minimal;

/* `sizes` has, for each level, what its variable adds to the size of a set, from 1. It is borrowed,
 * and is needed only for minimal_and. The result lives in the store's pool. */
struct minimal *minimal_new(struct nodes *nodes, const uint32_t *sizes);

/* The sets of `a` that hold no set of `b`. */
uint32_t minimal_without(struct minimal *minimal, uint32_t a, uint32_t b);

uint32_t minimal_or(struct minimal *minimal, uint32_t a, uint32_t b);

/* Only the sets whose size is `limit` or less. */
uint32_t minimal_and(struct minimal *minimal, uint32_t a, uint32_t b, uint32_t limit);

#endif
