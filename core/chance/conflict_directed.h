/* Williams and Ragno's conflict-directed A*: states from the likeliest on, where each one that is
 * refuted rules out all that share its conflict. It is quick while few values depart from the
 * likeliest, and hopeless where many must. */
#ifndef CORE_CHANCE_CONFLICT_DIRECTED_H
#define CORE_CHANCE_CONFLICT_DIRECTED_H

#include "core/chance/variables.h"

/* Gives `sink` the possible states with a prior above 0, as likeliest.h has them, and returns true.
 * Or it returns false once they come too slowly; those that it gave are then the best. It works in
 * `pool`, which is the caller's to delete. */
bool conflict_directed_list(struct pool *pool, const struct variables *variables, struct sink *sink,
                            struct engine_report *report);

#endif
