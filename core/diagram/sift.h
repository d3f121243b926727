/* Rudell's sifting: each variable in turn is moved through the order by swaps with its neighbour,
 * and left where the BDDs were smallest. It works on a copy, in as many sittings as it takes. */
#ifndef CORE_DIAGRAM_SIFT_H
#define CORE_DIAGRAM_SIFT_H

#include "core/diagram/nodes.h"

struct sifter;

/* For the BDDs `roots` over so many levels, which are all that the store holds. It borrows `roots`,
 * and lives in the store's pool. */
struct sifter *sifter_new(struct nodes *nodes, numbers *roots, uint32_t levels);

/* Goes on to the end. Then it refills the store, renumbers the roots, moves the entry that `order`
 * has for each level to its new one, and deletes the sifter. After STOP_STALLED it may be called
 * again. */
void sifter_run(struct sifter *sifter, uint32_t *order);

#endif
