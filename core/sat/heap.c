#include "core/sat/heap.h"

static void put(numbers *heap, struct activities *activities, uint32_t var, size_t place)
{
    heap->at[place] = var;
    activities->place[var] = (uint32_t)place;
}

void heap_raise(numbers *heap, struct activities *activities, uint32_t var)
{
    const double *score = activities->score;
    size_t place = activities->place[var];
    for (; place && score[heap->at[(place - 1) / 2]] < score[var]; place = (place - 1) / 2)
        put(heap, activities, heap->at[(place - 1) / 2], place);
    put(heap, activities, var, place);
}

void heap_insert(numbers *heap, struct activities *activities, uint32_t var)
{
    put(heap, activities, var, heap->size++);
    heap_raise(heap, activities, var);
}

uint32_t heap_pop(numbers *heap, struct activities *activities)
{
    const double *score = activities->score;
    uint32_t top = heap->at[0], last = array_pop(heap);
    size_t place = 0;
    for (size_t child = 1; child < heap->size; place = child, child = 2 * child + 1) {
        child += child + 1 < heap->size && score[heap->at[child + 1]] > score[heap->at[child]];
        if (score[heap->at[child]] <= score[last])
            break;
        put(heap, activities, heap->at[child], place);
    }
    put(heap, activities, last, place);
    activities->place[top] = NOT_IN_HEAP;
    return top;
}

void heap_clear(numbers *heap, struct activities *activities)
{
    while (heap->size)
        activities->place[array_pop(heap)] = NOT_IN_HEAP;
}
