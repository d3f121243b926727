/* What every query means, worked out by truth tables. It shares no code with core/query, and serves
 * bases of at most TRUTH_SYMBOLS symbols, a query's own included. */
#ifndef TESTS_UNIT_TRUTH_H
#define TESTS_UNIT_TRUTH_H

#include "core/theory/query.h"

enum { TRUTH_SYMBOLS = 8, TRUTH_POSITIVE = 0x5555 };

/* A set of literals has bit l for the literal l. A set of symbols has their positive literals. */
typedef uint32_t cube;

/* A set of assignments. */
struct table {
    uint64_t words[(1 << TRUTH_SYMBOLS) / 64];
};

struct table table_and(struct table a, struct table b);
struct table table_not(struct table a);
bool table_any(struct table a);
struct table table_of_cube(cube literals);
struct table table_of_code(struct set code);
struct table table_of_statement(const struct statement *statement);

cube cube_of(struct set literals);
cube cube_negate(cube literals);

struct truth {
    struct pool *pool;
    const struct query *query;
    cube given, h, s;
    struct table k;
};

struct truth truth_make(struct pool *pool, const struct query *query);

bool truth_has_in_focus(const struct truth *truth, const struct statement *statement);
bool truth_is_consistent(const struct truth *truth, cube environment);
cube truth_context(const struct truth *truth, cube environment);
cube truth_cone(const struct truth *truth);
struct assumption truth_attributes(const struct truth *truth, lit literal);

/* The assignments that `entails` ranges over. */
struct table truth_world(const struct truth *truth);

/* The whole answer of a query that returns sets, but for a cover, as rising cubes. */
numbers truth_sets(const struct truth *truth, query_function *function);

/* Those of `sets` that the query's filters and preference keep. */
numbers truth_choose(const struct truth *truth, query_function *function, numbers sets);

/* A size, a cost or a probability. */
double truth_score(const struct truth *truth, query_function *function, enum measure measure,
                   cube set);

uint32_t truth_utility(const struct truth *truth);

#endif
