/* Minimal cubes: sets of a problem's members that hold no opposite pair. */
#ifndef CORE_REASONING_CUBES_H
#define CORE_REASONING_CUBES_H

#include "core/answer/answer.h"

/* Says which cubes are possible. A subset of a possible one must be possible too. Embed it as the
 * first field of the judge's own struct. */
struct judge {
    /* If the cube of these literals is possible, it returns true, and lists in `escapes` some
     * members outside it, such that each impossible cube has one of them. */
    bool (*allows)(struct judge *judge, struct set literals, numbers *escapes);
};

/* Gives `sink` each minimal cube that `judge` does not allow. Only the problem's variables and
 * members are read. It asks once for each such cube, and once for each list of escapes it needs. */
void cubes_list_impossible(struct pool *pool, const struct problem *problem, struct judge *judge,
                           struct sink *sink, struct engine_report *report);

/* A problem over the same members, whose diagnoses are the minimal cubes that entail all the
 * clauses and facts of `problem`. */
struct problem cubes_entailing(struct pool *pool, const struct problem *problem);

/* The pairs of members that are opposites, in `pool`. */
struct family cubes_opposites(struct pool *pool, const struct problem *problem);

#endif
