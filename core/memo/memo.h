/* Incremental labels: the labels and nogoods of one Horn base, kept between queries and brought up
 * to date from what the writes since have touched.
 *
 * Writes need not tell the memo anything. It holds no snapshot, and belongs to one thread at a
 * time. It serves the base as it is: with no `given`, focus or session. */
#ifndef CORE_MEMO_MEMO_H
#define CORE_MEMO_MEMO_H

#include "core/base/snapshot.h"

struct memo;

/* An empty memo, or NULL when there is no memory. `meter` may be NULL. */
struct memo *memo_new(struct meter *meter);

/* NULL is allowed. */
void memo_delete(struct memo *memo);

/* The memory that it holds, and a way to give that back. */
size_t memo_bytes(const struct memo *memo);
void memo_evict(struct memo *memo);

struct memo_query {
    uint32_t symbol;        /* whose label is wanted; or NO_VAR */
    bool has_nogoods;       /* the nogoods are wanted, as well */
    bool is_confined;       /* only the sets within `environment` are wanted */
    struct set environment; /* rising literals */
};

/* Appends the sets to `sets`, as literals in no order. It works for a fraction of a millisecond at
 * most, so it may run on a thread that must not block. It returns false, with nothing appended,
 * when it declines: the base is not Horn, the snapshot is older than one seen before, a label on
 * the way is large, or time or memory ran out. Only growing `sets` in `pool` can unwind. */
bool memo_ask(struct memo *memo, const struct snapshot *snapshot, struct memo_query question,
              struct pool *pool, struct family *sets);

/* Whether the last such call declined for lack of time alone, on a large base. The caller
 * should then lend the memo to a thread that may block, and ask again there with memo_persist. That
 * is how a memo first comes to know a large base, after which the quick calls are enough. */
bool memo_wants_time(const struct memo *memo);

/* memo_ask, with time in proportion to the size of the base. It declines too when the budget of
 * `pool` is cancelled or past its deadline. */
bool memo_persist(struct memo *memo, const struct snapshot *snapshot, struct memo_query question,
                  struct pool *pool, struct family *sets);

#endif
