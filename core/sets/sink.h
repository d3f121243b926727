/* Where a search puts its sets. Embed it as the first field of the taker's own struct. */
#ifndef CORE_SETS_SINK_H
#define CORE_SETS_SINK_H

#include "core/sets/amount.h"
#include "core/sets/count.h"
#include "core/sets/family.h"

struct sink {
    /* Takes one set, which is final and has not come before. Its members are in any order, and the
     * view lasts for the call. A taker that has enough unwinds the budget with STOP_LIMIT. */
    void (*take)(struct sink *sink, struct set set);
    /* Set only when the sets themselves are not wanted. A search may then hand over any number of
     * them at once, as a count, in place of calls to `take`. */
    void (*take_count)(struct sink *sink, const struct count *count);
    /* A hint: the taker unwinds at or before this many sets. 0 when it wants them all. */
    uint64_t most;

    /* Optional. Hears how the search for the lowest score goes, until a set has been taken: by the
     * preference's weights if it has any, and else by the order's. No set scores below `bound`.
     * `best` is NULL, or better than those before it: a minimal set that passes the filters, or a
     * superset of one that scores no more. */
    void (*improve)(struct sink *sink, amount bound, const struct set *best);
};

/* Gives `sink` each of `sets`, in order. */
void family_give(const struct family *sets, struct sink *sink);

/* A sink that keeps its sets in `sets`. */
struct collector {
    struct sink sink;
    struct pool *pool;
    struct family sets;
};

struct collector collector_make(struct pool *pool);

/* A sink that gives `next` each set in another numbering, in which member m is members[m]. */
struct renamer {
    struct sink sink;
    struct sink *next;
    struct pool *pool;
    const uint32_t *members;
    numbers set;
};

struct renamer renamer_make(struct pool *pool, const uint32_t *members, struct sink *next);

#endif
