#include "core/util/array.h"

#include <stdlib.h>

enum { FIRST_CAPACITY = 8, LONGEST_INSERTION_SORT = 48 };

void *array_grow(struct pool *pool, void *items, size_t *capacity, size_t count, size_t item_size)
{
    size_t wanted = *capacity ? 2 * *capacity : FIRST_CAPACITY;
    if (wanted < count)
        wanted = count;
    items = pool_resize(pool, items, wanted, item_size);
    *capacity = wanted;
    return items;
}

static int compare_numbers(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

void numbers_sort(uint32_t *at, size_t size)
{
    if (size > LONGEST_INSERTION_SORT) {
        qsort(at, size, sizeof *at, compare_numbers);
        return;
    }
    for (size_t i = 1; i < size; i++) {
        uint32_t number = at[i];
        size_t place = i;
        for (; place && at[place - 1] > number; place--)
            at[place] = at[place - 1];
        at[place] = number;
    }
}

void numbers_make_set(numbers *array)
{
    numbers_sort(array->at, array->size);
    size_t kept = 0;
    for (size_t i = 0; i < array->size; i++)
        if (!kept || array->at[kept - 1] != array->at[i])
            array->at[kept++] = array->at[i];
    array->size = kept;
}
