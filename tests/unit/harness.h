/* What the unit tests share: cmocka, a pool under a budget, and seeded random numbers. */
#ifndef TESTS_UNIT_HARNESS_H
#define TESTS_UNIT_HARNESS_H

#include "core/sets/family.h"

#include <cmocka.h>

typedef void pool_test(struct pool *pool);

/* A cmocka test that runs `function`, a pool_test, with a fresh pool. Unwinding fails the test. */
#define pool_unit_test(function)                                                                   \
    ((struct CMUnitTest){#function, harness_run, NULL, NULL, &(pool_test *){function}})
void harness_run(void **state);

/* A set written out: SET(1, 2, 3). */
#define SET(...)                                                                                   \
    ((struct set){(const uint32_t[]){__VA_ARGS__},                                                 \
                  sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t)})

/* How many rounds a property test runs: `usual`, times the number in ATMS_TEST_EFFORT if set. */
long harness_rounds(long usual);

/* A number below `bound`, from the sequence that `*seed` stands in. */
uint32_t random_below(uint64_t *seed, uint32_t bound);

#endif
