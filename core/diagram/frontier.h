/* Frontier-based search: the BDDs of a mesh's targets, from the top down. The vertices with some
 * steps decided and some not are the frontier. Two ways to decide the steps so far lead to the same
 * node if they join the frontier alike, to itself, to the source and to the terminals. */
#ifndef CORE_DIAGRAM_FRONTIER_H
#define CORE_DIAGRAM_FRONTIER_H

#include "core/diagram/mesh.h"

struct frontier;

/* The levels are those of the mesh's leaves, in its order, from 0. It borrows `mesh`, and lives in
 * the pool of `nodes`. */
struct frontier *frontier_new(struct nodes *nodes, const struct mesh *mesh);

/* Goes on to the end, and returns a BDD for each target. After STOP_STALLED it may be called again.
 */
struct set frontier_run(struct frontier *frontier);

#endif
