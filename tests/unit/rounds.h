/* The frame of the property tests of queries. */
#ifndef TESTS_UNIT_ROUNDS_H
#define TESTS_UNIT_ROUNDS_H

#include "core/answer/answer.h"
#include "tests/unit/generator.h"
#include "tests/unit/harness.h"
#include "tests/unit/truth.h"

/* Calls `check` several times on each of `bases` changing bases, and names the seed of a failure.
 * In the environment, ATMS_SEED sets the first seed and ATMS_ROUNDS multiplies `bases`. */
void rounds_play(struct pool *pool, uint32_t bases, void (*check)(struct generator *random));

#define expect(condition) rounds_expect(condition, #condition, __FILE__, __LINE__)
void rounds_expect(bool holds, const char *condition, const char *file, int line);

/* Runs a query that must finish. */
struct answer rounds_ask(query_function *function, const struct query *query);

/* Whether the literals' names rise strictly by bytes. */
bool rounds_are_sorted(const struct query *query, struct set literals);

/* Whether one sorted set comes before another, by size and then by members. */
bool rounds_comes_before(const struct query *query, struct set a, struct set b);

/* Whether some assumption of H has no probability. */
bool rounds_lack_probability(const struct truth *truth);

bool rounds_are_near(double a, double b);

#endif
