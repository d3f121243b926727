#include "core/mpl/blocking.h"

struct bans bans_make(struct pool *pool, uint32_t members)
{
    size_t words = members / 64 + 1;
    uint64_t *sets = pool_make(pool, uint64_t, 3 * words);
    struct bans bans = {pool, words, .present = sets, sets + words, sets + 2 * words};
    array_reserve(pool, &bans.found, words);
    array_reserve(pool, &bans.stack, words);
    return bans;
}

void bans_add(struct bans *bans)
{
    array_append(bans->pool, &bans->found, bans->present, bans->words);
}

struct ban_list bans_descend(struct bans *bans, struct ban_list parent)
{
    size_t top = bans->stack.size, size = top - parent.start;
    array_reserve(bans->pool, &bans->stack, top + size);
    memcpy(bans->stack.at + top, bans->stack.at + parent.start, size * sizeof(uint64_t));
    bans->stack.size += size;
    return (struct ban_list){top, parent.seen};
}

/* Inlined, so that the usual small values of `words` get loops of their own. */
__attribute__((always_inline)) static inline bool review(struct bans *bans, size_t start,
                                                         size_t words)
{
    const uint64_t *restrict present = bans->present, *restrict absent = bans->absent;
    uint64_t *kept = bans->stack.at + start;
    for (const uint64_t *set = kept, *end = bans->stack.at + bans->stack.size; set < end;
         set += words) {
        uint64_t escapes = 0, several = 0, missing = 0;
        for (size_t i = 0; i < words; i++) {
            uint64_t lacking = (kept[i] = set[i]) & ~present[i];
            escapes |= lacking & absent[i];
            several |= (lacking & (lacking - 1)) | ((lacking != 0) & (missing != 0));
            missing |= lacking;
        }
        if (!missing)
            return false;
        if (!(escapes | several))
            for (size_t i = 0; i < words; i++)
                bans->forced[i] |= kept[i] & ~present[i];
        kept += escapes ? 0 : words;
    }
    bans->stack.size = (size_t)(kept - bans->stack.at);
    return true;
}

bool bans_review(struct bans *bans, struct ban_list *list)
{
    array_append(bans->pool, &bans->stack, bans->found.at + list->seen,
                 bans->found.size - list->seen);
    list->seen = bans->found.size;
    memset(bans->forced, 0, bans->words * sizeof(uint64_t));
    budget_spend(pool_budget(bans->pool), (bans->stack.size - list->start) / 4);
    return bans->words == 1   ? review(bans, list->start, 1)
           : bans->words == 2 ? review(bans, list->start, 2)
                              : review(bans, list->start, bans->words);
}

void bans_weigh(const struct bans *bans, struct ban_list list, const lit *absences,
                uint32_t *weights)
{
    /* Four times what a clause of that length weighs: in a loose base the bans do the pruning. */
    static const uint32_t by_size[] = {[2] = 20, [3] = 4};
    for (size_t start = list.start; start < bans->stack.size; start += bans->words) {
        const uint64_t *set = bans->stack.at + start;
        size_t lacking[4], size = 0;
        for (size_t i = 0; i < bans->words; i++)
            for (uint64_t bits = set[i] & ~bans->present[i]; bits && size < 4; bits &= bits - 1)
                lacking[size++] = 64 * i + (size_t)__builtin_ctzll(bits);
        for (size_t i = 0; size < 4 && i < size; i++)
            weights[absences[lacking[i]]] += by_size[size];
    }
    budget_spend(pool_budget(bans->pool), (bans->stack.size - list.start) / 2);
}
