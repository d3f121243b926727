/* Which walks a question needs, and what a write must touch to change its answer. */
#ifndef CORE_LOCAL_SLICE_H
#define CORE_LOCAL_SLICE_H

#include "core/local/local.h"
#include "core/local/walk.h"

/* Set the first fields, and zero the rest. */
struct slice {
    const struct query *query;
    enum locality locality;
    const struct map *focus; /* or NULL */
    struct set goal;         /* its literals, each with the signs that it counts with */

    struct walk walk;
    enum side side;   /* that it spread in */
    bool is_refuted;  /* so nothing was walked */
    bool is_recalled; /* the memo's label of the goal is the whole answer, as far as it is in H */
    lit unweighed;    /* a literal of H with no probability, if that matters; or NO_LIT */
};

/* The literals of formula code for `goal`, in `pool`. */
struct set slice_goal_literals(struct pool *pool, struct set code);

/* The index's literal for one over symbols. */
lit slice_literal(struct slice *slice, lit literal);

/* Walks an index that is up to date. The slice's answer is then that of the base. */
void slice_walk(struct slice *slice, struct index *index);

/* Starts a walk and no more, for a slice that is walked elsewhere. */
void slice_start(struct slice *slice, struct index *index);

/* footprint.c: subscribes to all that would change the slice just walked. */
void slice_subscribe(const struct slice *slice, uint32_t subscriber);

static inline bool slice_lists_h(const struct query *query)
{
    return query->over.present || query->focus.assumptions.present;
}

static inline bool slice_trusts(const struct query *query)
{
    return query->focus.assumptions.present && query->focus.others_trusted;
}

static inline bool slice_needs_probabilities(const struct slice *slice)
{
    const struct choice *choice = &slice->query->choice;
    return slice->locality == LOCAL_BELIEF || choice->order == MEASURE_PROBABILITY ||
           (choice->preference == PREFERENCE_WEIGHTS && choice->preferred == MEASURE_PROBABILITY);
}

/* Whether each nogood counts, and not only those through a goal, a filter or a list. */
static inline bool slice_has_all_nogoods(const struct slice *slice)
{
    const struct query *query = slice->query;
    return slice->locality >= LOCAL_NOGOODS && !slice_lists_h(query) &&
           !(slice->locality == LOCAL_NOGOODS && query->choice.containing.size);
}

#endif
