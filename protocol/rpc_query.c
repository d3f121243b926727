/* From a query to its result. */
#include "protocol/rpc_query.h"

#include "protocol/results.h"

#include <stdlib.h>

static bool returns_sets(const struct rpc_query *rpc)
{
    return method_takes(rpc->method, P_COUNT_ONLY);
}

static void check_budget(void *budget)
{
    budget_check(budget);
}

void rpc_query_give_up(struct rpc_query *rpc)
{
    struct budget *budget = pool_budget(rpc->query.pool);
    if (rpc->is_searched && !budget->cancelled)
        return;
    family_truncate(&rpc->answer.sets, 0);
    rpc->stop = budget_try(budget, check_budget, budget);
}

static enum stop find_answer(struct rpc_query *rpc)
{
    double start = budget_now();
    enum stop stop = query_run(rpc->method->query, &rpc->query, &rpc->answer);
    rpc->seconds += budget_now() - start;
    return stop;
}

bool rpc_query_attempt(struct rpc_query *rpc, uint64_t ticks)
{
    assert(rpc->is_read && rpc->query.local && !rpc->answer.flush);
    struct budget *budget = pool_budget(rpc->query.pool);
    struct answer blank = rpc->answer;
    budget->stall_at = budget->ticks + ticks;
    rpc->local.is_hurried = true;
    enum stop stop = find_answer(rpc);
    rpc->local.is_hurried = false;
    budget->stall_at = 0;
    rpc->is_searched = !stop || stop == STOP_LIMIT;
    if (rpc->is_searched)
        rpc->stop = stop;
    else
        rpc->answer = blank;
    return rpc->is_searched;
}

static void read_query(void *rpc)
{
    rpc_query_read(rpc);
}

void rpc_query_search(struct rpc_query *rpc)
{
    struct budget *budget = pool_budget(rpc->query.pool);
    query_function *function = rpc->method->query;
    if (!rpc->is_read && !rpc->stop)
        rpc->stop = budget_try(budget, read_query, rpc);
    if (function && !rpc->stop && !rpc->is_searched)
        rpc->stop = find_answer(rpc);
    local_let_go(&rpc->local);
    enum stop stop = rpc->stop;
    bool leaves_sets = stop == STOP_LIMIT || stop == STOP_TIMEOUT || stop == STOP_MEMORY;
    if (stop && !(leaves_sets && (returns_sets(rpc) || rpc->query.allows_partial)))
        budget_stop(budget, stop);
    if (stop == STOP_LIMIT)
        error_set(&rpc->reason, ERROR_TOO_LARGE,
                  "there are more sets than an answer may hold (setting max_sets)");
    else if (stop)
        rpc->reason = budget->error;
    if (function)
        budget->deadline = 0;
}

static int compare_names(const void *left, const void *right, void *query)
{
    return strcmp(query_name(query, *(const uint32_t *)left),
                  query_name(query, *(const uint32_t *)right));
}

static void write_unknown(struct rpc_query *rpc, struct writer *writer)
{
    numbers *unknown = &rpc->naming.unknown;
    numbers_make_set(unknown);
    if (unknown->size)
        qsort_r(unknown->at, unknown->size, sizeof *unknown->at, compare_names, &rpc->query);
    write_open(write_name(writer, "unknown"), '[');
    array_each (symbol, unknown)
        write_text(writer, query_name(&rpc->query, *symbol));
    write_close(writer, ']');
}

static void write_statistics(const struct rpc_query *rpc, struct writer *writer)
{
    const struct sat_statistics *statistics = &rpc->answer.report.statistics;
    write_open(write_name(writer, "statistics"), '{');
    write_whole(write_name(writer, "decisions"), statistics->decisions);
    write_whole(write_name(writer, "propagations"), statistics->propagations);
    write_whole(write_name(writer, "conflicts"), statistics->conflicts);
    write_number(write_name(writer, "milliseconds"), (double)(uint64_t)(1e6 * rpc->seconds) / 1e3);
    write_close(writer, '}');
}

void rpc_query_write_revisions(const struct rpc_query *rpc, struct writer *writer)
{
    write_whole(write_name(writer, "revision"), snapshot_revision(rpc->query.snapshot));
    if (rpc->has_session)
        write_whole(write_name(writer, "session_revision"), rpc->session_revision);
}

struct result {
    struct rpc_query *rpc;
    struct writer *writer;
};

static void write_result(void *argument)
{
    struct rpc_query *rpc = ((struct result *)argument)->rpc;
    struct writer *writer = ((struct result *)argument)->writer;
    array_reserve(writer->pool, &writer->bytes, 192);
    rpc->method->result(rpc, writer);
    rpc_query_write_revisions(rpc, writer);
    write_unknown(rpc, writer);
    if (rpc->wants_statistics)
        write_statistics(rpc, writer);
}

static void shrink_family(struct pool *pool, struct family *family, size_t size)
{
    if (family_size(family) <= size)
        return;
    family_truncate(family, size);
    array_trim(pool, &family->items);
    array_trim(pool, &family->ends);
}

/* The sets are in order, so the first of them are still an answer. */
static void drop_a_third(struct rpc_query *rpc)
{
    struct answer *answer = &rpc->answer;
    size_t kept = family_size(&answer->sets) * 2 / 3;
    rpc->stop = STOP_MEMORY;
    rpc->reason = pool_budget(rpc->query.pool)->error;
    shrink_family(rpc->query.pool, &answer->sets, kept);
    shrink_family(rpc->query.pool, &answer->contexts, kept);
    answer->scores.size = answer->scores.size ? kept : 0;
    count_set(rpc->query.pool, &answer->count, kept);
}

void rpc_query_write(struct rpc_query *rpc, struct writer *writer)
{
    struct budget *budget = pool_budget(writer->pool);
    for (;;) {
        bool has_sets = family_size(&rpc->answer.sets) && returns_sets(rpc);
        /* A result with no sets must get out, even though the search used up all the memory. */
        bool is_bare = !has_sets && returns_sets(rpc);
        pool_count_beside(writer->pool, is_bare ? 0 : pool_bytes(rpc->query.pool));
        enum stop stop = budget_try(budget, write_result, &(struct result){rpc, writer});
        if (!stop)
            return;
        if (stop != STOP_MEMORY || !has_sets)
            budget_stop(budget, stop);
        array_free(writer->pool, &writer->bytes);
        drop_a_third(rpc);
    }
}

bool rpc_query_is_repeatable(const struct rpc_query *rpc)
{
    return (!rpc->stop || rpc->stop == STOP_LIMIT) && !rpc->answer.is_cut_short;
}
