/* A quick estimate of what a test vector would tell, by unit propagation under the candidates. It
 * takes for open what only a search would show to be entailed. */
#ifndef CORE_CHANCE_FAULT_SIMULATION_H
#define CORE_CHANCE_FAULT_SIMULATION_H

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

struct simulator;

/* For the first few hundred candidates, under the theory's facts. It borrows both arguments. */
struct simulator *simulator_new(const struct leading *leading, gauges *outputs);

struct merit simulator_estimate(struct simulator *simulator, struct set vector);

#endif
