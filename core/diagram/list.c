/* Counting a factored family, and listing it in no special order. */
#include "core/diagram/factored.h"

#define NO_CELL UINT32_MAX

/* Terms that the set has yet to pass through, as lists that share their tails. */
struct cell {
    uint32_t term, next;
};

/* The other side of a union, and all that is needed to go on from there. */
struct fork {
    uint32_t term, pending;
    uint32_t cells, members;
};

/* Counts for each term. One that does not fit is 0 in `small`, and lives in `large` until its last
 * user has read it. */
struct counting {
    struct pool *pool;
    uint64_t *small;
    struct count *large;
    uint32_t *last_user;
    struct count scratch;
};

/* False if some count does not fit. */
static bool count_small(const struct factored *family, uint64_t *small)
{
    bool all_fit = true;
    small[TERM_EMPTY_SET] = 1;
    for (size_t t = TERM_EMPTY_SET + 1; t < family->terms.size; t++) {
        struct term term = family->terms.at[t];
        if (term.kind == TERM_MEMBER) {
            small[t] = 1;
            continue;
        }
        uint64_t a = small[term.a], b = small[term.b];
        if (!a || !b ||
            (term.kind == TERM_UNION ? __builtin_add_overflow(a, b, &small[t])
                                     : __builtin_mul_overflow(a, b, &small[t]))) {
            small[t] = 0;
            all_fit = false;
        }
    }
    return all_fit;
}

/* The view lasts until the next call. */
static const struct count *count_of(struct counting *counting, uint32_t term)
{
    if (!counting->small[term])
        return &counting->large[term];
    count_set(counting->pool, &counting->scratch, counting->small[term]);
    return &counting->scratch;
}

static void count_large(const struct factored *family, struct counting *counting)
{
    struct pool *pool = counting->pool;
    counting->large = pool_make(pool, struct count, family->terms.size);
    counting->last_user = pool_make(pool, uint32_t, family->terms.size);
    for (uint32_t t = 0; t < family->terms.size; t++)
        if (term_has_sides(family->terms.at[t]))
            counting->last_user[family->terms.at[t].a] =
                counting->last_user[family->terms.at[t].b] = t;
    for (uint32_t t = TERM_EMPTY_SET + 1; t < family->terms.size; t++) {
        if (counting->small[t])
            continue;
        struct term term = family->terms.at[t];
        struct count *count = &counting->large[t];
        count_add(pool, count, count_of(counting, term.a));
        const struct count *other = count_of(counting, term.b);
        size_t passes = term.kind == TERM_UNION ? 1 : other->digits.size;
        budget_spend(family->budget, 8 + (count->digits.size * passes + other->digits.size) / 4);
        (term.kind == TERM_UNION ? count_add : count_multiply)(pool, count, other);
        if (counting->last_user[term.a] == t)
            array_free(pool, &counting->large[term.a].digits);
        if (counting->last_user[term.b] == t)
            array_free(pool, &counting->large[term.b].digits);
    }
}

struct count factored_count(const struct factored *family)
{
    struct count count = {0};
    if (family->root == TERM_NONE)
        return count;
    struct counting counting = {.pool = pool_child(family->pool)};
    counting.small = pool_make(counting.pool, uint64_t, family->terms.size);
    budget_spend(family->budget, family->terms.size / 2);
    if (!count_small(family, counting.small))
        count_large(family, &counting);
    count_add(family->pool, &count, count_of(&counting, family->root));
    pool_delete(counting.pool);
    return count;
}

static void list_sets(const struct factored *family, struct sink *sink)
{
    struct pool *pool = family->pool;
    const struct term *terms = family->terms.at;
    ARRAY(struct cell) cells = {0};
    ARRAY(struct fork) forks = {0};
    numbers set = {0};
    array_reserve(pool, &cells, 1);
    array_push(pool, &forks, (struct fork){family->root, NO_CELL, 0, 0});
    while (forks.size) {
        struct fork at = array_pop(&forks);
        cells.size = at.cells;
        set.size = at.members;
        for (;;) {
            struct term term = terms[at.term];
            if (term.kind == TERM_UNION) {
                array_push(
                    pool, &forks,
                    (struct fork){term.b, at.pending, (uint32_t)cells.size, (uint32_t)set.size});
                at.term = term.a;
            } else if (term.kind == TERM_PRODUCT) {
                array_push(pool, &cells, (struct cell){term.b, at.pending});
                at.pending = (uint32_t)cells.size - 1;
                at.term = term.a;
            } else {
                if (term.kind == TERM_MEMBER)
                    array_push(pool, &set, term.a);
                if (at.pending == NO_CELL)
                    break;
                at.term = cells.at[at.pending].term;
                at.pending = cells.at[at.pending].next;
            }
        }
        budget_spend(family->budget, 2 + (set.size - at.members) / 2);
        sink->take(sink, set_of(&set));
    }
}

void factored_list(const struct factored *family, struct sink *sink)
{
    if (family->root == TERM_NONE)
        return;
    if (sink->take_count) {
        struct count count = factored_count(family);
        sink->take_count(sink, &count);
    } else {
        list_sets(family, sink);
    }
}
