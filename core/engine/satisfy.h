/* One question of satisfiability, however hard. */
#ifndef CORE_ENGINE_SATISFY_H
#define CORE_ENGINE_SATISFY_H

#include "core/sat/sat.h"

/* Does what sat_solve does, and leaves the model or a core in `sat`, which has no limits and no
 * preferred literals. A question that is not settled soon goes to a copy in a child of `pool`,
 * which is simplified again and again. With `walks_first` a local search has the first try. */
bool satisfy(struct pool *pool, struct sat *sat, struct set assumptions, bool walks_first);

#endif
