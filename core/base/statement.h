/* What a base holds: statements of five forms, and assumptions. */
#ifndef CORE_BASE_STATEMENT_H
#define CORE_BASE_STATEMENT_H

#include "core/sets/amount.h"
#include "core/sets/family.h"
#include "core/util/lit.h"

enum statement_form {
    STATEMENT_JUSTIFICATION,
    STATEMENT_CLAUSE,
    STATEMENT_FORMULA,
    STATEMENT_THRESHOLD, /* a justification for which any `at_least` antecedents are enough */
    STATEMENT_CHOICE,    /* exactly one of its literals holds; their symbols are distinct */
};

/* The form's name in a message, such as "choice". */
const char *statement_form_name(enum statement_form form);

struct statement {
    uint64_t id;
    enum statement_form form;
    /* The antecedents, the literals of a clause or a choice, or a formula's code; all as sent. In
     * every form, a word is a literal exactly when formula_is_literal says so. */
    struct set body;
    lit head;         /* the consequent, or a formula's head as a positive literal; or NO_LIT */
    uint32_t level;   /* from 1 */
    const char *text; /* a formula as it was sent, or NULL */
    const char *informant; /* or NULL */
    bool states_level;     /* it was sent with a level, be it 1 */
    uint32_t at_least;    /* a threshold's, from 0. An antecedent counts as often as it is listed */
    const char *name;     /* a choice's, or NULL. It is no symbol, but could be one */
    const double *priors; /* a choice's, one for each literal, or NULL */
};

/* Whether its body is antecedents: a justification or a threshold. */
static inline bool statement_is_rule(const struct statement *statement)
{
    return statement->form == STATEMENT_JUSTIFICATION || statement->form == STATEMENT_THRESHOLD;
}

/* Whether `head` is part of what it says. A formula's head is not. */
static inline bool statement_has_consequent(const struct statement *statement)
{
    return statement_is_rule(statement) && statement->head != NO_LIT;
}

/* Whether it is just one clause: a justification or a clause. */
static inline bool statement_is_one_clause(const struct statement *statement)
{
    return statement->form == STATEMENT_JUSTIFICATION || statement->form == STATEMENT_CLAUSE;
}

/* Whether it is a clause or a justification with at most one positive literal, which may be
 * repeated; or a threshold that would be such a justification without its `at_least`. */
bool statement_is_horn(const struct statement *statement);

/* Appends formula code that says what the statement does. */
void statement_append_code(struct pool *pool, const struct statement *statement, numbers *code);

/* Up to here, a double holds every whole number. */
#define HIGHEST_PLAIN_WHOLE (UINT64_C(1) << 53)

struct assumption {
    lit literal;
    uint32_t level;
    double probability; /* NAN when it has none */
    amount cost;        /* 0 or more */
};

/* Whether its cost is a whole number below 2^64, and if so exactly which. */
bool assumption_whole_cost(const struct assumption *assumption, uint64_t *cost);

#endif
