#include "core/mpl/blocking.h"

struct blocking blocking_make(struct pool *pool, uint32_t members)
{
    size_t words = members / 64 + 1;
    uint64_t *sets = pool_make(pool, uint64_t, 3 * words);
    struct blocking blocking = {pool, words, .present = sets, sets + words, sets + 2 * words};
    array_reserve(pool, &blocking.found, words);
    array_reserve(pool, &blocking.stack, words);
    return blocking;
}

void blocking_add(struct blocking *blocking)
{
    array_append(blocking->pool, &blocking->found, blocking->present, blocking->words);
}

struct blocking_list blocking_descend(struct blocking *blocking, struct blocking_list parent)
{
    size_t top = blocking->stack.size, size = top - parent.start;
    array_reserve(blocking->pool, &blocking->stack, top + size);
    memcpy(blocking->stack.at + top, blocking->stack.at + parent.start, size * sizeof(uint64_t));
    blocking->stack.size += size;
    return (struct blocking_list){top, parent.seen};
}

/* Inlined, so that the usual small values of `words` get loops of their own. */
__attribute__((always_inline)) static inline bool review(struct blocking *blocking, size_t start,
                                                         size_t words)
{
    const uint64_t *restrict present = blocking->present, *restrict absent = blocking->absent;
    uint64_t *kept = blocking->stack.at + start;
    for (const uint64_t *set = kept, *end = blocking->stack.at + blocking->stack.size; set < end;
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
                blocking->forced[i] |= kept[i] & ~present[i];
        kept += escapes ? 0 : words;
    }
    blocking->stack.size = (size_t)(kept - blocking->stack.at);
    return true;
}

bool blocking_review(struct blocking *blocking, struct blocking_list *list)
{
    array_append(blocking->pool, &blocking->stack, blocking->found.at + list->seen,
                 blocking->found.size - list->seen);
    list->seen = blocking->found.size;
    memset(blocking->forced, 0, blocking->words * sizeof(uint64_t));
    budget_spend(pool_budget(blocking->pool), (blocking->stack.size - list->start) / 4);
    return blocking->words == 1   ? review(blocking, list->start, 1)
           : blocking->words == 2 ? review(blocking, list->start, 2)
                                  : review(blocking, list->start, blocking->words);
}

void blocking_weigh(const struct blocking *blocking, struct blocking_list list, const lit *absences,
                    uint32_t *weights)
{
    /* Four times what a clause of that length weighs: in a loose base the blocking do the pruning.
     */
    static const uint32_t by_size[] = {[2] = 20, [3] = 4};
    for (size_t start = list.start; start < blocking->stack.size; start += blocking->words) {
        const uint64_t *set = blocking->stack.at + start;
        size_t lacking[4], size = 0;
        for (size_t i = 0; i < blocking->words; i++)
            for (uint64_t bits = set[i] & ~blocking->present[i]; bits && size < 4; bits &= bits - 1)
                lacking[size++] = 64 * i + (size_t)__builtin_ctzll(bits);
        for (size_t i = 0; size < 4 && i < size; i++)
            weights[absences[lacking[i]]] += by_size[size];
    }
    budget_spend(pool_budget(blocking->pool), (blocking->stack.size - list.start) / 2);
}
