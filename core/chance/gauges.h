/* What can be measured, a symbol or a named choice, and how much a reading of it would tell. Each
 * candidate spreads its weight evenly over the values that it leaves possible. */
#ifndef CORE_CHANCE_GAUGES_H
#define CORE_CHANCE_GAUGES_H

#include "core/chance/leading.h"
#include "core/reasoning/backbone.h"

struct gauge {
    uint32_t symbol;    /* the query's, that names it; NO_VAR for a choice that it does not name */
    const char *choice; /* its name, or NULL for a symbol */
    struct set values;  /* literals over variables; a symbol's positive one comes first */

    /* The tally. */
    double *shares; /* for each value */
    bool *was_left; /* for each value, by the first voter */
    double total, doubt;
    bool has_votes, is_split; /* that any two voters left different values */
};

typedef ARRAY(struct gauge) gauges;

/* The named choices, by name. Of several with one name, only the last. In the query's pool. */
choices choices_by_name(const struct leading *leading);

/* The one called `name` among those, or NULL. */
const struct one_of *choices_find(const choices *named, const char *name);

struct gauge gauge_of_choice(struct pool *pool, const struct one_of *choice);

/* For the choice of that name if `named` has one, which is then noted in the answer. Else for the
 * symbol, which must have a variable. */
struct gauge gauge_of_name(const struct theory *theory, const choices *named, uint32_t symbol,
                           struct answer *answer);

/* Adds a candidate that entails the literals with a flag in `holds`, and leaves some value. */
void gauge_vote(struct gauge *gauge, const bool *holds, double weight);

/* Ends the tally: makes its shares sum to 1, and returns the gain in bits. The next vote starts a
 * new one. */
double gauge_conclude(struct gauge *gauge);

/* Finds what each candidate entails of some gauges. */
struct predictor {
    struct adopter adopter;
    struct backbone backbone;
    gauges *gauges;
    bool *holds; /* for each literal; all false between uses */
};

/* In the prover's pool. The prover's assumptions so far stay. */
struct predictor *predictor_new(const struct leading *leading, struct prover prover,
                                gauges *wanted);

/* Has every candidate vote on every gauge. Returns the weight of those that could not, since they
 * have no model with the prover's assumptions. */
double predictor_tally(struct predictor *predictor);

/* Among diagnoses: what is open with nothing given up is open under all, and is no longer asked. */
void predictor_skip_always_open(struct predictor *predictor);

#endif
