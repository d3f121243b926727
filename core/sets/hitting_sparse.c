#include "core/sets/hitting_search.h"
#include "core/sets/transpose.h"

/* Missed edges lie in rings by their number of allowed members, the last ring taking all that have
 * more. The edge touched last comes first, which keeps the search in one neighbourhood. */
enum { RINGS = 16 };

struct edge {
    uint32_t hits, hitters; /* how many members are chosen, and their exclusive or */
    uint32_t allowed;
    uint32_t previous, next;
};

struct level {
    uint32_t edge, tried; /* the edge branched on, and how many of its members are done */
    size_t barred;        /* the length of the trail before the level's present choice */
};

struct sparse {
    struct hitting_search search;
    struct budget *budget;
    const struct family *members_of;
    struct family edges_of;
    struct edge *edges; /* the rings' heads come after the real ones */
    uint32_t first_ring;
    size_t missed;
    bool *is_barred, *is_marked;
    uint32_t *trail, *path, *common;
    struct level *levels;
    size_t barred, depth;
};

static void leave_ring(struct sparse *sparse, uint32_t e)
{
    struct edge *edges = sparse->edges;
    edges[edges[e].previous].next = edges[e].next;
    edges[edges[e].next].previous = edges[e].previous;
    sparse->missed--;
}

static void join_ring(struct sparse *sparse, uint32_t e)
{
    struct edge *edges = sparse->edges;
    uint32_t head = sparse->first_ring + (edges[e].allowed < RINGS ? edges[e].allowed : RINGS - 1);
    edges[e].previous = head;
    edges[e].next = edges[head].next;
    edges[edges[e].next].previous = edges[head].next = e;
    sparse->missed++;
}

static struct set edges_of(struct sparse *sparse, uint32_t member)
{
    struct set own = family_at(&sparse->edges_of, member);
    budget_spend(sparse->budget, 1 + own.size / 4);
    return own;
}

static void set_barred(struct sparse *sparse, uint32_t member, bool barred)
{
    sparse->is_barred[member] = barred;
    struct set own = edges_of(sparse, member);
    for (size_t i = 0; i < own.size; i++) {
        struct edge *edge = &sparse->edges[own.at[i]];
        edge->allowed += barred ? -1 : 1;
        if (!edge->hits) {
            leave_ring(sparse, own.at[i]);
            join_ring(sparse, own.at[i]);
        }
    }
}

static void bar(struct sparse *sparse, uint32_t member)
{
    sparse->trail[sparse->barred++] = member;
    set_barred(sparse, member, true);
}

static void unbar_down_to(struct sparse *sparse, size_t barred)
{
    while (sparse->barred > barred)
        set_barred(sparse, sparse->trail[--sparse->barred], false);
}

/* Cuts `common` down to the members of `edge`, and returns its new size. */
static size_t keep_common(struct sparse *sparse, size_t size, struct set edge)
{
    for (size_t i = 0; i < size; i++)
        sparse->is_marked[sparse->common[i]] = true;
    for (size_t i = 0; i < edge.size; i++)
        sparse->is_marked[edge.at[i]] = false;
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        uint32_t member = sparse->common[i];
        if (!sparse->is_marked[member])
            sparse->common[kept++] = member;
        sparse->is_marked[member] = false;
    }
    return kept;
}

/* Bars the members that lie in every edge where `member` is alone. */
static void bar_rivals(struct sparse *sparse, uint32_t member)
{
    struct set own = edges_of(sparse, member);
    size_t size = 0;
    for (size_t i = 0; i < own.size; i++) {
        if (sparse->edges[own.at[i]].hits != 1)
            continue;
        struct set edge = family_at(sparse->members_of, own.at[i]);
        budget_spend(sparse->budget, edge.size / 8);
        if (size)
            size = keep_common(sparse, size, edge);
        else
            for (size_t j = 0; j < edge.size; j++)
                if (!sparse->is_barred[edge.at[j]])
                    sparse->common[size++] = edge.at[j];
        if (!size)
            return;
    }
    while (size)
        bar(sparse, sparse->common[--size]);
}

static void choose(struct sparse *sparse, uint32_t member)
{
    struct set own = edges_of(sparse, member);
    for (size_t i = 0; i < own.size; i++) {
        struct edge *edge = &sparse->edges[own.at[i]];
        edge->hitters ^= member;
        if (!edge->hits++)
            leave_ring(sparse, own.at[i]);
    }
    bar_rivals(sparse, member);
    for (size_t i = 0; i < own.size; i++)
        if (sparse->edges[own.at[i]].hits == 2)
            bar_rivals(sparse, sparse->edges[own.at[i]].hitters ^ member);
}

/* Takes back the deepest choice. Its member stays barred for the rest of that level. */
static void take_back(struct sparse *sparse)
{
    uint32_t member = sparse->path[sparse->depth - 1];
    unbar_down_to(sparse, sparse->levels[sparse->depth - 1].barred);
    struct set own = edges_of(sparse, member);
    for (size_t i = 0; i < own.size; i++) {
        struct edge *edge = &sparse->edges[own.at[i]];
        edge->hitters ^= member;
        if (!--edge->hits)
            join_ring(sparse, own.at[i]);
    }
}

static void open_level(struct sparse *sparse)
{
    uint32_t head = sparse->first_ring;
    while (sparse->edges[head].next == head)
        head++;
    sparse->levels[sparse->depth++] = (struct level){.edge = sparse->edges[head].next};
}

static bool choose_next_member(struct sparse *sparse)
{
    struct level *level = &sparse->levels[sparse->depth - 1];
    if (!sparse->edges[level->edge].allowed)
        return false;
    struct set edge = family_at(sparse->members_of, level->edge);
    while (sparse->is_barred[edge.at[level->tried]])
        level->tried++;
    budget_spend(sparse->budget, 1 + level->tried / 64);
    uint32_t member = sparse->path[sparse->depth - 1] = edge.at[level->tried];
    bar(sparse, member);
    level->barred = sparse->barred;
    choose(sparse, member);
    return true;
}

static bool find_next_set(struct sparse *sparse)
{
    if (sparse->depth)
        take_back(sparse);
    else
        open_level(sparse);
    for (;;) {
        if (choose_next_member(sparse)) {
            if (!sparse->missed)
                return true;
            open_level(sparse);
        } else if (--sparse->depth) {
            take_back(sparse);
        } else {
            unbar_down_to(sparse, 0);
            return false;
        }
    }
}

static uint64_t advance(struct hitting_search *search, uint64_t most)
{
    struct sparse *sparse = (struct sparse *)search;
    uint64_t found = 0;
    while (found < most && find_next_set(sparse))
        found++;
    search->set.size = sparse->depth;
    return found;
}

struct hitting_search *hitting_sparse_new(struct pool *pool, const struct family *edges,
                                          uint32_t members)
{
    uint32_t edge_count = (uint32_t)family_size(edges);
    struct sparse *sparse = pool_make(pool, struct sparse, 1);
    *sparse = (struct sparse){
        .search.advance = advance,
        .budget = pool_budget(pool),
        .members_of = edges,
        .edges_of = family_transpose(pool, edges, members),
        .edges = pool_make(pool, struct edge, (size_t)edge_count + RINGS),
        .first_ring = edge_count,
        .is_barred = pool_make(pool, bool, members),
        .is_marked = pool_make(pool, bool, members),
        .trail = pool_make(pool, uint32_t, members),
        .path = pool_make(pool, uint32_t, members),
        .common = pool_make(pool, uint32_t, members),
        .levels = pool_make(pool, struct level, (size_t)members + 1),
    };
    sparse->search.set.at = sparse->path;
    for (uint32_t head = edge_count; head < edge_count + RINGS; head++)
        sparse->edges[head].previous = sparse->edges[head].next = head;
    for (uint32_t e = edge_count; e--;) {
        sparse->edges[e].allowed = (uint32_t)family_at(edges, e).size;
        join_ring(sparse, e);
    }
    return &sparse->search;
}
