/* Unit propagation with its reasons, forwards from the facts and breadth first. */
#ifndef CORE_REASONING_DERIVATION_H
#define CORE_REASONING_DERIVATION_H

#include "core/reasoning/excerpt.h"

struct inference {
    lit literal; /* NO_LIT for a contradiction */
    uint32_t clause;
};

/* It lives in the excerpt's pool. */
struct derivation {
    /* Just those that the last one rests on, in order. It is the goal if that can be derived, and
     * otherwise a contradiction. With neither, there are none. */
    ARRAY(struct inference) inferences;
    uint32_t *reasons; /* for each variable of an inference, its clause */
};

struct derivation derivation_find(const struct excerpt *excerpt);

#endif
