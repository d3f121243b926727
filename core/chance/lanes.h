/* A quick estimate of what a test vector would tell: unit propagation under 64 candidates at once,
 * one in each bit of a word. It takes for open what only a search would show to be entailed. */
#ifndef CORE_CHANCE_LANES_H
#define CORE_CHANCE_LANES_H

#include "core/chance/gauges.h"

/* What a vector is worth: first that few candidates forbid it, and then its gain. */
struct merit {
    double refuted; /* their weight */
    double gain;
};

static inline bool merit_beats(struct merit a, struct merit b)
{
    const double noise = 1e-12;
    return a.refuted < b.refuted - noise ||
           (a.refuted <= b.refuted + noise && a.gain > b.gain + noise);
}

struct lanes;

/* For the first few hundred candidates, under the theory's facts. It borrows both arguments. */
struct lanes *lanes_new(const struct leading *leading, gauges *outputs);

struct merit lanes_estimate(struct lanes *lanes, struct set vector);

#endif
