#include "core/util/radix_sort.h"

enum { LONGEST_INSERTION_SORT = 24, BUCKETS = 256 };

struct entry {
    uint64_t bits;
    uint32_t item;
    bool is_last;
};

struct tie {
    size_t start, count, depth;
};

static void insertion_sort(struct entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct entry entry = entries[i];
        size_t place = i;
        for (; place && entries[place - 1].bits > entry.bits; place--)
            entries[place] = entries[place - 1];
        entries[place] = entry;
    }
}

/* Splits on the highest eight bits that differ, so it goes at most eight calls deep. */
static void sort_entries(struct entry *entries, struct entry *spare, size_t count)
{
    if (count <= LONGEST_INSERTION_SORT) {
        insertion_sort(entries, count);
        return;
    }
    uint64_t differing = 0;
    for (size_t i = 1; i < count; i++)
        differing |= entries[i].bits ^ entries[0].bits;
    if (!differing)
        return;
    int shift = differing < BUCKETS ? 0 : 56 - __builtin_clzll(differing);
    uint32_t ends[BUCKETS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        ends[(entries[i].bits >> shift) % BUCKETS + 1]++;
    for (size_t bucket = 1; bucket < BUCKETS; bucket++)
        ends[bucket] += ends[bucket - 1];
    for (size_t i = 0; i < count; i++)
        spare[ends[(entries[i].bits >> shift) % BUCKETS]++] = entries[i];
    memcpy(entries, spare, count * sizeof *entries);
    for (size_t bucket = 0, start = 0; shift && bucket < BUCKETS; start = ends[bucket++])
        if (ends[bucket] - start > 1)
            sort_entries(entries + start, spare, ends[bucket] - start);
}

void radix_sort(struct pool *pool, uint32_t *items, size_t count, radix_key *key,
                const void *context)
{
    if (count < 2)
        return;
    struct entry few[LONGEST_INSERTION_SORT], *many = NULL;
    if (count > LONGEST_INSERTION_SORT)
        many = pool_resize(pool, NULL, 2 * count, sizeof *many);
    struct entry *entries = many ? many : few;
    struct budget *budget = pool_budget(pool);
    ARRAY(struct tie) ties = {0};
    for (struct tie tie = {0, count, 0};; tie = array_pop(&ties)) {
        uint32_t *part = items + tie.start;
        for (size_t i = 0; i < tie.count; i++) {
            struct radix_word word = key(context, part[i], tie.depth);
            entries[i] = (struct entry){word.bits, part[i], word.is_last};
            budget_spend_finishing(budget, 4);
        }
        sort_entries(entries, entries + count, tie.count);
        for (size_t start = 0, end = 0; start < tie.count; start = end) {
            for (; end < tie.count && entries[end].bits == entries[start].bits; end++)
                part[end] = entries[end].item;
            if (end - start > 1 && !entries[start].is_last)
                array_push(pool, &ties,
                           (struct tie){tie.start + start, end - start, tie.depth + 1});
        }
        if (!ties.size)
            break;
    }
    array_free(pool, &ties);
    pool_free(pool, many);
}

uint64_t radix_of_double(double number)
{
    uint64_t bits, sign = UINT64_C(1) << 63;
    number += 0.0; /* so that -0 is 0 */
    memcpy(&bits, &number, sizeof bits);
    return bits & sign ? ~bits : bits | sign;
}
