/* At-most-one groups. Binary clauses between all pairs of k literals say that k - 1 of them hold,
 * which a linear relaxation cannot see in the pairs: a half each satisfies those. */
#ifndef CORE_MAXSAT_CLIQUES_H
#define CORE_MAXSAT_CLIQUES_H

#include "core/sets/family.h"

/* The graph of the binary ones among `clauses`, none of which repeats or opposes itself. */
struct cliques *cliques_new(struct pool *pool, const struct family *clauses, uint32_t vars);

/* Both give groups of literals, of which all but one must hold, that last until the next call. */

/* Groups that together say just what the binary clauses do. */
const struct family *cliques_cover(struct cliques *graph);

/* Groups that a fractional solution violates. `shares` says how true each variable is. */
const struct family *cliques_separate(struct cliques *graph, const double *shares);

#endif
