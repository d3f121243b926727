/* Edges of one member are settled at once, and the rest fall into parts that share no member. The
 * answer is the product of the parts' answers: multiplied for a count, turned like an odometer for
 * a list. */
#include "core/sets/hitting.h"

#include "core/sets/hitting_search.h"
#include "core/sets/transpose.h"

enum {
    MOST_BITS_PER_ITEM = 256,   /* a matrix any emptier than this gives way to counters */
    TINY_PART = 6,              /* members; such a part is listed at once, and keeps no search */
    MOST_RECORDED = 1 << 14,    /* items that a part may keep, to replay and not search again */
    COUNTED_AT_A_TIME = 1 << 12 /* so that a count that is cut short has something to show */
};

struct part {
    struct set members;            /* by their numbers within the part */
    struct pool *pool;             /* holds the search */
    struct hitting_search *search; /* NULL once `recorded` is whole */
    struct family recorded;
    bool is_recording;
    size_t replayed;
    size_t start; /* where its share of the present set begins */
};

struct product {
    struct pool *pool;
    struct budget *budget;
    const struct family *edges;
    struct family edges_of;
    uint32_t *local; /* for each member, one more than its number within its part */
    bool *is_done;   /* for each edge: met by a forced member, or placed in a part */
    numbers placed;  /* members, part after part; it never moves */
    numbers set;     /* the forced members, and then each part's share */
    ARRAY(struct part) parts;
};

static void force_lone_members(struct product *product)
{
    for (size_t e = 0; e < family_size(product->edges); e++) {
        struct set edge = family_at(product->edges, e);
        if (edge.size != 1 || product->is_done[e])
            continue;
        array_push(product->pool, &product->set, edge.at[0]);
        struct set met = family_at(&product->edges_of, edge.at[0]);
        for (size_t i = 0; i < met.size; i++)
            product->is_done[met.at[i]] = true;
    }
}

/* Copies the open edges that are connected to `member`, and returns their members. */
static struct set gather_part(struct product *product, uint32_t member, struct pool *pool,
                              struct family *edges)
{
    numbers *placed = &product->placed;
    size_t first = placed->size;
    placed->at[placed->size++] = member;
    product->local[member] = 1;
    for (size_t next = first; next < placed->size; next++) {
        struct set own = family_at(&product->edges_of, placed->at[next]);
        for (size_t i = 0; i < own.size; i++) {
            if (product->is_done[own.at[i]])
                continue;
            product->is_done[own.at[i]] = true;
            struct set edge = family_at(product->edges, own.at[i]);
            budget_spend(product->budget, 1 + edge.size / 4);
            family_add(pool, edges, edge);
            for (size_t j = 0; j < edge.size; j++) {
                if (!product->local[edge.at[j]]) {
                    placed->at[placed->size++] = edge.at[j];
                    product->local[edge.at[j]] = (uint32_t)(placed->size - first);
                }
                edges->items.at[edges->items.size - edge.size + j] = product->local[edge.at[j]] - 1;
            }
        }
    }
    return (struct set){placed->at + first, placed->size - first};
}

static struct part open_part(struct product *product, uint32_t member)
{
    struct part part = {.pool = pool_child(product->pool), .is_recording = true};
    struct family *edges = pool_make(part.pool, struct family, 1);
    part.members = gather_part(product, member, part.pool, edges);
    uint32_t members = (uint32_t)part.members.size;
    if (members * family_size(edges) <= MOST_BITS_PER_ITEM * edges->items.size)
        part.search = hitting_dense_new(part.pool, edges, members, bitset_best_path());
    else
        part.search = hitting_sparse_new(part.pool, edges, members);
    budget_spend(product->budget, 50);
    return part;
}

/* Gives the part's next set, or says false and goes back to before its first. */
static bool next_of_part(struct product *product, struct part *part, struct set *set)
{
    if (!part->search) {
        bool more = part->replayed < family_size(&part->recorded);
        if (more)
            *set = family_at(&part->recorded, part->replayed);
        part->replayed = more ? part->replayed + 1 : 0;
        return more;
    }
    if (!part->search->advance(part->search, 1)) {
        if (part->is_recording) {
            pool_delete(part->pool);
            part->search = NULL;
        }
        return false;
    }
    *set = part->search->set;
    if (part->is_recording && part->recorded.items.size + set->size > MOST_RECORDED) {
        part->is_recording = false;
        family_free(product->pool, &part->recorded);
    }
    if (part->is_recording)
        family_add(product->pool, &part->recorded, *set);
    return true;
}

/* The largest part goes first, where it is searched only once. */
static void add_part(struct product *product, struct part part)
{
    struct set set;
    if (part.members.size <= TINY_PART)
        while (next_of_part(product, &part, &set))
            continue;
    array_push(product->pool, &product->parts, part);
    if (part.members.size > product->parts.at[0].members.size) {
        array_last(&product->parts) = product->parts.at[0];
        product->parts.at[0] = part;
    }
}

static void list_product(struct product *product, struct sink *sink)
{
    numbers *set = &product->set;
    array_reserve(product->pool, set, set->size + product->placed.size);
    product->parts.at[0].start = set->size;
    product->parts.at[0].is_recording = false;
    for (size_t turning = 0;;) {
        struct part *part = &product->parts.at[turning];
        struct set share;
        if (!next_of_part(product, part, &share)) {
            if (!turning--)
                return;
            continue;
        }
        for (size_t i = 0; i < share.size; i++)
            set->at[part->start + i] = part->members.at[share.at[i]];
        set->size = part->start + share.size;
        budget_spend(product->budget, 1 + share.size / 16);
        if (turning + 1 < product->parts.size)
            product->parts.at[++turning].start = set->size;
        else
            sink->take(sink, set_of(set));
    }
}

/* Every part has a set, so what has been handed over is at all times a true lower bound. */
static void count_product(struct product *product, struct sink *sink)
{
    struct pool *pool = product->pool;
    struct count total = {0}, before = {0}, more = {0};
    count_set(pool, &total, 1);
    sink->take_count(sink, &total);
    uint64_t batch = sink->most && sink->most < COUNTED_AT_A_TIME ? sink->most : COUNTED_AT_A_TIME;
    array_each (part, &product->parts) {
        count_set(pool, &before, 0);
        count_add(pool, &before, &total);
        for (uint64_t known = 1, found = batch; found == batch; known = 0) {
            found = part->search ? part->search->advance(part->search, batch)
                    : known      ? family_size(&part->recorded)
                                 : 0;
            budget_spend(product->budget, 10 + total.digits.size / 2);
            count_set(pool, &more, found - known);
            count_multiply(pool, &more, &before);
            count_add(pool, &total, &more);
            if (found > known)
                sink->take_count(sink, &more);
        }
    }
}

void hitting_enumerate(struct pool *pool, const struct family *edges, uint32_t members,
                       struct sink *sink)
{
    for (size_t e = 0; e < family_size(edges); e++)
        if (!family_at(edges, e).size)
            return;
    pool = pool_child(pool);
    struct product product = {
        .pool = pool,
        .budget = pool_budget(pool),
        .edges = edges,
        .edges_of = family_transpose(pool, edges, members),
        .local = pool_make(pool, uint32_t, members),
        .is_done = pool_make(pool, bool, family_size(edges)),
    };
    array_reserve(pool, &product.placed, members);
    force_lone_members(&product);
    for (size_t e = 0; e < family_size(edges); e++)
        if (!product.is_done[e])
            add_part(&product, open_part(&product, family_at(edges, e).at[0]));
    if (!product.parts.size)
        sink->take(sink, set_of(&product.set));
    else if (sink->take_count)
        count_product(&product, sink);
    else
        list_product(&product, sink);
    pool_delete(pool);
}
