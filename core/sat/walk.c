/* Local search from within the kernel. What it finds becomes the saved phases. */
#include "core/sat/internal.h"
#include "core/sat/probsat.h"

bool sat_walk_from(struct sat *sat, bool *start, uint64_t ticks)
{
    assert(sat_level(sat) == sat->assumptions.size && sat->propagated == sat->trail.size);
    struct pool *pool = sat_scratch(sat);
    struct family clauses = sat_open_clauses(sat, pool);
    struct probsat task = {&clauses, sat->vars, start, pool_make(pool, bool, sat->vars),
                           sat->conflicts + sat->spent};
    sat->knows_model = probsat_run(pool, &task, ticks);
    array_copy_bytes(sat->order.phase_is_negative, task.best, sat->vars);
    sat_drop_scratch(sat);
    return sat->knows_model;
}

bool sat_walk(struct sat *sat, struct set assumptions, uint64_t ticks)
{
    return sat_propagate(sat, assumptions) &&
           sat_walk_from(sat, sat->order.phase_is_negative, ticks);
}
