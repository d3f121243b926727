/* Finding the gates in clauses. A variable is defined when, whatever the variables with gates are,
 * some clause over it and them forces it. It then gets a gate too, and need not be searched over.
 */
#ifndef CORE_DIAGRAM_DEFINITIONS_H
#define CORE_DIAGRAM_DEFINITIONS_H

#include "core/diagram/circuit.h"
#include "core/util/lit.h"

/* Clauses, of which none repeats or opposes itself, and what is known of them beforehand. */
struct model {
    uint32_t vars;
    struct family clauses;
    /* Lists of literals of which exactly one holds. For the first `inherent` that follows from the
     * gates that they are given. For the rest it follows from the clauses that `states_choice`. */
    struct family choices;
    size_t inherent;
    const bool *states_choice; /* for each clause; NULL if there are no choices */
};

struct definitions {
    struct circuit *circuit;
    uint32_t *gates; /* for each variable, or NO_GATE */
    /* With those gates, the clauses and the facts have a model exactly when these have. They have
     * no literal whose gate is a constant. */
    struct family rest;
};

/* `inputs` has a gate of `circuit`, or NO_GATE, for each variable. The result is in `pool`. */
struct definitions definitions_find(struct pool *pool, const struct model *model, struct set facts,
                                    struct circuit *circuit, const uint32_t *inputs);

/* The gate of a literal whose variable has one. */
uint32_t definitions_literal(const struct definitions *definitions, lit literal);

/* Copies `clause` into `open`, less its false literals. Returns false if it has a true one. */
bool definitions_reduce(const struct definitions *definitions, struct pool *pool, struct set clause,
                        numbers *open);

#endif
