/* What a watcher has been sent, and what has changed since. Its sets or literals are kept as their
 * JSON, so that they outlast any numbering of symbols. */
#ifndef PROTOCOL_CHANGES_H
#define PROTOCOL_CHANGES_H

#include "protocol/rpc_query.h"

struct sent_answer {
    struct pool *pool;
    struct names texts; /* those with `uses` are in the answer */
    struct heap heap;
    bool is_consistent; /* a context */
};

/* The whole answer of a query that has been searched, in `pool`. */
struct sent_answer *sent_answer_make(struct pool *pool, struct rpc_query *rpc);

/* Each writes the members of a change, and says whether there is one. The second is for an answer
 * that is only about some symbols (local.h), with which it updates `sent`. */
bool sent_answer_compare(const struct sent_answer *before, const struct sent_answer *after,
                         const struct rpc_query *rpc, struct writer *writer);
bool sent_answer_amend(struct sent_answer *sent, struct rpc_query *rpc, struct writer *writer);

#endif
