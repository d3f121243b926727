/* A quick estimate of what a test vector would tell, by unit propagation under the candidates. It
 * takes for open what only a search would show to be entailed.
 *
 * A component that may do anything is likeliest to do what it did when the fault showed. Else the
 * best vectors are often just those under which a real fault stays hidden. */
#ifndef CORE_CHANCE_FAULT_SIMULATION_H
#define CORE_CHANCE_FAULT_SIMULATION_H

#include "core/chance/gauges.h"

/* What a vector is worth, the weightiest first. Outputs that all tell the same thing each add to
 * its gain, but only once to its information. */
struct merit {
    double refuted;     /* the weight of the candidates that forbid it; less is better */
    bool is_fresh;      /* it has a gain, and is in no scenario yet */
    double information; /* in bits, of all its outputs together */
    double gain;
};

static inline bool merit_beats(struct merit a, struct merit b)
{
    const double noise = 1e-12;
    const double leads[] = {b.refuted - a.refuted, a.is_fresh - b.is_fresh,
                            a.information - b.information, a.gain - b.gain};
    for (size_t i = 0; i < sizeof leads / sizeof *leads; i++)
        if (leads[i] > noise || leads[i] < -noise)
            return leads[i] > 0;
    return false;
}

struct simulator;

/* For the first few hundred candidates, under the theory's facts. It borrows the adopter's
 * candidates, their `posteriors` and `outputs`. */
struct simulator *simulator_new(struct adopter *adopter, const double *posteriors, gauges *outputs);

/* It sets only `refuted` and `information`. */
struct merit simulator_estimate(struct simulator *simulator, struct set vector);

#endif
