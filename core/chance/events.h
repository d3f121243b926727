/* Events, which are sets of states, and their chances. Whether a state has a model with some
 * clauses is a function of the random variables alone, and every event is made of such functions.
 */
#ifndef CORE_CHANCE_EVENTS_H
#define CORE_CHANCE_EVENTS_H

#include "core/answer/answer.h"
#include "core/chance/variables.h"
#include "core/diagram/buckets.h"
#include "core/diagram/definitions.h"
#include "core/diagram/mdd.h"

/* The states that have a model, or have none, with K, the last scenario and these clauses. */
struct event {
    struct family clauses;
    bool has_model;
};

/* The states that entail the formula `code`, and those that are consistent with it. */
struct event event_of_entailing(struct theory *theory, struct set code);
struct event event_of_allowing(struct theory *theory, struct set code);

/* The states that are kept are the possible ones that lie in all of `evidence`. */
struct events {
    const struct variables *variables;
    struct engine_report *report;
    ARRAY(struct event) evidence, asked;
    struct model model; /* K's clauses, less those of the random choices; events_compile sets it */
};

/* In the query's pool. The first root is the kept states, and then comes one for the kept states in
 * each event that was asked about. */
struct mdd *events_compile(struct events *events);

/* The chances of those roots. */
struct chances {
    const struct variables *variables;
    const struct mdd *mdd;
    struct mdd_weights weights;
    double log_scale; /* stated priors may sum to nearly 1; the diagram weighs them as if to 1 */
};

struct chances events_weigh(struct events *events);

static inline struct chance chances_of_root(const struct chances *chances, size_t root)
{
    return chances->weights.nodes[chances->mdd->roots.at[root]].yes;
}

/* For chances_with, in one backward pass. */
const struct odds *chances_marginals(const struct chances *chances, size_t root);

/* The chance of that root together with `literal`, whose symbol is random. */
struct chance chances_with(const struct chances *chances, const struct odds *marginals,
                           lit literal);

/* The share of `whole` that `part` is, or NAN if the whole is 0. */
double chances_share(struct chance part, struct chance whole);

/* The rest are the ways to compile. Each gives a diagram in a new child of `pool`. */

/* How the gates come by a component that is far from Horn. */
enum listing { LISTING_NOTHING, LISTING_NOGOODS, LISTING_DIAGNOSES };

/* NULL if there is such a component, and nothing is to be listed. */
struct mdd *events_by_gates(struct pool *pool, const struct events *events, enum listing listing);
struct mdd *events_by_elimination(struct pool *pool, const struct events *events,
                                  elimination_plan *plan);

/* How many scenarios there are, where none counts as an empty one. */
size_t events_scenarios(const struct events *events);

/* Puts K's facts and those of one scenario in `facts`. */
void events_list_facts(const struct events *events, size_t scenario, struct pool *pool,
                       numbers *facts);

#endif
