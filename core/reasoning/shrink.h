/* Which statements of an excerpt it takes to refute its facts and the negation of its goal. Each
 * function returns a flag for each group, in the excerpt's pool. */
#ifndef CORE_REASONING_SHRINK_H
#define CORE_REASONING_SHRINK_H

#include "core/reasoning/excerpt.h"

/* Some that are enough, or NULL if all of them together are not. */
bool *shrink_to_core(const struct excerpt *excerpt, struct engine_report *report);

/* A minimal set of them. All of them together must be enough. */
bool *shrink_to_minimal(const struct excerpt *excerpt, struct engine_report *report);

#endif
