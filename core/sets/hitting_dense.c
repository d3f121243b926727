#include "core/sets/hitting_search.h"

/* Each depth of the search has a frame of four bit sets, so going back undoes nothing. */
struct frame {
    uint64_t *missed;  /* edges with no chosen member */
    uint64_t *once;    /* edges with exactly one */
    uint64_t *allowed; /* members that may still be chosen */
    uint64_t *branch;  /* the members of one missed edge that are yet to be tried */
};

/* Passed by value, so that a copy of the search can have any of these as a constant. */
struct shape {
    enum bitset_path path;
    size_t member_words, edge_words;
};

struct dense {
    struct hitting_search search;
    struct pool *pool;
    struct budget *budget;
    struct shape shape;
    size_t edge_count;
    uint64_t *edges_of, *members_of; /* a row for each member, and for each edge */
    uint64_t *chosen, *common;       /* members */
    uint64_t *lost;                  /* edges that the newest member took from others */
    uint32_t *path;                  /* the chosen members, by depth */
    ARRAY(uint64_t) frames;
    size_t depth;
    bool started;
};

BITSET_INLINE size_t frame_words(struct shape shape)
{
    return 2 * (shape.edge_words + shape.member_words);
}

BITSET_INLINE struct frame frame_at(const struct dense *dense, struct shape shape, size_t depth)
{
    uint64_t *edges = dense->frames.at + depth * frame_words(shape);
    uint64_t *members = edges + 2 * shape.edge_words;
    return (struct frame){edges, edges + shape.edge_words, members, members + shape.member_words};
}

BITSET_INLINE const uint64_t *edges_of(const struct dense *dense, struct shape shape, size_t member)
{
    return dense->edges_of + member * shape.edge_words;
}

BITSET_INLINE const uint64_t *members_of(const struct dense *dense, struct shape shape, size_t edge)
{
    return dense->members_of + edge * shape.member_words;
}

/* Bars the members that lie in every edge where `member` is alone. */
BITSET_INLINE void bar_rivals(struct dense *dense, struct shape shape, struct frame frame,
                              uint32_t member)
{
    const uint64_t *own = edges_of(dense, shape, member);
    uint64_t one_word, *common = shape.member_words == 1 ? &one_word : dense->common;
    memcpy(common, frame.allowed, shape.member_words * sizeof *common);
    budget_spend(dense->budget, 1);
    for (size_t block = 0; block < shape.edge_words; block += BITSET_BLOCK) {
        if (shape.edge_words > BITSET_BLOCK)
            block = bitset_next_common_block(shape.path, frame.once, own, block, shape.edge_words);
        for (size_t i = block; i < block + BITSET_BLOCK && i < shape.edge_words; i++)
            for (uint64_t bits = frame.once[i] & own[i]; bits; bits &= bits - 1) {
                const uint64_t *edge = members_of(dense, shape, 64 * i + __builtin_ctzll(bits));
                if (!bitset_intersect(common, common, edge, shape.member_words))
                    return;
            }
    }
    for (size_t i = 0; i < shape.member_words; i++)
        frame.allowed[i] &= ~common[i];
}

/* With few edges, those that were lost name their members. With many, each member is asked. */
BITSET_INLINE void bar_rivals_of_losers(struct dense *dense, struct shape shape, struct frame frame,
                                        size_t depth)
{
    if (shape.member_words == 1 && shape.edge_words <= 2 * BITSET_BLOCK) {
        uint64_t losers = 0;
        for (size_t i = 0; i < shape.edge_words; i++)
            for (uint64_t bits = dense->lost[i]; bits; bits &= bits - 1)
                losers |= dense->members_of[64 * i + __builtin_ctzll(bits)];
        for (losers &= *dense->chosen; losers; losers &= losers - 1)
            bar_rivals(dense, shape, frame, (uint32_t)__builtin_ctzll(losers));
        return;
    }
    for (size_t i = 0; i < depth; i++) {
        const uint64_t *own = edges_of(dense, shape, dense->path[i]);
        if (bitset_next_common_block(shape.path, dense->lost, own, 0, shape.edge_words) <
            shape.edge_words)
            bar_rivals(dense, shape, frame, dense->path[i]);
    }
}

/* The missed edge with the fewest allowed members. One member is as good as none. */
BITSET_INLINE size_t tightest_edge(struct dense *dense, struct shape shape, struct frame frame,
                                   size_t *looked_at)
{
    uint64_t best = UINT64_MAX; /* the count above the edge, so that a minimum needs no branch */
    for (size_t block = 0; block < shape.edge_words && best >> 33; block += BITSET_BLOCK) {
        if (bitset_block_is_zero(shape.path, &bitset_block_at(frame.missed, block)))
            continue;
        for (size_t i = block; i < block + BITSET_BLOCK; i++)
            for (uint64_t bits = frame.missed[i]; bits; bits &= bits - 1, ++*looked_at) {
                size_t edge = 64 * i + __builtin_ctzll(bits);
                uint64_t count = bitset_count_common(members_of(dense, shape, edge), frame.allowed,
                                                     shape.member_words);
                best = (count << 32 | edge) < best ? count << 32 | edge : best;
            }
    }
    return (uint32_t)best;
}

BITSET_INLINE bool pick_branch(struct dense *dense, struct shape shape, size_t depth)
{
    struct frame frame = frame_at(dense, shape, depth);
    size_t looked_at = 0, edge = tightest_edge(dense, shape, frame, &looked_at);
    size_t words = (depth + 4) * shape.edge_words + 3 * looked_at * shape.member_words;
    budget_spend(dense->budget, 6 + words / 32);
    return bitset_intersect(frame.branch, members_of(dense, shape, edge), frame.allowed,
                            shape.member_words);
}

/* Fills the frame below `depth` for path[depth], and says whether it has anything to try. */
BITSET_INLINE bool choose(struct dense *dense, struct shape shape, size_t depth)
{
    array_reserve(dense->pool, &dense->frames, (depth + 2) * frame_words(shape));
    struct frame from = frame_at(dense, shape, depth), to = frame_at(dense, shape, depth + 1);
    const uint64_t *own = edges_of(dense, shape, dense->path[depth]);
    uint64_t *lost = dense->lost;
    for (size_t i = 0; i < shape.edge_words; i += BITSET_BLOCK) {
        bitset_block hit = bitset_block_at(own, i), once = bitset_block_at(from.once, i);
        bitset_block missed = bitset_block_at(from.missed, i);
        bitset_block_at(lost, i) = once & hit;
        bitset_block_at(to.once, i) = (once & ~hit) | (missed & hit);
        bitset_block_at(to.missed, i) = missed & ~hit;
    }
    memcpy(to.allowed, from.allowed, shape.member_words * sizeof *to.allowed);
    bar_rivals(dense, shape, to, dense->path[depth]);
    bar_rivals_of_losers(dense, shape, to, depth);
    return pick_branch(dense, shape, depth + 1);
}

BITSET_INLINE void start(struct dense *dense, struct shape shape)
{
    struct frame frame = frame_at(dense, shape, 0);
    memset(frame.missed, 0, frame_words(shape) * sizeof *frame.missed);
    memset(frame.allowed, 0xFF, shape.member_words * sizeof *frame.allowed);
    for (size_t edge = 0; edge < dense->edge_count; edge++)
        bitset_add(frame.missed, edge);
    dense->depth = 0;
    dense->started = pick_branch(dense, shape, 0);
}

BITSET_INLINE uint64_t advance_as(struct dense *dense, struct shape shape, uint64_t most)
{
    if (!dense->started)
        start(dense, shape);
    uint64_t found = 0;
    for (size_t depth = dense->depth;;) {
        struct frame frame = frame_at(dense, shape, depth);
        uint32_t member = bitset_first_common(frame.branch, frame.branch, shape.member_words);
        if (member == UINT32_MAX) {
            if (!depth--)
                break;
            bitset_remove(dense->chosen, dense->path[depth]);
            continue;
        }
        bitset_remove(frame.branch, member);
        bitset_remove(frame.allowed, member);
        dense->path[depth] = member;
        const uint64_t *own = edges_of(dense, shape, member);
        if (bitset_is_subset(shape.path, frame.missed, own, shape.edge_words)) {
            if (++found < most)
                continue;
            dense->depth = depth;
            dense->search.set.size = depth + 1;
            return found;
        }
        if (choose(dense, shape, depth)) {
            bitset_add(dense->chosen, member);
            depth++;
        }
    }
    dense->started = false;
    return found;
}

BITSET_INLINE uint64_t advance_on(struct dense *dense, enum bitset_path path, uint64_t most)
{
    size_t member_words = dense->shape.member_words, edge_words = dense->shape.edge_words;
    if (member_words > 1)
        return advance_as(dense, (struct shape){path, member_words, edge_words}, most);
    if (edge_words > BITSET_BLOCK)
        return advance_as(dense, (struct shape){path, 1, edge_words}, most);
    return advance_as(dense, (struct shape){path, 1, BITSET_BLOCK}, most);
}

static uint64_t advance_portably(struct hitting_search *search, uint64_t most)
{
    return advance_on((struct dense *)search, BITSET_PORTABLE, most);
}

BITSET_AVX2_CODE static uint64_t advance_in_avx2(struct hitting_search *search, uint64_t most)
{
    return advance_on((struct dense *)search, BITSET_AVX2, most);
}

struct hitting_search *hitting_dense_new(struct pool *pool, const struct family *edges,
                                         uint32_t members, enum bitset_path path)
{
    size_t edge_count = family_size(edges);
    struct shape shape = {path, bitset_words(members), bitset_block_words(edge_count)};
    struct dense *dense = pool_make(pool, struct dense, 1);
    *dense = (struct dense){
        .search.advance = path == BITSET_AVX2 ? advance_in_avx2 : advance_portably,
        .pool = pool,
        .budget = pool_budget(pool),
        .shape = shape,
        .edge_count = edge_count,
        .edges_of = pool_make(pool, uint64_t, shape.edge_words * members),
        .members_of = pool_make(pool, uint64_t, shape.member_words * edge_count),
        .chosen = pool_make(pool, uint64_t, shape.member_words),
        .common = pool_make(pool, uint64_t, shape.member_words),
        .lost = pool_make(pool, uint64_t, shape.edge_words),
        .path = pool_make(pool, uint32_t, members),
    };
    dense->search.set.at = dense->path;
    array_reserve(pool, &dense->frames, 2 * frame_words(shape));
    for (size_t e = 0; e < edge_count; e++) {
        struct set edge = family_at(edges, e);
        budget_spend(dense->budget, 1 + edge.size / 4);
        for (size_t i = 0; i < edge.size; i++) {
            bitset_add(dense->edges_of + edge.at[i] * shape.edge_words, e);
            bitset_add(dense->members_of + e * shape.member_words, edge.at[i]);
        }
    }
    return &dense->search;
}
