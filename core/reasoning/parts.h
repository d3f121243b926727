/* A problem's independent parts: no variable is in two of them once the forced ones are set. */
#ifndef CORE_REASONING_PARTS_H
#define CORE_REASONING_PARTS_H

#include "core/engine/engine.h"

struct part {
    struct pool *pool;       /* deleted after the visit */
    struct problem problem;  /* with no facts; its goal is NO_LIT unless it has the whole's */
    const uint32_t *vars;    /* for each variable, the whole's */
    const uint32_t *members; /* for each member, the whole's */
};

typedef void part_visitor(const struct part *part, void *argument);

/* Visits each part that has a member or the goal, smallest first. If the problem's clauses and
 * facts have no model, it visits none and returns false. Scenarios are not read. */
bool parts_visit(struct pool *pool, const struct problem *problem, struct engine_report *report,
                 part_visitor *visitor, void *argument);

#endif
