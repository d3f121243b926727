/* Any clauses as a choice among Horn ones. A model makes one of a clause's positive literals true,
 * or needs none of them. So keeping one in each clause, in every way, gives Horn cases that have a
 * model between them exactly when the clauses do. */
#ifndef CORE_DIAGRAM_CASES_H
#define CORE_DIAGRAM_CASES_H

#include "core/diagram/circuit.h"
#include "core/sat/problem.h"

struct cases {
    struct problem problem; /* has the same conflicts as the one given */
    double count;
};

/* Takes a problem with no scenarios, and borrows it. To get fewer cases it settles what the facts
 * decide, and flips the signs of variables if that makes every clause Horn. */
struct cases cases_find(struct pool *pool, const struct problem *problem);

/* Adds the gate that is true when the members are inconsistent in every case. */
uint32_t cases_conflict(struct pool *pool, const struct cases *cases, struct circuit *circuit);

#endif
