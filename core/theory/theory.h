/* What one query is about: K, H and S, as clauses and literals over compact variables.
 *
 * A symbol has a variable when a statement in focus or the query mentions it. The assumptions of H
 * that have one are its members. The rest of H is idle: it is in no nogood, diagnosis or label, and
 * in every interpretation. If any of H lacks a probability, or has one of 0, so does a member. */
#ifndef CORE_THEORY_THEORY_H
#define CORE_THEORY_THEORY_H

#include "core/theory/encoding.h"

struct theory {
    const struct query *query;
    struct encoding *encoding;
    numbers facts;   /* with the clauses they make K: the given and the trusted literals */
    numbers assumed; /* the members of H */
    struct family scenarios;
    double idle_log_probability; /* of all idle assumptions holding, but for those of 0 */
    uint32_t stated_vars;        /* the symbols of the variables below this are all in S */
    struct clausifier *clausifier;
};

/* The theory of `query`, in its pool. Every symbol that the query names has a variable. A query
 * makes only one theory, since that may borrow from its workspace. */
struct theory *theory_new(const struct query *query);

/* The same for a slice, which names the members itself. The last facts of either are the given
 * literals, in order. */
struct theory *theory_of(const struct query *query, struct encoding *encoding);

/* Gives a variable to each symbol of these literals, or of this formula code. */
void theory_introduce(struct theory *theory, struct set words);

/* K, H and the scenarios for an engine, with no goal yet. It lasts until the theory grows. */
struct problem theory_problem(const struct theory *theory, enum problem_kind kind);

/* A literal that K and any literals over symbols entail exactly when they entail the formula `code`
 * (with `negated`, its negation). So where it is false, so is the formula. A lone literal stands
 * for itself. Anything else gets a helper, with clauses that constrain no symbol and are Horn if
 * the formula is monotone. The symbols of `code` must have variables. */
lit theory_goal(struct theory *theory, struct set code, bool negated);

/* The attributes of a member, with its literal over symbols. */
struct assumption theory_member(const struct theory *theory, uint32_t member);

/* Its probability. Fails with ERROR_PARAMS, naming the assumption, if it has none. */
double theory_probability(const struct theory *theory, uint32_t member);

/* For each literal over variables, the member that it is, or NO_VAR. */
uint32_t *theory_index_members(const struct theory *theory);

/* The workspace that the theory borrows from, or NULL. */
static inline struct workspace *theory_workspace(const struct theory *theory)
{
    return theory->encoding->is_slice ? NULL : theory->query->workspace;
}

static inline uint32_t theory_vars(const struct theory *theory)
{
    return (uint32_t)theory->encoding->symbols.size;
}

/* From a literal over a symbol that has a variable to one over the variable, and back. */
static inline lit theory_literal(const struct theory *theory, lit literal)
{
    return lit_make(encoding_find(theory->encoding, lit_var(literal)), lit_is_negated(literal));
}

static inline lit theory_symbolic(const struct theory *theory, lit literal)
{
    return lit_make(theory->encoding->symbols.at[lit_var(literal)], lit_is_negated(literal));
}

static inline bool theory_is_helper(const struct theory *theory, uint32_t var)
{
    return theory->encoding->symbols.at[var] == NO_VAR;
}

/* Appends theory_literal of each of `literals` to `list`, in the query's pool. */
void theory_translate(const struct theory *theory, struct set literals, numbers *list);

/* Whether the variable stands for a symbol of S. */
bool theory_in_s(const struct theory *theory, uint32_t var);

/* Gives every symbol of S a variable, so that nothing is idle. */
void theory_widen(struct theory *theory);

/* Whether the assumptions that have no variable belong to K. */
static inline bool theory_trusts_idle(const struct theory *theory)
{
    return theory->query->focus.assumptions.present && theory->query->focus.others_trusted;
}

/* Gives those a variable, so that the clauses and the facts are all of K. */
void theory_wake_trusted(struct theory *theory);

/* Appends the idle assumptions of H to `list`, as literals over symbols. */
void theory_list_idle(const struct theory *theory, numbers *list);

/* Likewise the literals that belong to K, as trusted assumptions, but have no variable. */
void theory_list_trusted(const struct theory *theory, numbers *list);

#endif
