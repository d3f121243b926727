/* The diagram engine: answers as decision diagrams, so that counts, filters, preferences and the
 * best few are walks over a graph that is far smaller than the list of sets. */
#ifndef CORE_DIAGRAM_DIAGRAM_H
#define CORE_DIAGRAM_DIAGRAM_H

#include "core/sat/problem.h"
#include "core/sets/selection.h"
#include "core/sets/sink.h"

/* Whether every clause has at most one positive literal. Members, facts, scenarios and the goal may
 * have either sign. It reads the clauses once and allocates nothing. */
bool diagram_serves(const struct problem *problem);

/* Whether the problem, Horn or not, is for the diagnoses of gates over its members, such as the cut
 * sets of a fault tree with a NOT. It takes about linear time. */
bool diagram_finds_gates(struct pool *pool, const struct problem *problem);

/* Gives `sink` the selected sets of a problem for which one of those two holds. No set comes before
 * the diagram is whole, and all the memory that it takes is given back when it returns. */
void diagram_enumerate(struct pool *pool, const struct problem *problem,
                       const struct selection *selection, struct sink *sink);

/* The selected sets among all unions of one set from each part. The parts are over disjoint members
 * below `members`, and no set of a part holds another. */
void diagram_select_product(struct pool *pool, const struct family *parts, size_t count,
                            uint32_t members, const struct selection *selection, struct sink *sink);

#endif
