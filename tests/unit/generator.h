/* Seeded random bases and queries, small enough for truth tables. */
#ifndef TESTS_UNIT_GENERATOR_H
#define TESTS_UNIT_GENERATOR_H

#include "core/base/base.h"
#include "core/theory/query.h"

/* A base, and a session on it whose queries share a workspace. */
struct generator {
    struct pool *pool;
    uint64_t seed;
    bool is_horn;
    struct base *base;
    struct workspace *workspace;
    struct focus focus;
    numbers observed;
};

struct generator generator_make(struct pool *pool, uint64_t seed);
void generator_free(struct generator *random);

uint32_t generator_below(struct generator *random, uint32_t bound);

/* Changes the base, the session's focus or its observations, or nothing. */
void generator_move_on(struct generator *random);

/* A query with a focus and given literals, the session's or its own, and nothing else. */
struct query generator_query(struct generator *random);

/* Up to `most` of each kind. Symbols and literals may repeat, and may be the query's own. */
struct set generator_symbols(struct generator *random, uint32_t most);
struct set generator_literals(struct generator *random, uint32_t most);
struct set generator_assumptions(struct generator *random, uint32_t most);
struct set generator_goal(struct generator *random);

/* Each of these adds its parameters to the query, or sometimes leaves them out. */
void generator_add_over(struct generator *random, struct query *query);
void generator_add_scenarios(struct generator *random, struct query *query);
void generator_add_choice(struct generator *random, struct query *query);

#endif
