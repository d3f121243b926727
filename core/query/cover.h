/* A theory as disjoint cubes. */
#ifndef CORE_QUERY_COVER_H
#define CORE_QUERY_COVER_H

#include "core/answer/answer.h"
#include "core/theory/theory.h"

/* Gathers cubes over symbols that have no model in common, and whose disjunction is the theory's
 * clauses and facts. It stores none of them. */
void cover_list(const struct theory *theory, struct answer *answer);

#endif
