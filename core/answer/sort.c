#include "core/answer/sort.h"

#include "core/util/radix_sort.h"

#include <math.h>

enum { LOOK_AHEAD = 8 }; /* sets */

static struct radix_word name_key(const void *query, uint32_t literal, size_t depth)
{
    const char *name = query_name(query, lit_var(literal));
    bool has_sign = lit_is_negated(literal) && !depth;
    const uint8_t *next = (const uint8_t *)name + (depth ? 8 * depth - lit_is_negated(literal) : 0);
    uint64_t bits = has_sign ? '-' : 0;
    for (size_t i = has_sign; i < 8; i++) {
        bits = bits << 8 | *next;
        next += *next != 0;
    }
    return (struct radix_word){bits, !(bits & 0xFF)};
}

void arrange_literals(const struct query *query, lit *literals, size_t count)
{
    radix_sort(query->pool, literals, count, name_key, query);
}

/* The distinct literals of a family, numbered as they first come. It is a hash table, since the
 * symbols of a base may be far more than those of an answer. */
struct census {
    struct pool *pool;
    numbers literals;
    struct place {
        lit literal;
        uint32_t number;
    } * places;
    int bits; /* of the table's size */
};

static inline struct place *place_of(const struct census *census, lit literal)
{
    size_t mask = ((size_t)1 << census->bits) - 1;
    size_t index = literal * UINT64_C(0x9E3779B97F4A7C15) >> (64 - census->bits);
    while (census->places[index].literal != literal && census->places[index].literal != NO_LIT)
        index = (index + 1) & mask;
    return &census->places[index];
}

static void grow_table(struct census *census)
{
    size_t size = (size_t)1 << ++census->bits;
    census->places = pool_resize(census->pool, census->places, size, sizeof(struct place));
    memset(census->places, 0xFF, size * sizeof(struct place));
    for (uint32_t number = 0; number < census->literals.size; number++)
        *place_of(census, census->literals.at[number]) =
            (struct place){census->literals.at[number], number};
}

static inline uint32_t number_of(struct census *census, lit literal)
{
    struct place *place = place_of(census, literal);
    if (place->literal != NO_LIT)
        return place->number;
    uint32_t number = (uint32_t)census->literals.size;
    *place = (struct place){literal, number};
    array_push(census->pool, &census->literals, literal);
    if (4 * census->literals.size >> census->bits)
        grow_table(census);
    return number;
}

/* A family whose sets are the sorted ranks of their literals, so that names are compared once. */
struct ranked {
    struct family family;
    numbers literals; /* by rank */
    int rank_bits;
};

/* Turns numbers into rising ranks. `marks` has a bit for each rank, all clear. */
static void rank_set(uint32_t *set, size_t size, const uint32_t *ranks, uint64_t *marks,
                     size_t words)
{
    if (words > size * size / 4) {
        for (size_t i = 0; i < size; i++)
            set[i] = ranks[set[i]];
        numbers_sort(set, size);
        return;
    }
    for (size_t i = 0; i < size; i++)
        marks[ranks[set[i]] / 64] |= UINT64_C(1) << ranks[set[i]] % 64;
    for (uint32_t word = 0; word < words; marks[word++] = 0)
        for (uint64_t bits = marks[word]; bits; bits &= bits - 1)
            *set++ = 64 * word + (uint32_t)__builtin_ctzll(bits);
}

static struct ranked rank_family(const struct query *query, const struct family *family)
{
    struct pool *pool = query->pool;
    struct census census = {.pool = pool, .bits = 6};
    grow_table(&census);
    uint32_t *items = pool_resize(pool, NULL, family->items.size, sizeof *items);
    struct budget *budget = pool_budget(pool);
    for (size_t i = 0, next = 0; i < family_size(family); i++) {
        budget_spend_finishing(budget, 1 + (family->ends.at[i] - next) / 2);
        for (; next < family->ends.at[i]; next++)
            items[next] = number_of(&census, family->items.at[next]);
    }
    size_t count = census.literals.size, words = count / 64 + 1;
    arrange_literals(query, census.literals.at, count);
    uint32_t *ranks = pool_make(pool, uint32_t, count);
    for (uint32_t rank = 0; rank < count; rank++)
        ranks[place_of(&census, census.literals.at[rank])->number] = rank;
    pool_free(pool, census.places);
    uint64_t *marks = pool_make(pool, uint64_t, words);
    for (size_t i = 0, start = 0; i < family_size(family); start = family->ends.at[i++]) {
        budget_spend_finishing(budget, 1 + (family->ends.at[i] - start) / 2);
        rank_set(items + start, family->ends.at[i] - start, ranks, marks, words);
    }
    struct ranked ranked = {*family, census.literals, 64 - __builtin_clzll(count | 1)};
    ranked.family.items.at = items;
    ranked.family.ends.at = pool_copy(pool, family->ends.at, family_size(family) * sizeof(size_t));
    return ranked;
}

struct set_order {
    struct ranked sets;
    const amount *scores;
    enum arrangement arrangement;
};

enum { SCORE_WORDS = 2 };

/* The nearest double, and then what that leaves of a cost that is too large for it. */
static uint64_t score_word(amount score, size_t depth)
{
    double nearest = (double)score;
    if (!depth)
        return radix_of_double(nearest);
    return radix_of_double(nearest >= 0x1p53 && isfinite(nearest) ? (double)(score - nearest) : 0);
}

/* A set's key is its score if that counts, then its size, then its ranks packed into words. */
static struct radix_word set_key(const void *context, uint32_t index, size_t depth)
{
    const struct set_order *order = context;
    size_t score_words = order->arrangement >= ARRANGE_LOWEST_SCORE_FIRST ? SCORE_WORDS : 0;
    if (depth < score_words) {
        uint64_t bits = score_word(order->scores[index], depth);
        return (struct radix_word){order->arrangement == ARRANGE_LOWEST_SCORE_FIRST ? bits : ~bits,
                                   false};
    }
    depth -= score_words;
    struct set set = family_at(&order->sets.family, index);
    if (!depth--)
        return (struct radix_word){
            order->arrangement == ARRANGE_LARGEST_FIRST ? ~set.size : set.size, !set.size};
    size_t each = 64 / order->sets.rank_bits, start = depth * each;
    size_t end = start + each < set.size ? start + each : set.size;
    uint64_t bits = 0;
    for (size_t i = start; i < end; i++)
        bits = bits << order->sets.rank_bits | set.at[i];
    return (struct radix_word){bits, end == set.size};
}

static void write_back(struct budget *budget, struct family *family, const struct ranked *ranked,
                       const uint32_t *order)
{
    for (size_t i = 0, end = 0; i < family_size(family); family->ends.at[i++] = end) {
        struct set set = family_at(&ranked->family, order[i]);
        budget_spend_finishing(budget, 1 + set.size / 4);
        if (i + LOOK_AHEAD < family_size(family))
            __builtin_prefetch(family_at(&ranked->family, order[i + LOOK_AHEAD]).at);
        for (size_t j = 0; j < set.size; j++)
            family->items.at[end++] = ranked->literals.at[set.at[j]];
    }
}

void arrange_sets(const struct query *query, struct answer *answer, enum arrangement arrangement)
{
    size_t count = family_size(&answer->sets);
    if (!count)
        return;
    struct query scratch = *query;
    struct pool *pool = scratch.pool = pool_child(query->pool);
    struct set_order order = {
        rank_family(&scratch, &answer->sets),
        pool_copy(pool, answer->scores.at, answer->scores.size * sizeof(amount)), arrangement};
    struct ranked contexts = {0};
    if (family_size(&answer->contexts))
        contexts = rank_family(&scratch, &answer->contexts);
    uint32_t *indexes = pool_resize(pool, NULL, count, sizeof *indexes);
    for (uint32_t i = 0; i < count; i++)
        indexes[i] = i;
    radix_sort(pool, indexes, count, set_key, &order);
    write_back(pool_budget(pool), &answer->sets, &order.sets, indexes);
    write_back(pool_budget(pool), &answer->contexts, &contexts, indexes);
    for (size_t i = 0; i < answer->scores.size; i++)
        answer->scores.at[i] = order.scores[indexes[i]];
    pool_delete(pool);
}

void query_sort_sets(const struct query *query, struct family *sets)
{
    if (family_size(sets) == 1)
        arrange_literals(query, sets->items.at, sets->items.size);
    else
        arrange_sets(query, &(struct answer){.sets = *sets}, ARRANGE_PLAINLY);
}
