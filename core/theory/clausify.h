/* Formulas to clauses. A small formula is multiplied out, so a gate gets its natural clauses. Where
 * that would grow too much, a helper variable stands for a subformula, and the size stays linear.
 * Counts, choices and thresholds take near-linear room (cardinality.h). */
#ifndef CORE_THEORY_CLAUSIFY_H
#define CORE_THEORY_CLAUSIFY_H

#include "core/base/formula.h"
#include "core/base/snapshot.h"

/* Room to work in, which is reused from one formula to the next. */
struct clausifier;

struct clause_target {
    struct pool *pool; /* of `clauses` */
    struct family *clauses;
    uint32_t vars; /* helpers are numbered from here, and it grows with them */
};

struct clausifier *clausifier_new(struct pool *pool);

/* Adds clauses that can be satisfied, by some values of the helpers, exactly when `escape` holds or
 * the formula does (with `negated`, does not). `escape` may be NO_LIT. */
void clausify(struct clausifier *clausifier, struct set code, bool negated, lit escape,
              struct clause_target *target);

/* Adds the formula's clauses with no helper, unless they would hold more than `most_literals`, and
 * says whether it did. */
bool clausify_without_helpers(struct clausifier *clausifier, struct set code, size_t most_literals,
                              struct clause_target *target);

/* What clausify does, for a statement of any form. The literals of its body and its head are over
 * variables. A Horn statement gives Horn clauses. A choice or a threshold gives clauses in which
 * unit propagation finds all that it implies, and a small one gives them with no helper. */
void clausify_statement(struct clausifier *clausifier, const struct statement *statement,
                        struct clause_target *target);

#endif
