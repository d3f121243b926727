#include "server/state/counters.h"

const double latency_bounds[LATENCY_BOUNDS] = {0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03,
                                               0.1,    0.3,    1,     3,     10,   60};

void counters_add_latency(struct counters *counters, double seconds)
{
    size_t bucket = 0;
    while (bucket < LATENCY_BOUNDS && seconds > latency_bounds[bucket])
        bucket++;
    counters->latency[bucket]++;
    counters->latency_seconds += seconds;
}
