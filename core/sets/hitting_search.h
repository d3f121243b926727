/* The two searches behind hitting.h. Both are MMCS (Murakami and Uno): take an edge that the set
 * misses and branch on its members, keeping each chosen member alone in some edge. Both also bar a
 * member as soon as it would take the last such edge from a chosen one. So every set that meets
 * all edges is minimal, and the edge with the fewest members left is known exactly.
 *
 * A search needs at least one edge and no empty one. It lives in `pool`, and borrows `edges`. */
#ifndef CORE_SETS_HITTING_SEARCH_H
#define CORE_SETS_HITTING_SEARCH_H

#include "core/sets/bitset.h"
#include "core/sets/family.h"

struct hitting_search {
    /* Moves on by `most` sets, and says how many there were. If that is fewer, the search is over,
     * and the next call starts it again. */
    uint64_t (*advance)(struct hitting_search *search, uint64_t most);
    struct set set; /* the set that it stopped at, when there were as many as asked for */
};

/* On bit sets, with two matrices of members by edges. */
struct hitting_search *hitting_dense_new(struct pool *pool, const struct family *edges,
                                         uint32_t members, enum bitset_path path);

/* On counters, with memory in proportion to the input. */
struct hitting_search *hitting_sparse_new(struct pool *pool, const struct family *edges,
                                          uint32_t members);

#endif
