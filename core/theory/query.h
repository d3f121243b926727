/* A question put to a snapshot. All its literals are over the snapshot's symbols, or over symbols
 * of its own that are numbered after them. Zeroed fields are the protocol's defaults. */
#ifndef CORE_THEORY_QUERY_H
#define CORE_THEORY_QUERY_H

#include "core/base/snapshot.h"
#include "core/engine/engine.h"

/* A list that may be absent, which differs from empty. */
struct optional_set {
    bool present;
    struct set set;
};

struct focus {
    struct optional_set symbols;     /* symbols, not literals */
    struct optional_set assumptions; /* the caller has checked that they are declared */
    bool others_trusted;
};

enum measure { MEASURE_NONE, MEASURE_SIZE, MEASURE_COST, MEASURE_PROBABILITY };

/* The filters, `prefer` and `order`, as the user states them. */
struct choice {
    struct set containing, excluding;
    struct family where_in, where_out; /* side by side */
    bool has_max_size;
    size_t max_size;
    enum preference preference;
    enum measure preferred; /* for PREFERENCE_WEIGHTS */
    enum measure order;
};

enum policy { POLICY_NONE, POLICY_CWA, POLICY_GCWA, POLICY_EGCWA, POLICY_CCWA, POLICY_ECWA };
enum implicant_kind { IMPLICANTS_RESTRICTED, IMPLICANTS_PRIME, IMPLICANTS_COVER };

/* What it costs to measure a symbol, or the choice of that name. */
struct probe_cost {
    uint32_t symbol;
    double cost; /* above 0 */
};

struct local;
struct workspace;

struct query {
    struct pool *pool; /* holds the work and the answer; its budget bounds the query */
    const struct snapshot *snapshot;
    ARRAY(const char *) own_symbols; /* the names that the snapshot has no number for */
    struct workspace *workspace;     /* kept from earlier queries (workspace.h), or NULL */
    struct spare *spare;             /* or NULL */
    struct local *local;             /* what the base keeps for local questions, or NULL */

    struct focus focus;
    struct set given; /* after a session's present observations, unless they are a scenario */
    struct family scenarios; /* with a session's */
    struct set observed;     /* a session's observations that are scenarios: they count for S */
    struct optional_set over;
    struct set environment;
    struct set goal; /* as formula code (formula.h), whatever form it came in; empty for none */
    struct choice choice;
    enum engine engine;
    bool over_all; /* in place of `over` */

    bool defaults_all;            /* choose: in place of `defaults` */
    bool has_goals;               /* probability */
    bool among_states, bayes;     /* probe, next_test */
    bool omits_witness;           /* consistent, entails */
    bool walks_first;             /* consistent: start with the local search */
    bool negative;                /* context, extensions */
    bool allows_partial;          /* suspects */
    const char *prefix;           /* context, supported; or NULL */
    struct optional_set symbols;  /* cone's roots, probe's candidates: symbols */
    enum implicant_kind kind;     /* implicants */
    enum policy policy;           /* closed_world, entails */
    struct optional_set minimize; /* symbols */
    struct set fixed;             /* symbols */
    bool pessimistic;             /* decide, as are the next three */
    uint32_t levels;
    struct family preferences; /* goals */
    struct set preference_levels;

    struct family choices; /* choose, as is the next */
    struct set defaults;

    struct family goals, proved, unproved; /* probability: formula code */
    ARRAY(const char *) goals_as_sent;     /* beside `goals`, in JSON */

    size_t leading;                 /* probe, next_test */
    ARRAY(struct probe_cost) costs; /* probe */
    struct set controls, outputs;   /* next_test: symbols */
};

struct answer;

/* One for each method. It fills `answer`, and may unwind. */
typedef void query_function(const struct query *query, struct answer *answer);

query_function query_nogoods, query_label, query_interpretations, query_diagnoses, query_extensions,
    query_kernel_diagnoses, query_implicants, query_implicates, query_minimal_models,
    query_closed_world, query_decide, query_consistent, query_entails, query_context, query_explain,
    query_suspects, query_belief, query_probe, query_cone, query_supported, query_choose,
    query_accepted, query_probability, query_importance, query_states, query_next_test;

/* Runs `function` under the pool's budget, then puts the answer's lists in the protocol's order,
 * which it does for a cut-short list of sets too. The caller has set the answer's requests.
 * After STOP_LIMIT, STOP_TIMEOUT or STOP_MEMORY the answer's sets are true members; its other
 * results are good only after STOP_NONE. The budget's `error` explains each stop but the limit. */
enum stop query_run(query_function *function, const struct query *query, struct answer *answer);

/* Puts sets of literals that came from elsewhere in the order of an answer's, in place. It works in
 * the query's pool, and may run out of memory. */
void query_sort_sets(const struct query *query, struct family *sets);

/* The name of a symbol of the snapshot's or of the query's own. */
const char *query_name(const struct query *query, uint32_t symbol);

#endif
