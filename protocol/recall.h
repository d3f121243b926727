/* Answering a query from a memo: labels and nogoods, and the verdicts that follow from them. */
#ifndef PROTOCOL_RECALL_H
#define PROTOCOL_RECALL_H

#include "protocol/rpc_query.h"

/* Whether a memo might know the answer. It is false until the query has been read. */
bool recall_suits(const struct rpc_query *rpc);

/* Attempts by memo_ask and by memo_persist, on a query that suits. They set `is_recalled`. */
bool recall_quickly(struct rpc_query *rpc, struct memo *memo);
void recall_at_length(struct rpc_query *rpc, struct memo *memo);

/* Makes the answer from what was recalled, as query_run would. */
enum stop recall_finish(struct rpc_query *rpc);

#endif
