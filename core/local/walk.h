/* The two walks that slices are made of.
 *
 * To *reach* a literal is to take the clauses that have it, and to reach the negations of their
 * other literals. The clauses of a minimal unsatisfiable set are joined by such paths, so whatever
 * proves a literal lies within its reach. On a Horn base that is the cone.
 *
 * To *spread* from some literals is to take the clauses that a witness would no longer satisfy if
 * they held, and then if the other literals of those did. The witness satisfies all the rest
 * without those variables, so any of the literals are consistent with the base if they are with
 * these. */
#ifndef CORE_LOCAL_WALK_H
#define CORE_LOCAL_WALK_H

#include "core/local/index.h"
#include "core/theory/encoding.h"

/* Set the first fields, after index_start_walk, and zero the rest. */
struct walk {
    struct index *index;
    const struct map *focus; /* the symbols in focus, or NULL for all */
    bool uses_facts;         /* they cut the base apart, and come into the slice as units */
    bool only_open;          /* it reaches only the clauses that are open in LEAST */
    bool stops_at_given;     /* a variable marked GIVEN cuts it as a fact does */
    bool may_recall;         /* once it is long, it tries walk_recall before a cone */
    bool may_take_long_labels;
    size_t most_steps; /* or 0 for no limit */

    size_t steps;
    size_t next_reached, next_threatened[SIDES];
    int64_t wasted; /* on adoptions that failed, less what is allowed for that */
    bool has_failed_to_adopt, has_long_label;
    unsigned failed_recalls;
};

/* Whether a live clause is in focus, and no fact satisfies it. */
bool walk_heeds(struct walk *walk, uint32_t clause);

/* Takes a clause into the slice, and marks its variables. */
void walk_take(struct walk *walk, uint32_t id);

void walk_reach(struct walk *walk, lit literal);

/* Takes a clause, and reaches the negation of each of its literals. */
void walk_reach_through(struct walk *walk, uint32_t clause);

/* Starts to spread from a literal that may have to hold. In MODEL the literal is adopted if it can
 * be, which spares the walk; so all seeds must have been marked SEEDED before the first. */
void walk_disturb(struct walk *walk, enum side side, lit literal);

/* Starts to spread from the clauses that MODEL fails. */
void walk_disturb_open(struct walk *walk);

/* Goes on with all that has been started. False if that takes too many steps. */
bool walk_finish(struct walk *walk);

/* Has the reach of `literal`, a negative one, pass by the clauses that a rule's consequent can
 * satisfy for good. They are in no conflict, and their other antecedents may have deep cones. */
void walk_look_ahead(struct walk *walk, lit literal);

/* Adds the reasons of the facts that it has met, and the other clauses of each statement. */
void walk_take_whole_statements(struct walk *walk);

/* walk_recall.c: marks all that follows from the query's literals as POSITED, since the memo knows
 * only of assumptions; and sets `may_recall` unless that is much. */
void walk_allow_recall(struct walk *walk);

/* Has the memo's label of `var` stand in for its cone, if there is one of at most `most_words`. A
 * model stays one when that cone is lowered to what the assumptions derive, so nothing is lost. */
bool walk_recall(struct walk *walk, uint32_t var, size_t most_words);

/* walk_encode.c: the last walk's clauses, members and trusted literals, in `pool`. It leaves each
 * variable's `number`, and unwinds only the budget of `pool`. */
struct encoding *walk_encode(struct index *index, struct pool *pool, bool with_facts);

/* An encoding of nothing; or of a contradiction. */
struct encoding *walk_encode_verdict(struct pool *pool, bool is_consistent);

static inline lit walk_symbolic(const struct index *index, lit literal)
{
    return lit_make(index_var(index, literal)->symbol, lit_is_negated(literal));
}

#endif
