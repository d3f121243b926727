/* How sets get into an answer: the limit, the count, and a stream's batches. */
#ifndef CORE_ANSWER_GATHER_H
#define CORE_ANSWER_GATHER_H

#include "core/answer/sort.h"
#include "core/theory/choice.h"

/* The state of one query_run. */
struct gathering {
    const struct query *query; /* with the pool that the work is done in */
    enum arrangement arrangement;
    uint64_t taken;  /* one by one */
    uint64_t bulk;   /* handed over as counts, clamped; the answer's count holds them exactly */
    bool is_busy;    /* with a set or a batch; it stays so if that unwinds */
    bool is_sending; /* a batch */
    uint64_t stall_at, first_tick;
    uint64_t give_up_at; /* the tick at which to stop looking for a set beyond the limit, or 0 */
    double flush_at, tell_progress_at;
};

/* One set of literals over symbols, and what goes beside it. */
struct finding {
    struct set set;
    const struct set *context; /* or NULL */
    const double *score;       /* or NULL */
};

/* Announces a set. It unwinds with STOP_LIMIT if the answer is full, and returns false if the set
 * only had to be counted. After true, gather_keep must follow. */
bool gather_admit(struct answer *answer);
void gather_keep(struct answer *answer, struct finding finding);

/* Both steps, for a set that has nothing beside it. */
void gather_set(struct answer *answer, struct set set);

/* Counts many sets at once, for an answer that only counts. It may unwind as gather_admit does. */
void gather_many(struct answer *answer, const struct count *count);

/* A sink that gathers into an answer. It may be embedded as a first field, with another `take`. */
struct relay {
    struct sink sink;
    struct answer *answer;
    const lit *names; /* the literal that each member stands for, or NO_LIT to leave it out */
    numbers set;
    /* From members to the set that the user sees. It is relay_name, unless it is replaced. */
    struct set (*name)(struct relay *relay, struct set members);
    struct scorer *order, *optimum; /* or NULL: for the answer's scores, and for its progress */
    enum measure optimum_measure;
};

struct relay relay_make(struct answer *answer, const lit *names);

/* Has the relay score and arrange its sets as the query's choice asks, and note a search's
 * progress. `selection` was made of that choice, and loses its order if the sets are only counted.
 */
void relay_follow(struct relay *relay, const struct theory *theory, struct selection *selection,
                  enum set_kind kind);

/* For another `take`, after gather_admit and in place of gather_keep: names the members, scores
 * them if need be, and keeps the set. `context` may be NULL. */
void relay_keep(struct relay *relay, struct set members, const struct set *context);

/* The names of these members. The view lasts until the next call. */
struct set relay_name(struct relay *relay, struct set members);

/* How many sets have been found so far, clamped. */
uint64_t gather_count(const struct answer *answer);

/* The rest is for query_run. */

/* The budget's pulse while a query runs. */
void gather_pulse(struct answer *answer);

/* Arranges the sets at hand, and for a stream sends and drops them. */
void gather_deliver(struct answer *answer);

/* Drops all but the first `size` of the sets at hand, and no longer counts them. */
void gather_cut(struct answer *answer, size_t size);

/* Whether the limit has been reached, so that only the search for one more set was left. */
bool gather_is_full(const struct answer *answer);

#endif
