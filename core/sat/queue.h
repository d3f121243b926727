/* Variable move to front (VMTF): the variable of the latest conflict is decided first. */
#ifndef CORE_SAT_QUEUE_H
#define CORE_SAT_QUEUE_H

#include "core/util/array.h"
#include "core/util/lit.h"

struct link {
    uint32_t older, newer; /* or NO_VAR */
    uint32_t stamp;        /* it rises from older to newer */
};

/* Zeroed, it is empty. */
struct queue {
    ARRAY(struct link) links; /* by variable */
    uint32_t newest, stamps;
    uint32_t cursor, cursor_stamp; /* every newer variable is assigned */
    ARRAY(uint64_t) keys;
};

/* Adds variables, as the newest, until there are `vars`. */
void queue_grow(struct pool *pool, struct queue *queue, uint32_t vars);

/* Makes these variables the newest, in the order that they had. It leaves the cursor on the newest
 * of all. */
void queue_bump(struct pool *pool, struct queue *queue, const uint32_t *vars, size_t count);

static inline void queue_point_at(struct queue *queue, uint32_t var)
{
    queue->cursor = var;
    queue->cursor_stamp = queue->links.at[var].stamp;
}

/* Notes that `var` is no longer assigned. */
static inline void queue_release(struct queue *queue, uint32_t var)
{
    if (queue->links.at[var].stamp > queue->cursor_stamp)
        queue_point_at(queue, var);
}

#endif
