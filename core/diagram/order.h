/* Variable orders for the BDD of a module. None is best on all circuits, so compile.c races them.
 *
 * Most are depth first, and differ in the input that they take next. They go by flow, which starts
 * as 1 at a root and is split evenly among a gate's inputs, and by how many of an input's leaves
 * have been placed already. */
#ifndef CORE_DIAGRAM_ORDER_H
#define CORE_DIAGRAM_ORDER_H

#include "core/diagram/circuit.h"

/* The more promising come first. */
enum ordering {
    ORDER_BY_FLOW_AND_PLACED, /* much flow, and many placed leaves for each new one */
    ORDER_BY_FEWEST_NEW,      /* the fewest leaves that are not placed */
    ORDER_BY_FLOW,            /* the most flow */
    ORDER_BY_REMAINING_FLOW,  /* not depth first: the leaf with most flow, once the placed are gone
                               */
    ORDER_BY_SHARE_PLACED,    /* the largest share of placed leaves */
    ORDER_BY_SHALLOWNESS,     /* the shortest way down to its deepest leaf */
    ORDER_BY_DISTANCE,        /* breadth first, which suits ladders, grids and networks */
    ORDER_BY_DEPTH,           /* by the longest way from a root, which suits counters */
    ORDERINGS
};

/* About how many ticks order_leaves takes. Some orderings are quadratic. */
uint64_t order_cost(const struct circuit *circuit, enum ordering ordering);

/* The leaves, from the top, of a circuit that is numbered as modules_extract does. */
numbers order_leaves(struct pool *pool, const struct circuit *circuit, enum ordering ordering);

#endif
