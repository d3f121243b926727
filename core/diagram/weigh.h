/* Dempster-Shafer belief as sums over BDDs. Member m is adopted with probabilities[m], whatever the
 * others do, and three conflicts over the members decide everything. */
#ifndef CORE_DIAGRAM_WEIGH_H
#define CORE_DIAGRAM_WEIGH_H

#include "core/diagram/circuit.h"
#include "core/diagram/eliminate.h"

/* When the adopted members are inconsistent. The last two hold wherever the first does. */
enum conflict { CONFLICT_WITH_K, CONFLICT_WITHOUT_GOAL, CONFLICT_WITH_GOAL, CONFLICTS };

/* Belief and plausibility are NAN when nothing consistent has any chance. */
struct belief {
    double belief, plausibility, conflict;
};

/* The circuit's roots are the conflicts, over members. It is a child of `pool`, and is used up. */
struct belief weigh_circuit(struct pool *pool, struct circuit *circuit,
                            const double *probabilities);

/* The conflicts are those of these problems, which are as eliminate_variables wants them. */
struct belief weigh_clauses(struct pool *pool, const struct problem problems[CONFLICTS],
                            elimination_plan *plan, const double *probabilities);

/* The same, for problems that define gates over their members. Says whether they do. */
bool weigh_gates(struct pool *pool, const struct problem problems[CONFLICTS],
                 const double *probabilities, struct belief *result);

#endif
