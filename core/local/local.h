/* Local questions. The rest of a base matters to a question only by being consistent, and the index
 * keeps a witness of that. So a question gets a *slice*: a theory of just the clauses that bear on
 * it, with the same answer. Where there is no index to be had, it gets the whole base. */
#ifndef CORE_LOCAL_LOCAL_H
#define CORE_LOCAL_LOCAL_H

#include "core/local/shared.h"
#include "core/theory/theory.h"

#define NO_WATCHER UINT32_MAX

/* One query's use of the index. A query that was stopped may be run again, and then needs the index
 * only if it has no `slice` yet. */
struct local {
    /* Set by the host, which has taken hold of the index and lets go if it is still held after. */
    struct shared_index *shared;
    bool is_held;      /* the query lets go as soon as it has its slice */
    struct pool *pool; /* for what outlasts a run; it has the query's budget */
    /* For a watch: a number under which the index notes what the answer has read. */
    uint32_t watcher;
    bool starts_afresh; /* the watcher's last answer was to another question */
    bool is_hurried;    /* rather than read the whole base, the query ends with STOP_STALLED */

    /* Set by the query. */
    bool was_sliced;
    bool is_anchored; /* shared_index_wake will report each write that changes the answer */
    /* `supported`: the answer is only about these symbols, and the others are as they were. */
    bool is_partial;
    numbers examined;

    /* For core/local. */
    struct encoding *slice;
    numbers standing;
    double rest;
    bool wants_whole;          /* it has walked; and once it has time, it reads the whole base */
    bool has_items;            /* it takes many slices, and keeps its hold */
    uint32_t item, subscriber; /* the variable at hand; and the watcher's own subscriber */
};

/* What a theory is to be good for. Those from LOCAL_LABEL on have members. */
enum locality {
    LOCAL_VERDICT, /* whether the environment is consistent, or entails the goal; and a nogood */
    LOCAL_EXPLANATION,
    LOCAL_CONTEXT,
    LOCAL_BELIEF,
    LOCAL_LABEL, /* and whether its sets are consistent with any of `defaults` */
    LOCAL_NOGOODS,
    LOCAL_DIAGNOSES, /* but not their probabilities */
    LOCAL_FOOTPRINT, /* the whole base, for an answer that only nogoods and assumptions change */
};

/* Whether a query function asks for a slice; and whether it does so only for a watcher. */
bool local_serves(query_function *function, bool is_watched);

static inline bool local_needs_index(const struct query *query)
{
    return query->local && !query->local->slice && !query->local->wants_whole;
}

/* Lets go of the index, if it is still held. */
void local_let_go(struct local *local);

/* theory_new, for a query that may be hurried. */
struct theory *local_whole(const struct query *query);

/* In place of theory_new. */
struct theory *local_theory(const struct query *query, enum locality locality);

/* The same for a label. Where the memo has the sets already and no choice is to be made among them,
 * it appends them to `sets`, over symbols, and returns NULL. */
struct theory *local_theory_or_label(const struct query *query, struct family *sets);

/* standing.c: the same for a context. What the slice entails is to be joined with the literals that
 * this puts in `standing`, over symbols. */
struct theory *local_theory_for_context(const struct query *query, struct set *standing);

/* components.c: the same for belief. `weigh` gives the chance of a conflict in a part's theory, or
 * NAN if it is certain. `rest` gets the logarithm of the chance that the parts left out are
 * consistent, or NAN if they never are. */
typedef double part_weigher(struct theory *theory, void *argument);
struct theory *local_theory_for_belief(const struct query *query, part_weigher *weigh,
                                       void *argument, double *rest);

/* items.c: calls `visit` with a query for the label of each symbol that starts with the query's
 * prefix; for a watcher, only of those whose label may have changed. It needs no index of the
 * host's. `visit` takes one local theory of that query, whose pool ends with the call, and adds to
 * the answer's literals. */
typedef void item_visitor(const struct query *item, uint32_t symbol, struct answer *answer);
void local_visit_labels(const struct query *query, item_visitor *visit, struct answer *answer);

/* The rest is for core/local. */
struct slice;

/* Catches up, and mends MODEL if it can. False if the query has to do without the index. */
bool local_prepare(const struct query *query, struct index **index);
bool local_work(const struct query *query, index_work *work, void *argument);

/* Starts on a new footprint for the watcher. */
void local_open_watcher(struct local *local, struct index *index);

/* Walks, and subscribes the watcher. */
bool local_walk(struct slice *slice);

static inline bool local_has_slice(const struct query *query)
{
    return query->local && query->local->slice;
}

struct theory *local_theory_again(const struct query *query);

/* Each lets go of the index. */
struct theory *local_theory_of(struct slice *slice);
struct theory *local_decline(const struct query *query);

#endif
