/* The literals that hold in all models. Propagation gives most of them, each model rules others
 * out, and only what is left costs a search. */
#ifndef CORE_REASONING_BACKBONE_H
#define CORE_REASONING_BACKBONE_H

#include "core/reasoning/prover.h"

struct backbone {
    struct prover *prover;
    uint32_t vars;
    bool *wanted;     /* for each literal; the caller sets those that it asks about */
    numbers literals; /* the wanted ones that the last search found to be entailed */
    numbers open;
};

/* For the variables below `vars`. Nothing is wanted yet. */
struct backbone backbone_make(struct prover *prover, uint32_t vars);

/* Finds what the prover's clauses and assumptions entail, or returns false if they have no model.
 * Searches whose assumptions start alike share that work. */
bool backbone_find(struct backbone *backbone);

#endif
