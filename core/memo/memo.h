/* Incremental labels: the labels and nogoods of one Horn base, kept between queries and brought up
 * to date from what the writes since have touched.
 *
 * A call does a bounded amount of work, well under a millisecond as a rule, so it may run on a
 * thread that must not block. When that is not enough it declines, and the caller asks the engines.
 * Writes need not tell the memo anything. It holds no snapshot, and belongs to one thread. */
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

/* Append to `sets` the whole label of a symbol of the snapshot's, or all its nogoods, as sets of
 * literals in no order. That is the answer with no `given`, focus, session or `over`. They return
 * false, with nothing appended, when they decline: for one thing, on a base that is not Horn, or on
 * a snapshot older than one seen before. Only growing `sets` in `pool` can unwind. */
bool memo_label(struct memo *memo, const struct snapshot *snapshot, uint32_t symbol,
                struct pool *pool, struct family *sets);
bool memo_nogoods(struct memo *memo, const struct snapshot *snapshot, struct pool *pool,
                  struct family *sets);

#endif
