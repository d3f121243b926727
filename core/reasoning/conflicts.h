/* Nogoods and labels over members that come in opposite pairs, such as both literals of every
 * symbol. There each model is a diagnosis, so an engine would have to list them all. */
#ifndef CORE_REASONING_CONFLICTS_H
#define CORE_REASONING_CONFLICTS_H

#include "core/answer/answer.h"

/* Gives `sink` the problem's nogoods that hold no opposite pair. It has no scenarios. */
void conflicts_list(const struct query *query, const struct problem *problem, struct sink *sink,
                    struct answer *answer);

/* The same for a search, with its selection, whose `where` it may add to. */
void conflicts_select(struct search search);

/* Whether the problem is one for conflicts_solve, which does what engine_run would. */
bool conflicts_suit(struct pool *pool, const struct problem *problem);
void conflicts_solve(const struct query *query, const struct problem *problem, struct sink *sink,
                     struct answer *answer);

/* For each literal, whether the problem's clauses and facts may object to it: its negation occurs
 * in them, and it is not a fact. No other literal is in a nogood without its opposite. */
bool *conflicts_flag_contested(struct pool *pool, const struct problem *problem);

#endif
