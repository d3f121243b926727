#include "protocol/recall.h"

static bool is_verdict(const struct rpc_query *rpc)
{
    return rpc->method->query == query_consistent || rpc->method->query == query_entails;
}

static bool is_positive_symbol(struct set goal)
{
    return goal.size == 1 && formula_is_literal(goal.at[0]) && !lit_is_negated(goal.at[0]);
}

static bool are_assumptions(const struct snapshot *snapshot, struct set literals)
{
    for (size_t i = 0; i < literals.size; i++)
        if (!snapshot_find_assumption(snapshot, literals.at[i], NULL))
            return false;
    return true;
}

bool recall_suits(const struct rpc_query *rpc)
{
    const struct query *query = &rpc->query;
    query_function *function = rpc->method->query;
    if (!rpc->is_plain || !snapshot_is_horn(query->snapshot) ||
        snapshot_has_thresholds(query->snapshot) || query->own_symbols.size ||
        (query->goal.size && !is_positive_symbol(query->goal)))
        return false;
    if (is_verdict(rpc))
        return query->omits_witness;
    return (function == query_label || function == query_nogoods) && !query->over_all &&
           are_assumptions(query->snapshot, query->over.set);
}

/* An environment is inconsistent when it holds a nogood. It entails the goal when it holds either
 * that or a set of the label. */
static struct memo_query put_to_memo(const struct rpc_query *rpc)
{
    const struct query *query = &rpc->query;
    struct set given = is_verdict(rpc) ? query->environment : query->over.set;
    numbers environment = {0};
    if (given.size) {
        array_append(query->pool, &environment, given.at, given.size);
        numbers_make_set(&environment);
    }
    return (struct memo_query){.symbol = query->goal.size ? lit_var(query->goal.at[0]) : NO_VAR,
                               .has_nogoods = rpc->method->query != query_label,
                               .is_confined = is_verdict(rpc) || query->over.present,
                               .environment = set_of(&environment)};
}

bool recall_quickly(struct rpc_query *rpc, struct memo *memo)
{
    const struct query *query = &rpc->query;
    rpc->is_recalled =
        memo_ask(memo, query->snapshot, put_to_memo(rpc), query->pool, &rpc->answer.sets);
    return rpc->is_recalled;
}

void recall_at_length(struct rpc_query *rpc, struct memo *memo)
{
    const struct query *query = &rpc->query;
    rpc->is_recalled =
        memo_persist(memo, query->snapshot, put_to_memo(rpc), query->pool, &rpc->answer.sets);
}

enum stop recall_finish(struct rpc_query *rpc)
{
    struct answer *answer = &rpc->answer;
    if (is_verdict(rpc)) {
        bool has_set = family_size(&answer->sets);
        answer->holds = rpc->method->query == query_entails ? has_set : !has_set;
        return STOP_NONE;
    }
    bool is_cut = answer->has_limit && family_size(&answer->sets) > answer->limit;
    if (!answer->count_only)
        query_sort_sets(&rpc->query, &answer->sets);
    if (is_cut)
        family_truncate(&answer->sets, answer->limit);
    count_set(rpc->query.pool, &answer->count, family_size(&answer->sets));
    answer->report.engine = ENGINE_DIAGRAM;
    return is_cut ? STOP_LIMIT : STOP_NONE;
}
