/* AND and OR of BDDs that need be right only on assignments up to a size. Those alone decide a
 * function's minimal solutions up to that size, whether or not it is monotone. */
#ifndef CORE_DIAGRAM_BOUNDED_H
#define CORE_DIAGRAM_BOUNDED_H

#include "core/diagram/nodes.h"

struct bounded;

/* For each level: what its variable adds to the size when it is true, or if `is_inverted` when it
 * is false. Both are borrowed. The result lives in the store's pool. */
struct bounded *bounded_new(struct nodes *nodes, const uint32_t *sizes, const bool *is_inverted);

/* `operation` is BDD_AND or BDD_OR. */
uint32_t bounded_apply(struct bounded *bounded, enum operation operation, uint32_t a, uint32_t b,
                       uint32_t limit);

#endif
