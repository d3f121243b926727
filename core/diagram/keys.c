#include "core/diagram/keys.h"

#include <stdlib.h>

enum { LONGEST_INSERTION_SORT = 32 };

static int compare_keys(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

void keys_sort(struct budget *budget, keys *array)
{
    uint64_t *at = array->at;
    if (array->size > LONGEST_INSERTION_SORT) {
        budget_spend(budget, 6 * array->size);
        qsort(at, array->size, sizeof *at, compare_keys);
        return;
    }
    budget_spend(budget, array->size);
    for (size_t i = 1; i < array->size; i++)
        for (size_t j = i; j && at[j - 1] > at[j]; j--) {
            uint64_t moved = at[j];
            at[j] = at[j - 1];
            at[j - 1] = moved;
        }
}
