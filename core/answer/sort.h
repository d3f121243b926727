/* The protocol's order of names and of sets. It stops only for memory or a cancel. */
#ifndef CORE_ANSWER_SORT_H
#define CORE_ANSWER_SORT_H

#include "core/answer/answer.h"

/* What comes before size and members in the order of sets. */
enum arrangement {
    ARRANGE_PLAINLY,
    ARRANGE_LARGEST_FIRST,
    ARRANGE_LOWEST_SCORE_FIRST,
    ARRANGE_HIGHEST_SCORE_FIRST,
};

/* Sorts literals over the query's symbols by the bytes of their names. */
void arrange_literals(const struct query *query, lit *literals, size_t count);

/* Sorts the answer's sets and the members of each, with their contexts and scores. If memory runs
 * out, the answer is as it was. It works in the query's pool, and leaves scraps there only then. */
void arrange_sets(const struct query *query, struct answer *answer, enum arrangement arrangement);

#endif
