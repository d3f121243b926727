/* The index of one base, as its host keeps it between queries. It is only a cache: it notices by
 * itself what has been written. One holder uses it at a time. */
#ifndef CORE_LOCAL_SHARED_H
#define CORE_LOCAL_SHARED_H

#include "core/base/snapshot.h"

struct shared_index;

/* An empty one with one reference, or NULL when there is no memory. `meter` may be NULL. */
struct shared_index *shared_index_new(struct meter *meter);

/* Any thread may call these. NULL is allowed. */
struct shared_index *shared_index_retain(struct shared_index *shared);
void shared_index_release(struct shared_index *shared);

/* Takes hold of it, unless another has. It may grow to `most_bytes`, or with 0 to any size. The
 * hold may be handed to another thread. */
bool shared_index_hold(struct shared_index *shared, size_t most_bytes);
void shared_index_let_go(struct shared_index *shared);
bool shared_index_is_held(const struct shared_index *shared);

/* The memory that it held when it was last let go. */
size_t shared_index_bytes(const struct shared_index *shared);

/* The rest is for its holder, and none of it unwinds. */

void shared_index_empty(struct shared_index *shared);

/* Watchers are small numbers that the host gives out (local.h). */
void shared_index_forget(struct shared_index *shared, uint32_t watcher);

enum waking {
    WOKE_SOME,   /* no other watcher's answer has changed */
    WOKE_SO_FAR, /* the ticks ran out; call again */
    WOKE_NONE,   /* it cannot tell, so any answer may have changed */
};

/* Catches up with `snapshot` for about `ticks`, and reports the watchers that were touched. */
enum waking shared_index_wake(struct shared_index *shared, const struct snapshot *snapshot,
                              uint64_t ticks, void (*wake)(void *argument, uint32_t watcher),
                              void *argument);

/* For core/local: brings it up to date and runs `work` on it, at the expense of `budget`, which it
 * may unwind. False if there is no index to be had, for lack of memory or for an older snapshot. */
struct index;
typedef void index_work(struct index *index, void *argument);
bool shared_index_work(struct shared_index *shared, const struct snapshot *snapshot,
                       struct budget *budget, index_work *work, void *argument);

/* Whether it is well within its size. */
bool shared_index_has_room(const struct shared_index *shared);

#endif
