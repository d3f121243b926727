/* Occurrence lists: a family read the other way. */
#ifndef CORE_SETS_TRANSPOSE_H
#define CORE_SETS_TRANSPOSE_H

#include "core/sets/family.h"

/* For each number below `bound`, the rising indexes of the sets that hold it, once for each time
 * that they do. Every item of `family` is below `bound`. */
struct family family_transpose(struct pool *pool, const struct family *family, size_t bound);

#endif
