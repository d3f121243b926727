/* Horn clauses as a circuit over the members: a variable is the OR of the clauses that conclude it,
 * and a clause is the AND of its antecedents. */
#ifndef CORE_DIAGRAM_HORN_H
#define CORE_DIAGRAM_HORN_H

#include "core/diagram/circuit.h"
#include "core/sat/problem.h"

struct horn;

/* Whether `clause` is Horn. If so `head` is the variable of its positive literal, or NO_VAR. */
bool horn_find_head(struct set clause, uint32_t *head);

/* Reads the clauses, facts and members of a problem that diagram_serves, and borrows it. It adds
 * gates to `circuit`, with members as the leaves' items, and lives in `pool`. */
struct horn *horn_new(struct pool *pool, const struct problem *problem, struct circuit *circuit);

/* The gate that is true when the members are inconsistent, in any of the problem's scenarios. */
uint32_t horn_conflict(struct horn *horn);

/* A gate that, for consistent members, is true when they entail `goal`. */
uint32_t horn_support(struct horn *horn, lit goal);

/* From now on, members that no gate has needed so far are taken to be left out. */
void horn_drop_unused_members(struct horn *horn);

#endif
