/* Minimal hitting sets, listed on bit sets without storing any of them. */
#ifndef CORE_SETS_HITTING_H
#define CORE_SETS_HITTING_H

#include "core/sets/sink.h"

/* Gives `sink` each minimal set that meets every one of `edges`, whose members are below `members`.
 * Edges may repeat or hold one another, and their members are distinct and in any order. No edges
 * give the empty set, and an empty edge gives nothing. */
void hitting_enumerate(struct pool *pool, const struct family *edges, uint32_t members,
                       struct sink *sink);

#endif
