/* A heap of variables with the most active on top. */
#ifndef CORE_SAT_HEAP_H
#define CORE_SAT_HEAP_H

#include "core/util/array.h"

#define NOT_IN_HEAP UINT32_MAX

/* Heaps of different variables may share these two arrays, which the owner sizes. */
struct activities {
    double *score;
    uint32_t *place; /* in its heap, or NOT_IN_HEAP */
};

/* The heap has room for it already, so that backtracking never allocates. */
void heap_insert(numbers *heap, struct activities *activities, uint32_t var);

uint32_t heap_pop(numbers *heap, struct activities *activities);

/* Restores the order after the score of `var`, which is in the heap, has grown. */
void heap_raise(numbers *heap, struct activities *activities, uint32_t var);

void heap_clear(numbers *heap, struct activities *activities);

#endif
