/* The antecedents of a statement, which focus and cones go by. */
#ifndef CORE_THEORY_ROLES_H
#define CORE_THEORY_ROLES_H

#include "core/base/formula.h"
#include "core/theory/query.h"

/* Whether a word of the statement's body names one of its antecedents. */
static inline bool roles_is_antecedent(const struct statement *statement, uint32_t word)
{
    if (statement->form == STATEMENT_FORMULA)
        return formula_is_literal(word) && lit_var(word) != lit_var(statement->head);
    return statement->form != STATEMENT_CLAUSE || lit_is_negated(word);
}

/* A flag for each symbol of the snapshot that is in the query's focus, in the query's pool. NULL
 * when the focus does not go by symbols. */
bool *roles_focus_flags(const struct query *query);

/* Whether its antecedents all have their flag. */
bool roles_in_focus(const struct statement *statement, const bool *flags);

#endif
