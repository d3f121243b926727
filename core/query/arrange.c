#include "core/query/arrange.h"

#include "core/query/radix.h"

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

/* The distinct literals of a family, so that names are compared once and ranks from then on. */
struct ranking {
    struct pool *pool;
    numbers literals; /* by rank, in the end */
    struct place {
        lit literal;
        uint32_t rank;
    } * places;
    int bits; /* of the table's size */
};

static inline struct place *place_of(const struct ranking *ranking, lit literal)
{
    size_t mask = ((size_t)1 << ranking->bits) - 1;
    size_t index = literal * UINT64_C(0x9E3779B97F4A7C15) >> (64 - ranking->bits);
    while (ranking->places[index].literal != literal && ranking->places[index].literal != NO_LIT)
        index = (index + 1) & mask;
    return &ranking->places[index];
}

static void fill_table(struct ranking *ranking)
{
    size_t size = (size_t)1 << ranking->bits;
    ranking->places = pool_resize(ranking->pool, ranking->places, size, sizeof(struct place));
    memset(ranking->places, 0xFF, size * sizeof(struct place));
    for (uint32_t rank = 0; rank < ranking->literals.size; rank++)
        *place_of(ranking, ranking->literals.at[rank]) =
            (struct place){ranking->literals.at[rank], rank};
}

static struct ranking rank_literals(const struct query *query, const struct family *family)
{
    struct ranking ranking = {.pool = query->pool, .bits = 8};
    fill_table(&ranking);
    for (size_t i = 0; i < family->items.size; i++) {
        struct place *place = place_of(&ranking, family->items.at[i]);
        if (place->literal != NO_LIT)
            continue;
        place->literal = family->items.at[i];
        array_push(query->pool, &ranking.literals, place->literal);
        if (4 * ranking.literals.size >> ranking.bits) {
            ranking.bits++;
            fill_table(&ranking);
        }
    }
    arrange_literals(query, ranking.literals.at, ranking.literals.size);
    fill_table(&ranking);
    return ranking;
}

/* Writes the set's ranks in rising order. `marks` has a bit for each rank, all clear. */
static void rank_set(const struct ranking *ranking, struct set set, uint64_t *marks, uint32_t *to)
{
    size_t words = ranking->literals.size / 64 + 1;
    if (words > set.size * set.size / 2) {
        for (size_t i = 0; i < set.size; i++)
            to[i] = place_of(ranking, set.at[i])->rank;
        numbers_sort(to, set.size);
        return;
    }
    for (size_t i = 0; i < set.size; i++) {
        uint32_t rank = place_of(ranking, set.at[i])->rank;
        marks[rank / 64] |= UINT64_C(1) << rank % 64;
    }
    for (uint32_t word = 0; word < words; marks[word++] = 0)
        for (uint64_t bits = marks[word]; bits; bits &= bits - 1)
            *to++ = 64 * word + (uint32_t)__builtin_ctzll(bits);
}

/* A family whose sets are sorted ranks. */
struct ranked {
    struct family family;
    const lit *literals;
    int rank_bits;
};

static struct ranked rank_family(const struct query *query, const struct family *family)
{
    struct ranking ranking = rank_literals(query, family);
    struct ranked ranked = {*family, ranking.literals.at,
                            64 - __builtin_clzll(ranking.literals.size | 1)};
    uint64_t *marks = pool_make(query->pool, uint64_t, ranking.literals.size / 64 + 1);
    uint32_t *to = pool_resize(query->pool, NULL, family->items.size, sizeof *to);
    ranked.family.items.at = to;
    for (size_t i = 0; i < family_size(family); i++) {
        struct set set = family_at(family, i);
        rank_set(&ranking, set, marks, to);
        to += set.size;
    }
    ranked.family.ends.at =
        pool_copy(query->pool, family->ends.at, family_size(family) * sizeof(size_t));
    pool_free(query->pool, ranking.places);
    return ranked;
}

struct set_order {
    struct ranked sets;
    const double *scores;
    enum arrangement arrangement;
};

/* A set's key is its score if that counts, then its size, then its ranks packed into words. */
static struct radix_word set_key(const void *context, uint32_t index, size_t depth)
{
    const struct set_order *order = context;
    if (order->arrangement >= ARRANGE_LOWEST_SCORE_FIRST && !depth--) {
        uint64_t bits = radix_of_double(order->scores[index]);
        return (struct radix_word){order->arrangement == ARRANGE_LOWEST_SCORE_FIRST ? bits : ~bits,
                                   false};
    }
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

static void write_back(struct family *family, const struct ranked *ranked, const uint32_t *order)
{
    for (size_t i = 0, end = 0; i < family_size(family); family->ends.at[i++] = end) {
        struct set set = family_at(&ranked->family, order[i]);
        for (size_t j = 0; j < set.size; j++)
            family->items.at[end++] = ranked->literals[set.at[j]];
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
        pool_copy(pool, answer->scores.at, answer->scores.size * sizeof(double)), arrangement};
    struct ranked contexts = {0};
    if (family_size(&answer->contexts))
        contexts = rank_family(&scratch, &answer->contexts);
    uint32_t *indexes = pool_resize(pool, NULL, count, sizeof *indexes);
    for (uint32_t i = 0; i < count; i++)
        indexes[i] = i;
    radix_sort(pool, indexes, count, set_key, &order);
    write_back(&answer->sets, &order.sets, indexes);
    write_back(&answer->contexts, &contexts, indexes);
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
