#include "tests/bench/sessions/timing.h"

#include <stdlib.h>

double time_query(query_function *function, const struct query *query, struct answer *answer)
{
    double start = budget_now();
    enum stop stop = query_run(function, query, answer);
    if (stop != STOP_NONE && stop != STOP_LIMIT)
        budget_stop(pool_budget(query->pool), stop);
    return budget_now() - start;
}

double time_typically(query_function *function, struct query query, struct answer requests,
                      int runs)
{
    struct pool *pool = query.pool;
    timings seconds = {0};
    for (int run = 0; run < runs; run++) {
        struct answer answer = requests;
        query.pool = pool_child(pool);
        array_push(pool, &seconds, time_query(function, &query, &answer));
        pool_delete(query.pool);
    }
    return time_quantile(&seconds, 0.5);
}

static int compare_seconds(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

double time_quantile(timings *seconds, double share)
{
    if (!seconds->size)
        return 0;
    qsort(seconds->at, seconds->size, sizeof *seconds->at, compare_seconds);
    return seconds->at[(size_t)(share * (double)(seconds->size - 1))];
}

uint32_t draw(uint64_t *seed, uint32_t bound)
{
    *seed ^= *seed << 13;
    *seed ^= *seed >> 7;
    *seed ^= *seed << 17;
    return (uint32_t)((*seed >> 32) * bound >> 32);
}

const char *make_netlist(struct pool *pool, const char *prefix, uint32_t gates, uint64_t seed)
{
    static const char *const kinds[] = {"nand", "nand", "and", "or", "nor", "xor", "not", "buff"};
    uint32_t inputs = 8 + gates / 16, signals = inputs + gates;
    bool *is_read = pool_make(pool, bool, signals);
    script text = {0};
    for (uint32_t signal = 0; signal < inputs; signal++)
        text_base_print(pool, &text, "INPUT(%s%u)\n", prefix, signal);
    for (uint32_t signal = inputs, oldest = 0; signal < signals; signal++) {
        uint32_t kind = draw(&seed, 8), other = draw(&seed, signal);
        while (is_read[oldest])
            oldest++;
        /* Reading the oldest unread signal keeps the outputs few. */
        uint32_t first = draw(&seed, 2) ? oldest : signal - 1 - draw(&seed, inputs);
        is_read[first] = true;
        text_base_print(pool, &text, "%s%u = %s(%s%u", prefix, signal, kinds[kind], prefix, first);
        if (kind < 6 && other != first) {
            is_read[other] = true;
            text_base_print(pool, &text, ", %s%u", prefix, other);
        }
        text_base_print(pool, &text, ")\n");
    }
    for (uint32_t signal = inputs; signal < signals; signal++)
        if (!is_read[signal])
            text_base_print(pool, &text, "OUTPUT(%s%u)\n", prefix, signal);
    return text.at;
}
