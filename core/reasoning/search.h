/* A theory put to the engines, with what a session has learned so far. */
#ifndef CORE_REASONING_SEARCH_H
#define CORE_REASONING_SEARCH_H

#include "core/answer/answer.h"
#include "core/theory/theory.h"

/* Solves `problem`, which is the theory's own with at most a goal added, and reports to `answer`.
 */
void search_theory(const struct theory *theory, const struct problem *problem,
                   const struct selection *selection, struct sink *sink, struct answer *answer);

/* Solves any other problem, in full and by the engine that suits it. */
void search_problem(const struct query *query, const struct problem *problem, struct sink *sink,
                    struct answer *answer);

/* The members' literals over symbols, negated if asked, in the query's pool. */
lit *search_names(const struct theory *theory, struct set members, bool negated);

/* The negations of `literals`, in `pool`. */
struct set search_negations(struct pool *pool, struct set literals);

#endif
