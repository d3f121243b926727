/* Scores of sets, and a queue that gives sets back best first. */
#ifndef CORE_MPL_RANKING_H
#define CORE_MPL_RANKING_H

#include "core/sets/selection.h"
#include "core/sets/sink.h"

struct ranked {
    amount score;
    size_t index;
};

/* It is also a sink, which queues what it is given. */
struct ranking {
    struct sink sink;
    struct pool *pool;
    const struct weights *weights;
    amount finite_outs; /* the score of the empty set, in two parts */
    size_t infinite_outs;
    struct family sets;
    ARRAY(struct ranked) heap;
};

struct ranking ranking_make(struct pool *pool, const struct weights *weights, uint32_t members);

amount ranking_score(const struct ranking *ranking, struct set set);

/* The best score in the queue, or INFINITY. */
amount ranking_best(const struct ranking *ranking);

/* The set with that score. The queue is not empty, and the view lasts until it changes. */
static inline struct set ranking_first(const struct ranking *ranking)
{
    return family_at(&ranking->sets, ranking->heap.at[0].index);
}

/* The score of the `rank`-th best in the queue, from 1; or INFINITY. It sorts the queue. */
amount ranking_at(struct ranking *ranking, size_t rank);

/* Hands `sink` the queued sets that score `ceiling` or less, best first. */
void ranking_release(struct ranking *ranking, amount ceiling, struct sink *sink);

#endif
