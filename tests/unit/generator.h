/* Seeded random bases and queries, small enough for truth tables. */
#ifndef TESTS_UNIT_GENERATOR_H
#define TESTS_UNIT_GENERATOR_H

#include "core/base/base.h"
#include "core/theory/query.h"

/* A base, and a session on it whose queries share a workspace. */
struct dice {
    struct pool *pool;
    uint64_t seed;
    bool is_horn;
    struct base *base;
    struct workspace *workspace;
    struct focus focus;
    numbers observed;
};

struct dice dice_make(struct pool *pool, uint64_t seed);
void dice_free(struct dice *dice);

uint32_t dice_below(struct dice *dice, uint32_t bound);

/* Changes the base, the session's focus or its observations, or nothing. */
void dice_move_on(struct dice *dice);

/* A query with a focus and given literals, the session's or its own, and nothing else. */
struct query dice_query(struct dice *dice);

/* Up to `most` of each kind. Symbols and literals may repeat, and may be the query's own. */
struct set dice_symbols(struct dice *dice, uint32_t most);
struct set dice_literals(struct dice *dice, uint32_t most);
struct set dice_assumptions(struct dice *dice, uint32_t most);
struct set dice_goal(struct dice *dice);

/* Each of these adds its parameters to the query, or sometimes leaves them out. */
void dice_add_over(struct dice *dice, struct query *query);
void dice_add_scenarios(struct dice *dice, struct query *query);
void dice_add_choice(struct dice *dice, struct query *query);

#endif
