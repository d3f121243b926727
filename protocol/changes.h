/* The sets that a watcher has been sent, and what has changed since. They are kept as their JSON,
 * so that they outlast any numbering of symbols. */
#ifndef PROTOCOL_CHANGES_H
#define PROTOCOL_CHANGES_H

#include "protocol/rpc_query.h"

struct sent_sets {
    struct names texts;
    struct heap heap;
};

/* The sets of a query that has been searched, in `pool`. */
struct sent_sets *sent_sets_make(struct pool *pool, struct rpc_query *rpc);

/* Writes the members `added` and `removed`, and says whether either holds a set. */
bool sent_sets_write_changes(struct writer *writer, const struct sent_sets *before,
                             const struct sent_sets *after);

#endif
