/* libatms: the C client of atmsd. Build with `pkg-config --cflags --libs atms`.
 *
 * A call that fails returns -1 or NULL, and atms_error says why. The library never exits, prints
 * or raises SIGPIPE. Without atms_set_reconnect it never sends a request twice: once a connection
 * is lost every call on it fails, and a write that was under way may or may not have happened.
 *
 * Strings are UTF-8, and arguments are copied before a call returns. A list of names ends with
 * NULL; NULL itself is the empty list. A literal is "x" or its negation "-x".
 * One thread at a time may use a connection. Only atms_interrupt may come from another. */
#ifndef ATMS_H
#define ATMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* A list in place, in C: ATMS_LIST("A", "-b"). */
#define ATMS_LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

/* ---- Connections and errors ---- */

typedef struct atms atms;

enum atms_code {
    /* From the library. */
    ATMS_NO_MEMORY = 1,
    ATMS_DISCONNECTED = 2, /* the server could not be reached, or the connection was lost */
    ATMS_BAD_REPLY = 3,    /* what answered does not speak the protocol */
    ATMS_MISUSE = 4,       /* a call broke a rule of this header; nothing was sent */
    /* From the server. */
    ATMS_PARSE_ERROR = -32700,
    ATMS_INVALID_REQUEST = -32600,
    ATMS_NO_SUCH_METHOD = -32601,
    ATMS_INVALID_PARAMS = -32602,
    ATMS_INTERNAL = -32603,
    ATMS_NOT_FOUND = -32001,
    ATMS_EXISTS = -32002,
    ATMS_UNAUTHORIZED = -32003,
    ATMS_TOO_LARGE = -32004,
    ATMS_SYNTAX = -32005,
    ATMS_TIMEOUT = -32006,
    ATMS_CANCELLED = -32007,
    ATMS_STORAGE = -32008,
    ATMS_CONFLICT = -32009,
    ATMS_EXHAUSTED = -32010,
    ATMS_UNSUPPORTED = -32011,
};

struct atms_error {
    int code;            /* an atms_code */
    const char *message; /* it may quote users' text, control characters included */
    size_t line, column; /* from 1, for ATMS_SYNTAX; otherwise 0 */
};

/* The library's version, such as "0.1.0". */
const char *atms_version(void);

/* Connects to `address`: a socket's path, HOST:PORT, or a URL with http:// or https://. With NULL
 * it takes $ATMS_ADDRESS, or else tries the user's socket and then the system's. TCP and HTTP need
 * a `token`; with NULL it takes $ATMS_TOKEN. A URL needs libcurl, which is loaded only then.
 *
 * Check the outcome with atms_error, now or after any later call, and close the result either way.
 * It is NULL only when memory ran out, and every function accepts that NULL too. */
atms *atms_connect(const char *address, const char *token);

/* The same, where an https:// server's certificate must come from an authority in the PEM file
 * `ca_file`. With NULL that is $ATMS_CA_FILE, $SSL_CERT_FILE, or else the system's list. */
atms *atms_connect_trusting(const char *address, const char *token, const char *ca_file);

/* From now on a lost connection is made again, for up to `patience_ms` of waiting (0: never).
 * - Each write gets a key, and unanswered requests are sent again, so a write happens once.
 * - Watches opened from now on are opened again, also when their base moves to another daemon.
 *   They keep their ids, and what they missed comes as one change.
 * - The handler of atms_on_notification gets "reconnected".
 * What cannot be repeated still fails with ATMS_DISCONNECTED: kb.drop, backup, and a stream that
 * has given sets. When patience runs out all requests fail and all watches end, and the next call
 * starts afresh. One attempt to connect over TCP may block for ten seconds. */
int atms_set_reconnect(atms *client, int patience_ms);

/* Hangs up, which cancels running queries, and frees the connection. Handlers of requests still
 * unanswered get ATMS_DISCONNECTED. Not to be called from a handler. */
void atms_close(atms *client);

/* Why the latest call failed, or NULL if it did not. Valid until the next call. */
const struct atms_error *atms_error(const atms *client);

/* The `data` of that error as a JSON object, or NULL if it has none. Valid as long. */
const char *atms_error_data(const atms *client);

/* The address in use, as given or found. */
const char *atms_address(const atms *client);

/* Names the base of later calls; NULL is the base "default". */
int atms_use(atms *client, const char *kb);

/* ---- Writes. Each returns 0 unless it says otherwise. ---- */

/* Gives the next write a key of up to 128 bytes. If its base knows the key, the write changes
 * nothing and returns what the first one did. So it can be repeated, even by another process. */
int atms_key(atms *client, const char *key);
/* Whether the latest write that was waited for had happened already, under its key. */
bool atms_repeated(const atms *client);

int atms_create(atms *client, const char *kb, bool durable);
int atms_drop(atms *client, const char *kb);

int atms_assume(atms *client, const char *const *literals);
int atms_unassume(atms *client, const char *const *literals);

/* One assumption with its weights. A negative number leaves that weight as it is. */
int atms_assume_weighted(atms *client, const char *literal, double probability, double cost,
                         int level);

/* One assumption with a whole cost, which stays exact where a double would be rounded. */
int atms_assume_cost(atms *client, const char *literal, uint64_t cost);

/* These five return the new statement's id. `informant` may be NULL.
 * A NULL `consequent` is a contradiction: the antecedents are a nogood. */
int64_t atms_justify(atms *client, const char *const *antecedents, const char *consequent,
                     const char *informant);
int64_t atms_add_clause(atms *client, const char *const *literals, const char *informant);
int64_t atms_add_formula(atms *client, const char *formula, const char *informant);
/* Any `at_least` of the antecedents imply the consequent. */
int64_t atms_add_threshold(atms *client, size_t at_least, const char *const *antecedents,
                           const char *consequent, const char *informant);
/* Exactly one of `literals` holds. `name` may be NULL, and so may `priors`, one for each. */
int64_t atms_add_choice(atms *client, const char *name, const char *const *literals,
                        const double *priors, const char *informant);

int atms_retract(atms *client, int64_t statement);

/* Retracts all that `informant` said, and returns how many statements that was. */
int64_t atms_retract_informant(atms *client, const char *informant);

/* Adds a text in `format`, such as "rules", or "auto" for the server to tell; all or nothing.
 * A long text goes in parts. `more` is NULL or a JSON object of further parameters, such as
 * {"soft": true}. It waits even in a pipeline, and returns the result (counts and warnings) as
 * JSON, to be freed with atms_free. */
char *atms_load(atms *client, const char *format, const char *text, size_t size, const char *more);

struct atms_text {
    const char *name; /* its file's, which helps "auto"; or NULL */
    const char *text;
    size_t size;
};

/* The same for one model in `count` texts. With several, the `text` in atms_error_data says which
 * has the fault, counting from 1. */
char *atms_load_texts(atms *client, const char *format, const struct atms_text *texts, size_t count,
                      const char *more);

/* ---- Sessions: a named stack of observations. Name one in atms_query to ask about it. ---- */

/* `focus` is NULL or a JSON object, such as {"symbols": ["a", "b"]}. */
int atms_session_open(atms *client, const char *session, const char *focus);
int atms_session_focus(atms *client, const char *session, const char *focus);
int atms_session_observe(atms *client, const char *session, const char *const *literals);
int atms_session_next(atms *client, const char *session);
int atms_session_undo(atms *client, const char *session);
int atms_session_close(atms *client, const char *session);

/* ---- Pipelines ----
 * Between these two, writes and session calls do not wait for their replies, and return 0 in place
 * of an id or a count. Queries still wait, and see every write before them. Each write stands or
 * falls alone. atms_pipeline_end waits for them all, and fails with the first one that failed. */

int atms_pipeline_begin(atms *client);
int atms_pipeline_end(atms *client);

/* ---- Queries ---- */

struct atms_set {
    size_t size;
    const char *const *members; /* a list, so it can be passed on as an environment */
    double score;               /* under the order "cost" or "probability"; otherwise 0 */
};

struct atms_sets {
    size_t size;
    const struct atms_set *sets;
    double count;        /* of the sets returned, streamed or counted; rounded past 2^53 */
    bool complete;       /* if false, every set is still a true member of the answer */
    const char *stopped; /* why it is not complete: "limit", "timeout" or "memory"; or NULL */
    int64_t revision;
};

/* These two take a set that the library made. The score in the server's own digits, since a whole
 * cost past 2^53 is rounded in `score`; NULL if there is none. */
const char *atms_exact_score(const struct atms_set *set);
/* The natural logarithm of a probability, which is still there when `score` has underflowed.
 * -INFINITY for 0, and NAN if the sets were not ordered by probability. */
double atms_log_score(const struct atms_set *set);

/* The order of the sets in an answer, as strcmp gives it: by size, then by members. */
int atms_compare_sets(const struct atms_set *left, const struct atms_set *right);

/* Takes one set of a stream, valid during the call. Returning false ends the query. */
typedef bool atms_set_handler(void *context, const struct atms_set *set);

/* What a query is about. Zeroed fields, or NULL for the whole, mean the defaults. */
struct atms_query {
    const char *const *given;
    const char *const *over;
    const char *session;
    const char *prefer, *order;
    uint64_t limit, timeout_ms;
    bool count_only;
    const char *more;       /* a JSON object of any further parameters, such as {"max_size": 2} */
    atms_set_handler *each; /* streams the sets to it as they are found, and returns none */
    void *context;          /* for `each` */
};

/* Free each answer with atms_free. */
struct atms_sets *atms_label(atms *client, const char *literal, const struct atms_query *query);
struct atms_sets *atms_nogoods(atms *client, const struct atms_query *query);
struct atms_sets *atms_interpretations(atms *client, const struct atms_query *query);
struct atms_sets *atms_diagnoses(atms *client, const struct atms_query *query);

/* The possible states, the most probable first, each as the values that are not the likeliest. */
struct atms_sets *atms_states(atms *client, const struct atms_query *query);
/* Any method that returns sets, such as "minimal_models". */
struct atms_sets *atms_query_sets(atms *client, const char *method, const struct atms_query *query);

/* The symbols that `environment` entails as one set, or no set if it is inconsistent. */
struct atms_sets *atms_context(atms *client, const char *const *environment,
                               const struct atms_query *query);

/* The same, of the symbols that start with `prefix`. */
struct atms_sets *atms_context_prefixed(atms *client, const char *const *environment,
                                        const char *prefix, const struct atms_query *query);

/* The nodes that are in, as one set: the symbols whose label is not empty. `prefix` may be NULL. */
struct atms_sets *atms_supported(atms *client, const char *prefix, const struct atms_query *query);

/* The assumptions that are in some nogood, as one set. With `partial`, running out of time is no
 * failure: the set has those found so far, and the answer is not `complete`. */
struct atms_sets *atms_suspects(atms *client, bool partial, const struct atms_query *query);

/* The environments that make one literal of each choice set hold: the minimal consistent ones,
 * each then grown in every way by as many `defaults` as stay consistent. `choice_sets` is a list of
 * lists. */
struct atms_sets *atms_choose(atms *client, const char *const *const *choice_sets,
                              const char *const *defaults, const struct atms_query *query);

/* These three return 1 for yes and 0 for no. The last asks whether some environment of the
 * literal's label is consistent with `environment`; with NULL, whether it has a label at all. */
int atms_consistent(atms *client, const char *const *environment, const struct atms_query *query);
int atms_entails(atms *client, const char *const *environment, const char *literal,
                 const struct atms_query *query);
int atms_consistent_with(atms *client, const char *const *environment, const char *literal,
                         const struct atms_query *query);

/* Whether `literal` holds in the interpretations that the query's `prefer` keeps, as these bits.
 * With no interpretation it is ATMS_IN_ALL alone. */
enum { ATMS_IN_SOME = 1, ATMS_IN_ALL = 2 };
int atms_accepted(atms *client, const char *literal, const struct atms_query *query);

/* How `literal` follows from `environment`, or with NULL the contradiction does, as JSON. */
char *atms_explain(atms *client, const char *const *environment, const char *literal,
                   const struct atms_query *query);

/* Any method at all. `params` is a JSON object or NULL. Returns the result as JSON. */
char *atms_call(atms *client, const char *method, const char *params);

/* Frees what a call of this library returned. NULL is allowed. */
void atms_free(void *answer);

/* How far a long search has come. The last two are for an optimum, until its first set is found. */
struct atms_progress {
    double count;                /* of sets, or of suspects */
    double bound;                /* no set has a better score; or NAN */
    const struct atms_set *best; /* the best so far, which is not proven best; or NULL */
};

/* It is valid during the call. */
typedef void atms_progress_handler(void *context, const struct atms_progress *progress);

/* From now on, queries for sets and suspects report to `handler` about four times a second, and
 * once more if they are cut short with only a `best`. Over HTTP that last is all. NULL ends it. */
void atms_on_progress(atms *client, atms_progress_handler *handler, void *context);

/* Asks the server to cancel the query that a call is waiting for; that call then fails with
 * ATMS_CANCELLED. A write is never cut off. Safe in a signal handler and from any thread. */
void atms_interrupt(atms *client);

/* ---- Chance. A probability is NAN where no possible state is left to divide by. ---- */

struct atms_chance {
    const char *goal;          /* a literal; for any other goal, its JSON */
    double probability, upper; /* that it is entailed; that it is consistent */
};

struct atms_chances {
    size_t size;
    const struct atms_chance *chances;
    double evidence, log_evidence;
    int64_t revision;
};

/* The probability of each literal of `goals`; with NULL, of every value of every random variable.
 * Free it with atms_free, like the answers below. */
struct atms_chances *atms_probability(atms *client, const char *const *goals,
                                      const struct atms_query *query);

struct atms_importance {
    const char *literal;  /* an assumption */
    double with, without; /* the goal's probability once it, or its negation, is given */
};

struct atms_importances {
    size_t size;
    const struct atms_importance *importances;
    double probability;
    int64_t revision;
};

struct atms_importances *atms_importance(atms *client, const char *literal,
                                         const struct atms_query *query);

/* What to measure next, as JSON. `candidates` are symbols and names of choices; NULL is all.
 * The query's `more` may have `among`, `bayes`, `costs` and `leading`. */
char *atms_probe(atms *client, const char *const *candidates, const struct atms_query *query);

/* The next test vector as one set, with a literal for each of `controls`. Its score is the gain.
 * There is no set when no candidate has any chance. */
struct atms_sets *atms_next_test(atms *client, const char *const *controls,
                                 const char *const *outputs, const struct atms_query *query);

/* ---- Watches ----
 * Handlers, here and below, run inside calls that read from the server. In a handler only
 * atms_send and atms_cancel may be used on the connection. */

struct atms_change {
    int64_t watch, revision;
    const struct atms_sets *added, *removed; /* valid during the call */
    const char *ended;                       /* why no more will come, or NULL */
};

typedef void atms_change_handler(void *context, const struct atms_change *change);

/* A change that a handler was given, as the server's JSON, which has the fields that the struct
 * lacks. For the first it is the result of `watch`. NULL if the library ended the watch. */
const char *atms_change_json(const struct atms_change *change);

/* Follows "label" (of `literal`), "nogoods", "diagnoses" or "interpretations", and returns the
 * watch's id. The first change comes before it returns, and adds the present sets. With `order`
 * and `limit` in the query it follows the best few. */
int64_t atms_watch(atms *client, const char *method, const char *literal,
                   const struct atms_query *query, atms_change_handler *handler, void *context);

/* These two follow a context, and the nodes that are in. Each literal of a change comes as a set of
 * one. `prefix` may be NULL. */
int64_t atms_watch_context(atms *client, const char *const *environment, const char *prefix,
                           const struct atms_query *query, atms_change_handler *handler,
                           void *context);
int64_t atms_watch_supported(atms *client, const char *prefix, const struct atms_query *query,
                             atms_change_handler *handler, void *context);
/* False while the environment of a context's watch is inconsistent, so that it has no literals. */
bool atms_change_consistent(const struct atms_change *change);
/* Gives a context's watch another environment. The difference comes as a change. */
int atms_watch_move(atms *client, int64_t watch, const char *const *environment);
/* Returns once the handler has had every change up to the present revision. */
int atms_watch_sync(atms *client, int64_t watch);
int atms_unwatch(atms *client, int64_t watch);

/* ---- Requests that do not wait, and the caller's own event loop ---- */

struct atms_message {
    int64_t request;                /* 0 for a notification that belongs to no request */
    const char *notification;       /* its method, such as "query.sets"; NULL for the reply */
    const struct atms_error *error; /* set when the request failed */
    const char *json;               /* the result, or a notification's parameters; else NULL */
    size_t size;                    /* of `json`, which also ends with a NUL */
};

/* The message is valid during the call. */
typedef void atms_handler(void *context, const struct atms_message *message);

/* Queues a request and returns its id, without blocking. `handler`, which may be NULL, gets its
 * "query.sets" and "query.progress" notifications, and then exactly one reply. */
int64_t atms_send(atms *client, const char *method, const char *params, atms_handler *handler,
                  void *context);

/* Asks that a query be stopped. Its reply still comes. */
int atms_cancel(atms *client, int64_t request);

/* Sets the handler of the notifications that no request or atms_watch claims. */
void atms_on_notification(atms *client, atms_handler *handler, void *context);

/* The "sets" of a result or notification, decoded. Free it with atms_free; NULL without memory.
 */
struct atms_sets *atms_message_sets(const struct atms_message *message);

/* Sends what is queued and handles what has come, waiting up to `timeout_ms` for something to
 * happen (0: not at all; -1: for ever). A signal or atms_interrupt ends the wait early.
 * Returns how many requests are still unanswered. */
int64_t atms_process(atms *client, int timeout_ms);

/* Processes until `request` is answered, or with 0 until all are. */
int atms_wait(atms *client, int64_t request);

/* Poll atms_fd for atms_events (POLLIN, and POLLOUT while requests are queued), then call
 * atms_process(client, 0). Ask for both before each poll: the descriptor changes when the client
 * reconnects. */
int atms_fd(const atms *client);
short atms_events(const atms *client);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
