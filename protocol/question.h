/* A request that reads a snapshot, from its parameters to its result: a query or a listing.
 *
 * question_read runs where names may be looked up. After it the question needs neither the request
 * nor the session, and the rest may run on any thread, under its pool's budget. */
#ifndef PROTOCOL_QUESTION_H
#define PROTOCOL_QUESTION_H

#include "core/memo/memo.h"
#include "core/query/answer.h"
#include "protocol/listing.h"
#include "protocol/session_state.h"

/* What the host adds to a request. */
struct question_terms {
    const struct snapshot *snapshot;     /* the host keeps it for as long as the question */
    const struct session_state *session; /* or NULL */
    uint64_t max_sets, max_nesting;
    const uint64_t *secret; /* for naming_start */
    bool forgiving;         /* assumptions that are gone drop out of the focus, as in a session */
};

/* Names in JSON, each escaped once however many sets it is in. */
struct escaped_names {
    struct writer text;
    struct escaped *of_literal;
};

struct question {
    const struct method *method;
    struct query query;
    struct answer answer;
    struct listing listing;
    struct naming naming;
    bool streams, wants_statistics;
    bool is_capped; /* the limit is the server's */
    bool has_session;
    uint64_t session_revision;
    bool is_plain; /* nothing but the method and the goal chooses its sets */

    struct memo *memo; /* lent by the host, for the search to try at length first; or NULL */

    bool is_searched, is_recalled;
    enum stop stop;
    struct error reason; /* for the stop */
    double seconds;
    struct escaped_names names;
};

/* A question in `pool`. Fails with ERROR_PARAMS, ERROR_SYNTAX, ERROR_NOT_FOUND or ERROR_TOO_LARGE.
 */
struct question *question_read(struct pool *pool, const struct request *request,
                               const struct question_terms *terms);

/* Whether a memo might know the answer, and an attempt to take it from there. Its work is bounded.
 */
bool question_suits_memo(const struct question *question);
bool question_recall(struct question *question, struct memo *memo);

/* Takes the place of the search, for a question that is late or cancelled before it has begun. */
void question_give_up(struct question *question);

/* Finds the answer, unless that is done. It unwinds unless there is a result to write, whole or cut
 * short; and then lifts the budget's deadline and memory limit, so that it can be written. */
void question_search(struct question *question);

/* Writes the members of the result. A listing does its work here. */
void question_write(struct question *question, struct writer *writer);

/* Writes just its `revision`, and its `session_revision` if it has one. */
void question_write_revisions(const struct question *question, struct writer *writer);

/* Whether the same request would always get the same result from this snapshot and session. */
bool question_is_repeatable(const struct question *question);

#endif
