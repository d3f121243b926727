#include "core/mpl/ranking.h"

#include <math.h>
#include <stdlib.h>

amount ranking_score(const struct ranking *ranking, struct set set)
{
    const struct weights *weights = ranking->weights;
    size_t infinite_outs = ranking->infinite_outs;
    amount score = ranking->finite_outs;
    for (size_t i = 0; i < set.size; i++) {
        amount out = weights->out ? weights->out[set.at[i]] : 0;
        infinite_outs -= isinf(out) != 0;
        score += weights->in[set.at[i]] - (isinf(out) ? 0 : out);
    }
    return infinite_outs ? INFINITY : score;
}

static void enqueue(struct sink *sink, struct set set)
{
    struct ranking *ranking = (struct ranking *)sink;
    struct ranked entry = {ranking_score(ranking, set), family_size(&ranking->sets)};
    family_add(ranking->pool, &ranking->sets, set);
    array_push(ranking->pool, &ranking->heap, entry);
    struct ranked *heap = ranking->heap.at;
    size_t place = ranking->heap.size - 1;
    for (; place && heap[(place - 1) / 2].score > entry.score; place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = entry;
}

static size_t dequeue(struct ranking *ranking)
{
    struct ranked *heap = ranking->heap.at, best = heap[0], last = array_pop(&ranking->heap);
    size_t place = 0, size = ranking->heap.size;
    for (size_t child = 1; child < size; place = child, child = 2 * child + 1) {
        child += child + 1 < size && heap[child + 1].score < heap[child].score;
        if (heap[child].score >= last.score)
            break;
        heap[place] = heap[child];
    }
    heap[place] = last;
    return best.index;
}

struct ranking ranking_make(struct pool *pool, const struct weights *weights, uint32_t members)
{
    struct ranking ranking = {.sink = {.take = enqueue}, .pool = pool, .weights = weights};
    for (uint32_t member = 0; weights->out && member < members; member++)
        if (isinf(weights->out[member]))
            ranking.infinite_outs++;
        else
            ranking.finite_outs += weights->out[member];
    return ranking;
}

amount ranking_best(const struct ranking *ranking)
{
    return ranking->heap.size ? ranking->heap.at[0].score : INFINITY;
}

static int compare_scores(const void *left, const void *right)
{
    amount a = ((const struct ranked *)left)->score, b = ((const struct ranked *)right)->score;
    return (a > b) - (a < b);
}

amount ranking_at(struct ranking *ranking, size_t rank)
{
    if (ranking->heap.size < rank)
        return INFINITY;
    budget_spend(pool_budget(ranking->pool), 4 * ranking->heap.size);
    qsort(ranking->heap.at, ranking->heap.size, sizeof *ranking->heap.at, compare_scores);
    return ranking->heap.at[rank - 1].score;
}

void ranking_release(struct ranking *ranking, amount ceiling, struct sink *sink)
{
    while (ranking->heap.size && ranking_best(ranking) <= ceiling)
        sink->take(sink, family_at(&ranking->sets, dequeue(ranking)));
    if (!ranking->heap.size)
        family_truncate(&ranking->sets, 0);
}
