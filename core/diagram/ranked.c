/* Listing the best sets first. A walk takes the better side of each union, and queues the other as
 * a detour. The excess of a detour over the best set is known exactly, so each one taken from the
 * queue gives the next set in order. */
#include "core/diagram/factored.h"

#include <stdlib.h>

#define NO_CELL SIZE_MAX

/* Lists that share their tails: of members so far, and of terms yet to pass through. */
struct cell {
    uint32_t value;
    size_t next;
};

struct detour {
    amount excess;
    uint32_t term;
    size_t pending, members;
};

struct ranking {
    struct pool *pool;
    const struct factored *family;
    const amount *least;
    ARRAY(struct cell) cells;
    ARRAY(struct detour) heap;
    uint64_t wanted; /* no more detours than this can still be of use */
    bool has_dropped;
    amount cutoff; /* once some have been dropped: enough are queued that are this good */
    numbers set;
};

static size_t prepend(struct ranking *ranking, uint32_t value, size_t next)
{
    array_push(ranking->pool, &ranking->cells, (struct cell){value, next});
    return ranking->cells.size - 1;
}

/* Among equals the newest comes first: it has the least way to go, and so queues the fewest. */
static bool comes_before(const struct detour *a, const struct detour *b)
{
    return a->excess != b->excess ? a->excess < b->excess : a->members + 1 > b->members + 1;
}

static int compare_detours(const void *a, const void *b)
{
    return comes_before(b, a) - comes_before(a, b);
}

static void drop_useless_detours(struct ranking *ranking)
{
    budget_spend(ranking->family->budget, 10 * ranking->heap.size);
    qsort(ranking->heap.at, ranking->heap.size, sizeof *ranking->heap.at, compare_detours);
    ranking->heap.size = ranking->wanted;
    ranking->cutoff = array_last(&ranking->heap).excess;
    ranking->has_dropped = true;
}

static void queue(struct ranking *ranking, struct detour detour)
{
    if (ranking->has_dropped && detour.excess >= ranking->cutoff)
        return;
    array_push(ranking->pool, &ranking->heap, detour);
    struct detour *heap = ranking->heap.at;
    size_t place = ranking->heap.size - 1;
    for (; place && comes_before(&detour, &heap[(place - 1) / 2]); place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = detour;
    if (ranking->heap.size / 2 > ranking->wanted)
        drop_useless_detours(ranking);
}

static struct detour take_best(struct ranking *ranking)
{
    struct detour *heap = ranking->heap.at, best = heap[0], moved = array_pop(&ranking->heap);
    size_t place = 0;
    for (size_t child; (child = 2 * place + 1) < ranking->heap.size; place = child) {
        child += child + 1 < ranking->heap.size && comes_before(&heap[child + 1], &heap[child]);
        if (!comes_before(&heap[child], &moved))
            break;
        heap[place] = heap[child];
    }
    heap[place] = moved;
    return best;
}

/* Returns the list of the set's members. */
static size_t walk(struct ranking *ranking, struct detour at)
{
    const amount *least = ranking->least;
    for (;;) {
        struct term term = ranking->family->terms.at[at.term];
        budget_spend(ranking->family->budget, 2);
        if (term.kind == TERM_UNION) {
            bool a_is_better = least[term.a] <= least[term.b];
            struct detour other = at;
            at.term = a_is_better ? term.a : term.b;
            other.term = a_is_better ? term.b : term.a;
            other.excess += excess_over(least[other.term], least[at.term]);
            queue(ranking, other);
        } else if (term.kind == TERM_PRODUCT) {
            at.pending = prepend(ranking, term.b, at.pending);
            at.term = term.a;
        } else {
            if (term.kind == TERM_MEMBER)
                at.members = prepend(ranking, term.a, at.members);
            if (at.pending == NO_CELL)
                return at.members;
            at.term = ranking->cells.at[at.pending].value;
            at.pending = ranking->cells.at[at.pending].next;
        }
    }
}

void factored_list_in_order(const struct factored *family, uint32_t root, const amount *weights,
                            struct sink *sink)
{
    if (root == TERM_NONE)
        return;
    struct ranking ranking = {
        .pool = pool_child(family->pool),
        .family = family,
        .least = factored_least_sums(family, weights),
        .wanted = sink->most ? sink->most : UINT64_MAX,
    };
    queue(&ranking, (struct detour){0, root, NO_CELL, NO_CELL});
    while (ranking.heap.size) {
        size_t cell = walk(&ranking, take_best(&ranking));
        for (ranking.set.size = 0; cell != NO_CELL; cell = ranking.cells.at[cell].next)
            array_push(ranking.pool, &ranking.set, ranking.cells.at[cell].value);
        budget_spend(family->budget, 8 + ranking.set.size / 2);
        sink->take(sink, set_of(&ranking.set));
    }
    if (ranking.has_dropped)
        budget_stop(family->budget, STOP_LIMIT); /* the taker wanted more than it said */
    pool_delete(ranking.pool);
}
