/* A knowledge base: the writable side. All reading goes through its snapshots (snapshot.h), and all
 * writing through a change (change.h).
 *
 * A base belongs to one thread at a time, its writer. A write may compact it, which renumbers its
 * symbols, so whatever outlives a write keeps names, or keeps the snapshot that its numbers are of.
 */
#ifndef CORE_BASE_BASE_H
#define CORE_BASE_BASE_H

#include "core/base/snapshot.h"

struct base;
struct change;

/* An empty base at revision 0, or NULL when there is no memory. `meter` may be NULL, and must
 * outlive the base and its snapshots. */
struct base *base_new(struct meter *meter);

/* A base with the statements, ids, assumptions and revision of `snapshot`, or NULL when there is no
 * memory. Safe on any thread. */
struct base *base_copy(const struct snapshot *snapshot, struct meter *meter);

/* Its snapshots stay valid. NULL is allowed. */
void base_delete(struct base *base);

/* The base as it stands. The view lasts until the next write or rollback; snapshot_retain keeps it.
 */
const struct snapshot *base_view(const struct base *base);

typedef void change_work(struct change *change, void *argument);

/* Lets `work` build a change, then applies it and raises the revision by one. If `work` unwinds the
 * budget of `scratch`, or memory runs out, the base is as it was and the unwinding goes on. */
void base_write(struct base *base, struct pool *scratch, change_work *work, void *argument);

/* Whether enough of the base is dead to be worth compacting, which takes less when its meter is
 * near the limit. A write compacts a small base by itself. A large one is left to base_compact,
 * since that takes as long as copying it. */
bool base_compaction_due(const struct base *base);

/* Compacts the base if that is due, and if the machine has room for the copy, which may overdraw
 * the meter. The revision stays. It says whether it did, and never unwinds. */
bool base_compact(struct base *base);

/* Undoes every write since `snapshot`, which is of this base and has not itself been undone. It
 * cannot fail. Snapshots of the undone revisions must not be read again, only released. */
void base_rollback(struct base *base, const struct snapshot *snapshot);

/* The memory that the base holds, without what only older snapshots hold. */
size_t base_bytes(const struct base *base);

#endif
