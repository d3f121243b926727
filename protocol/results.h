/* The fields of each query's result. */
#ifndef PROTOCOL_RESULTS_H
#define PROTOCOL_RESULTS_H

#include "protocol/rpc_query.h"

typedef void result_function(struct rpc_query *rpc, struct writer *writer);

result_function result_sets, result_decide, result_consistent, result_entails, result_context,
    result_explain, result_suspects, result_belief, result_probe, result_cone, result_supported,
    result_accepted, result_probability, result_importance, result_next_test;

/* The sets that the answer holds now, with their contexts or scores: for a stream's batches. */
result_function result_batch;

/* How far a running search has come: for query.progress. */
result_function result_progress;

/* A list of literals, and a list of such lists. */
void write_set(struct rpc_query *rpc, struct writer *writer, struct set set);
void write_family(struct rpc_query *rpc, struct writer *writer, const struct family *family);

#endif
