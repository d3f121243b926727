/* The network in a cyclic circuit. Where each AND has at most one input that is no leaf, a gate is
 * true when a path of true leaves leads to it. A fixed point of BDDs blows up on such gates, so
 * they are built from the top down instead (frontier.h). In a dual circuit AND and OR change
 * places. */
#ifndef CORE_DIAGRAM_MESH_H
#define CORE_DIAGRAM_MESH_H

#include "core/diagram/modules.h"
#include "core/diagram/simulate.h"

/* The vertex that all paths start from, and the most others that may be half done at once. */
enum { MESH_SOURCE, WIDEST_FRONTIER = 32 };

struct mesh {
    bool is_dual;
    uint32_t vertices;
    /* A step decides all the arcs of one leaf, or has one arc that is always there. */
    numbers leaves;     /* for each step; GATE_TRUE for the latter kind */
    struct family arcs; /* for each step, the tail and the head of each arc */
    /* A target is true when paths lead to all of its terminals. */
    numbers targets;         /* gates */
    struct family terminals; /* for each target */
    bool *is_above;          /* for each gate: the roots need it, and it is no target */

    numbers order; /* of the steps */
    double states; /* about how many that order will go through for one target */
};

/* In `pool`; or NULL if the schedule's circuit, which was extracted from `modules`, has no mesh
 * that is narrow enough. */
struct mesh *mesh_find(struct pool *pool, const struct schedule *schedule,
                       const struct modules *modules);

/* Sets `order` and `states`, or returns false if it finds no order that is narrow enough. */
bool mesh_order(struct pool *pool, struct mesh *mesh);

#endif
