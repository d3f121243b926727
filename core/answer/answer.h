/* What a query found. It lives in the query's pool, and is over the query's symbols. */
#ifndef CORE_ANSWER_ANSWER_H
#define CORE_ANSWER_ANSWER_H

#include "core/theory/query.h"

struct step {
    lit literal;        /* NO_LIT for the contradiction */
    uint64_t statement; /* its id */
    struct set from;
};

struct probe {
    uint32_t symbol;
    double p_true, gain;
};

struct gathering;

struct answer {
    /* Requests, set by the caller. */
    bool has_limit; /* on sets, or on probes */
    uint64_t limit;
    bool count_only;
    /* For a stream: called on the query's thread with sets as they are found, a batch at a time and
     * in order, the last batch included. They are dropped afterwards. It may block. It may unwind
     * the budget if it has sent none of the batch, which is then not counted. */
    void (*flush)(struct answer *answer, void *argument);
    void *flush_argument;

    /* Set by query_run, for the queries. Results go in `pool`, which outlasts their work. */
    struct pool *pool;
    struct gathering *gathering;

    /* Queries that return sets; `sets` also holds the diagnoses that a probe weighed. */
    struct family sets;
    struct count count;     /* returned, streamed or counted */
    struct family contexts; /* extensions: beside `sets` */
    /* Beside `sets`: a cost, or the natural logarithm of a probability, when ordered by one; for a
     * probe, the weights. */
    ARRAY(double) scores;
    uint32_t utility; /* decide; 0 if it was stopped before that was known */
    struct engine_report report;

    /* Queries with one answer. */
    bool holds;         /* `consistent`, `entailed` or `in_all` */
    bool holds_in_some; /* accepted */
    /* A model or a nogood, a countermodel, a context, the suspects, or a cone as positive literals.
     */
    numbers literals;
    ARRAY(uint64_t) statements;
    ARRAY(struct step) steps;
    ARRAY(struct probe) probes;
    double belief, plausibility, conflict; /* NAN for null */
};

#endif
