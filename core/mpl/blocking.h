/* The sets that a depth-first search has found, whose supersets it must avoid.
 *
 * Each node of the search lists the sets that still matter there: those with no member absent. The
 * lists lie on one stack, and shrink quickly on the way down. */
#ifndef CORE_MPL_BLOCKING_H
#define CORE_MPL_BLOCKING_H

#include "core/sets/family.h"
#include "core/util/lit.h"

/* A set is `words` words of bits. */
struct blocking {
    struct pool *pool;
    size_t words;
    ARRAY(uint64_t) found, stack;
    uint64_t *present, *absent; /* the caller keeps these two true */
    uint64_t *forced;
};

/* A node's list: the top of the stack from `start`, and `found` from `seen`. Zero at the root. */
struct blocking_list {
    size_t start, seen;
};

struct blocking blocking_make(struct pool *pool, uint32_t members);

/* Blocks `present` and its supersets. */
void blocking_add(struct blocking *blocking);

/* Puts a child's list on top of `parent`, which has been reviewed since the last set was blocked.
 */
struct blocking_list blocking_descend(struct blocking *blocking, struct blocking_list parent);

static inline void blocking_ascend(struct blocking *blocking, struct blocking_list child)
{
    blocking->stack.size = child.start;
}

/* Brings the top list up to date. False if `present` holds a blocked set. Otherwise `forced` has
 * the members that must be absent, as each would complete one. */
bool blocking_review(struct blocking *blocking, struct blocking_list *list);

/* For each set of the top list that lacks two or three members, adds to the weights of their
 * literals in `absences`. The list has been reviewed. */
void blocking_weigh(const struct blocking *blocking, struct blocking_list list, const lit *absences,
                    uint32_t *weights);

#endif
