/* What the parts of this benchmark share. */
#ifndef TESTS_BENCH_SESSIONS_TIMING_H
#define TESTS_BENCH_SESSIONS_TIMING_H

#include "tests/unit/text_base.h"

typedef ARRAY(double) timings;

/* Runs a query that must finish or reach its limit, and returns its seconds. */
double time_query(query_function *function, const struct query *query, struct answer *answer);

/* The median of `runs` runs, each with a copy of `requests` and a pool of its own. */
double time_typically(query_function *function, struct query query, struct answer requests,
                      int runs);

/* The value that this share of them are below. It sorts them. */
double time_quantile(timings *seconds, double share);

/* A number below `bound`. The seed is not 0. */
uint32_t draw(uint64_t *seed, uint32_t bound);

/* A netlist of random gates, named `prefix` and a number. Each mostly reads recent signals. */
const char *make_netlist(struct pool *pool, const char *prefix, uint32_t gates, uint64_t seed);

/* Each prints rows of a table. */
void bench_steps(struct pool *pool, const char *name, const char *netlist);
void bench_focus(struct pool *pool);
void bench_closed_worlds(struct pool *pool);

#endif
