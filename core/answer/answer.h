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
    const char *choice;   /* if it measures a choice: its name, in place of `symbol` and `p_true` */
    struct set values;    /* the choice's literals */
    const double *shares; /* beside `values` */
};

/* The chance of a goal. NAN stands for null. */
struct estimate {
    lit value; /* that it is about; or NO_LIT for the query's goal of the same index */
    double probability, upper;
};

struct importance {
    lit literal;
    double with, without; /* NAN for null, as is the next */
    double probability;   /* of the literal */
};

/* How far a search for an optimum has come. Its scores are as an answer's. */
struct optimum_so_far {
    enum measure measure; /* MEASURE_NONE until there is a bound */
    amount bound;         /* no set is better */
    bool has_best;
    numbers best; /* a set that passes the filters, but is not proven best; in no order */
    amount best_score;
};

struct gathering;

struct answer {
    /* Requests, set by the caller. */
    uint64_t limit; /* on sets, or on probes */
    bool has_limit, count_only;
    bool wants_progress; /* whether to keep `so_far` up to date */
    /* For a stream: called on the query's thread with sets as they are found, a batch at a time and
     * in order, the last batch included. They are dropped afterwards. It may block. It may unwind
     * the budget if it has sent none of the batch, which is then not counted. */
    void (*flush)(struct answer *answer, void *argument);
    void *flush_argument;
    /* With `wants_progress`: called a few times a second while no set is being taken, as `flush` is
     * and with its argument. */
    void (*tell_progress)(struct answer *answer, void *argument);

    /* Set by query_run, for the queries. Results go in `pool`, which outlasts their work. */
    struct pool *pool;
    struct gathering *gathering;

    /* Queries that return sets; `sets` also holds the diagnoses that a probe weighed. */
    struct family sets;
    struct count count;     /* returned, streamed or counted */
    struct family contexts; /* extensions: beside `sets` */
    /* Beside `sets`: a cost, or the natural logarithm of a probability, when ordered by one; for a
     * probe, the weights. */
    ARRAY(amount) scores;
    struct optimum_so_far so_far;
    struct engine_report report;
    uint32_t utility; /* decide; 0 if it was stopped before that was known */

    /* Queries with one answer. */
    bool holds;         /* `consistent`, `entailed` or `in_all` */
    bool holds_in_some; /* accepted */
    bool is_cut_short;  /* next_test: its time ran out, and this is the best so far */
    /* A model or a nogood, a countermodel, a context, the suspects, or a cone as positive literals.
     */
    numbers literals;
    ARRAY(uint64_t) statements;
    ARRAY(struct step) steps;
    ARRAY(struct probe) probes;
    numbers named_choices; /* the query's symbols that are the names of choices, and so known */
    double belief, plausibility, conflict; /* NAN for null */
    ARRAY(struct estimate) estimates;
    double evidence, log_evidence;
    ARRAY(struct importance) importances;
    double probability; /* importance; NAN for null */
    double gain;        /* next_test, of `literals` */
};

#endif
