/* "At least k of these" as a monotone circuit of ANDs and ORs, of near-linear size. Unit
 * propagation through its gates finds all that the bound implies. */
#ifndef CORE_THEORY_CARDINALITY_H
#define CORE_THEORY_CARDINALITY_H

#include "core/sets/family.h"

/* The caller's circuit, whose wires are numbers that mean nothing here. */
struct gate_maker {
    struct pool *pool;
    uint32_t constants[2]; /* false and true */
    /* The wire for a AND b, or for a OR b. Either may be a constant. */
    uint32_t (*join)(struct gate_maker *maker, bool is_and, uint32_t a, uint32_t b);
};

/* The wires that are true when at least `bound` of some inputs are, and when more than that are. */
struct thresholds {
    uint32_t reached, passed;
};

/* With `wants_passed` both come from one circuit; without, `passed` means nothing. Not every gate
 * made is needed. */
struct thresholds cardinality_count(struct gate_maker *maker, struct set inputs, size_t bound,
                                    bool wants_passed);

#endif
