/* When clauses have a model, as a gate over the variables that have gates. The other variables fall
 * into components, and each is a problem whose members are the conditions on its clauses. */
#ifndef CORE_DIAGRAM_PROJECTION_H
#define CORE_DIAGRAM_PROJECTION_H

#include "core/diagram/definitions.h"
#include "core/sat/problem.h"

/* For components that are far from Horn. Embed it as the first field of a struct of your own. */
struct lister {
    /* Adds the gate that is true when the problem's members, as leaves, are inconsistent. */
    uint32_t (*conflict)(struct lister *lister, const struct problem *problem,
                         struct circuit *circuit);
};

struct projection;

/* Borrows `definitions`, which has gates for some of `vars` variables. `lister` may be NULL. */
struct projection *projection_new(struct pool *pool, const struct definitions *definitions,
                                  uint32_t vars, struct lister *lister);

/* The gate for the rest of the definitions having a model. Both functions give NO_GATE if that
 * takes a lister, and there is none. */
uint32_t projection_possible(struct projection *projection);

/* A gate that, where that one is true, says whether they have one with `more` clauses too. */
uint32_t projection_possible_with(struct projection *projection, const struct family *more);

#endif
