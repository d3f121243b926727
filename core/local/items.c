/* Following the labels of many symbols under one watcher. Each is an item with a footprint of its
 * own, so a write has only those that it touches looked at again. */
#include "core/answer/answer.h"
#include "core/local/local.h"
#include "core/local/subscriptions.h"

struct round {
    const struct query *query;
    item_visitor *visit;
    struct answer *answer;
    size_t due, vars; /* how many of each there were at the start */
};

static const char *prefix_of(const struct query *query)
{
    return query->prefix ? query->prefix : "";
}

static bool is_wanted(const struct query *query, uint32_t symbol)
{
    const char *prefix = prefix_of(query);
    return symbol != NO_VAR && !strncmp(query_name(query, symbol), prefix, strlen(prefix));
}

static uint32_t var_of(const struct index *index, uint32_t symbol)
{
    return symbol < index->var_of.size ? index->var_of.at[symbol] : NO_VAR;
}

/* A given symbol is in S even with no variable. Its footprint is then the watcher's own. */
static void list_symbols(struct round *round, struct index *index, numbers *symbols)
{
    const struct query *query = round->query;
    struct local *local = query->local;
    const struct watcher *watcher =
        local->watcher == NO_WATCHER ? &(struct watcher){0} : watcher_at(index, local->watcher);
    round->due = watcher->due.size;
    round->vars = index->own_vars;
    local->is_partial = watcher->next_var;
    array_each (var, &watcher->due)
        array_push(local->pool, symbols, index->vars.at[*var].symbol);
    for (uint32_t var = watcher->next_var; var < index->own_vars; var++) {
        budget_spend(pool_budget(query->pool), 2);
        if (is_wanted(query, index->vars.at[var].symbol))
            array_push(local->pool, symbols, index->vars.at[var].symbol);
    }
    for (size_t i = 0; i < query->given.size; i++)
        if (is_wanted(query, lit_var(query->given.at[i])))
            array_push(local->pool, symbols, lit_var(query->given.at[i]));
    numbers_make_set(symbols);
}

static void open_round(struct index *index, void *argument)
{
    const struct query *query = ((struct round *)argument)->query;
    const char *prefix = prefix_of(query);
    local_open_watcher(query->local, index);
    subscribe(index, query->local->subscriber, key_of_name(index, prefix, strlen(prefix)));
}

static void close_round(struct index *index, void *argument)
{
    const struct round *round = argument;
    struct local *local = round->query->local;
    struct watcher *watcher = watcher_at(index, local->watcher);
    local->starts_afresh = true; /* should the query be run again, what was due is forgotten */
    if (!local->is_anchored) {
        watcher_forget(index, local->watcher);
        return;
    }
    watcher->next_var = (uint32_t)round->vars;
    watcher->due.size -= round->due;
    for (size_t i = 0; i < watcher->due.size; i++)
        watcher->due.at[i] = watcher->due.at[round->due + i];
}

static void visit_item(const struct round *round, const struct index *index, uint32_t symbol)
{
    struct query item = *round->query;
    struct local *local = item.local;
    lit goal = lit_make(symbol, false);
    item.pool = pool_child(item.pool);
    item.goal = (struct set){&goal, 1};
    local->item = var_of(index, symbol);
    local->was_sliced = false;
    round->visit(&item, symbol, round->answer);
    pool_delete(item.pool);
}

/* False if the index is lost on the way. */
static bool visit_all(struct round *round)
{
    const struct query *query = round->query;
    struct local *local = query->local;
    struct index *index;
    if (!local)
        return false;
    bool is_watched = local->watcher != NO_WATCHER;
    if (!local_prepare(query, &index) || (is_watched && !local_work(query, open_round, round)))
        return false;
    local->has_items = true;
    local->examined.size = 0;
    list_symbols(round, index, &local->examined);
    array_each (symbol, &local->examined) {
        visit_item(round, index, *symbol);
        if (!local->was_sliced)
            return false;
    }
    return !is_watched || local_work(query, close_round, round);
}

static void visit_all_or_fail(void *round)
{
    if (!visit_all(round))
        run_out_of_memory(pool_budget(((struct round *)round)->query->pool));
}

void local_visit_labels(const struct query *query, item_visitor *visit, struct answer *answer)
{
    struct round round = {query, visit, .answer = answer};
    if (visit_all(&round))
        return;
    if (query->local)
        query->local->is_partial = query->local->is_anchored = false;
    struct budget *budget = pool_budget(query->pool);
    if (query->local && query->local->is_hurried)
        budget_stop(budget, STOP_STALLED);
    answer->literals.size = 0;
    struct local own = {shared_index_new(pool_meter(query->pool)), true, query->pool,
                        .watcher = NO_WATCHER};
    if (!shared_index_hold(own.shared, budget->memory_limit))
        run_out_of_memory(budget);
    struct query alone = *query;
    alone.local = &own;
    round.query = &alone;
    enum stop stop = budget_try(budget, visit_all_or_fail, &round);
    shared_index_release(own.shared);
    if (stop)
        budget_stop(budget, stop);
}
