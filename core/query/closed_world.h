/* The plain closed world, which `entails` needs as well. */
#ifndef CORE_QUERY_CLOSED_WORLD_H
#define CORE_QUERY_CLOSED_WORLD_H

#include "core/reasoning/prover.h"

/* The positive literals of the variables in S that the prover's clauses and assumptions do not
 * entail, in its pool. */
numbers closed_world_unproved(const struct theory *theory, struct prover *prover);

#endif
