/* Natural numbers of any size, for counting sets. A zeroed one is 0. */
#ifndef CORE_SETS_COUNT_H
#define CORE_SETS_COUNT_H

#include "core/util/array.h"

struct count {
    numbers digits; /* base 2^32, lowest first, with no zero at the top */
};

void count_set(struct pool *pool, struct count *count, uint64_t value);

/* If these two unwind, `count` is unchanged. `other` is not `count` itself. */
void count_add(struct pool *pool, struct count *count, const struct count *other);
void count_multiply(struct pool *pool, struct count *count, const struct count *other);

bool count_is_less(const struct count *count, const struct count *other);

/* The value, or UINT64_MAX if it is larger. */
uint64_t count_clamped(const struct count *count);

/* The value in decimal, in `pool`. */
char *count_text(struct pool *pool, const struct count *count);

#endif
