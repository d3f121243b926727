#include "core/engine/satisfy.h"

bool satisfy(struct pool *pool, struct sat *sat, struct set assumptions, bool walks_first)
{
    (void)pool;
    (void)walks_first;
    return sat_solve(sat, assumptions);
}
