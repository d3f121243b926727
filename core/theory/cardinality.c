#include "core/theory/cardinality.h"

/* A counter takes n times its width in gates, and a sorting network n log^2 of it. The counter is
 * kept while it is at most a few times larger, since its gates are the nodes of a BDD. */
enum { WIDEST_COUNTER = 64 };

/* Sinz's sequential counter, without the counts that come too late to matter. */
static struct thresholds count(struct gate_maker *maker, struct set inputs, size_t low, size_t high)
{
    uint32_t *reached = pool_make(maker->pool, uint32_t, high + 1);
    for (size_t k = 0; k <= high; k++)
        reached[k] = maker->constants[k == 0];
    for (size_t i = 0; i < inputs.size; i++) {
        size_t left = inputs.size - 1 - i;
        for (size_t k = i < high ? i + 1 : high; k && k + left >= low; k--)
            reached[k] = maker->join(maker, false, reached[k],
                                     maker->join(maker, true, reached[k - 1], inputs.at[i]));
    }
    struct thresholds outputs = {reached[low], reached[high]};
    pool_free(maker->pool, reached);
    return outputs;
}

/* Batcher's odd-even merge of two sorted runs of `run` wires, a power of two. The wires that have
 * the value `first` come to stand first. */
static void merge(struct gate_maker *maker, uint32_t *wires, size_t run, bool first)
{
    for (size_t gap = run; gap; gap /= 2)
        for (size_t start = gap % run; start + gap < 2 * run; start += 2 * gap)
            for (size_t i = start; i < start + gap; i++) {
                uint32_t a = wires[i], b = wires[i + gap];
                wires[i] = maker->join(maker, !first, a, b);
                wires[i + gap] = maker->join(maker, first, a, b);
            }
}

/* The wires at `rank`, from 1, and `back` before it, once the inputs are sorted. Block by block is
 * sorted and merged into the first `rank` so far, as in the cardinality networks of Asín and
 * others. */
static struct thresholds select_by_rank(struct gate_maker *maker, struct set inputs, size_t rank,
                                        size_t back, bool first)
{
    size_t width = 1;
    while (width < rank)
        width *= 2;
    uint32_t *wires = pool_make(maker->pool, uint32_t, 2 * width), *block = wires + width;
    for (size_t i = 0; i < width; i++)
        wires[i] = maker->constants[!first];
    for (size_t start = 0; start < inputs.size; start += width) {
        for (size_t i = 0; i < width; i++)
            block[i] = start + i < inputs.size ? inputs.at[start + i] : maker->constants[!first];
        for (size_t run = 1; run < width; run *= 2)
            for (size_t i = 0; i < width; i += 2 * run)
                merge(maker, block + i, run, first);
        merge(maker, wires, width, first);
    }
    uint32_t nearer = wires[rank - 1 - back], further = wires[rank - 1];
    pool_free(maker->pool, wires);
    return first ? (struct thresholds){nearer, further} : (struct thresholds){further, nearer};
}

struct thresholds cardinality_count(struct gate_maker *maker, struct set inputs, size_t bound,
                                    bool wants_passed)
{
    if (bound > inputs.size)
        return (struct thresholds){maker->constants[0], maker->constants[0]};
    size_t high = bound + wants_passed, from_the_end = inputs.size - bound + 1;
    size_t width = high < from_the_end ? high : from_the_end;
    if (!bound || high > inputs.size ||
        width <= budget_patience(pool_budget(maker->pool), WIDEST_COUNTER - 1))
        return count(maker, inputs, bound, high);
    return select_by_rank(maker, inputs, width, wants_passed, width == high);
}
