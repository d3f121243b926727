#include "core/local/local.h"

#include "core/local/memo/network.h"
#include "core/local/slice.h"
#include "core/local/subscriptions.h"
#include "core/reasoning/prover.h"

#include <math.h>

/* The first search for a model gets these ticks. Each that fails is followed by twice the rest, and
 * then by one that is four times as long. */
enum { FIRST_TICKS = 20000, TICKS_PER_LITERAL = 30, MOST_FAILURES = 12 };
#define TICKS_PER_SECOND 1e8

enum { LEAST_WHOLE = 24 }; /* clauses */

bool local_serves(query_function *function, bool is_watched)
{
    query_function *const always[] = {query_label,   query_nogoods, query_consistent,
                                      query_entails, query_explain, query_context,
                                      query_belief,  query_choose,  query_supported};
    for (size_t i = 0; i < sizeof always / sizeof *always; i++)
        if (function == always[i])
            return true;
    return is_watched && (function == query_diagnoses || function == query_interpretations);
}

bool local_work(const struct query *query, index_work *work, void *argument)
{
    return shared_index_work(query->local->shared, query->snapshot, pool_budget(query->pool), work,
                             argument);
}

void local_let_go(struct local *local)
{
    if (local->is_held)
        shared_index_let_go(local->shared);
    local->is_held = false;
}

static void let_go(struct local *local)
{
    if (local && !local->has_items)
        local_let_go(local);
}

struct theory *local_whole(const struct query *query)
{
    if (query->local && query->local->is_hurried)
        budget_stop(pool_budget(query->pool), STOP_STALLED);
    return theory_new(query);
}

struct theory *local_decline(const struct query *query)
{
    if (query->local)
        query->local->is_anchored = query->local->was_sliced = false;
    let_go(query->local);
    return local_whole(query);
}

struct mending {
    struct index *index;
    bool is_due;
    struct pool *pool;
    struct sat *sat;
    bool has_model;
};

static void walk_from_open(struct index *index, void *argument)
{
    struct mending *mending = argument;
    mending->index = index;
    if (!index->witnesses[MODEL].open.size || index->is_refuted)
        return;
    if (index->repair.rest) {
        index->repair.rest--;
        return;
    }
    index_start_walk(index);
    struct walk walk = {index, .uses_facts = true};
    walk_disturb_open(&walk);
    walk_finish(&walk);
    mending->is_due = true;
}

static void search_model(void *argument)
{
    struct mending *mending = argument;
    struct index *index = mending->index;
    const struct encoding *encoding = walk_encode(index, mending->pool, true);
    mending->sat = sat_new(mending->pool, encoding->own_vars);
    sat_add_all(mending->sat, &encoding->clauses);
    array_each (marked, &index->marked) {
        const struct var *var = &index->vars.at[*marked];
        sat_hint(mending->sat, lit_make(var->number, !var->is_true));
    }
    mending->has_model = satisfy(mending->pool, mending->sat, (struct set){0}, false);
}

static void adopt_model(struct index *index, void *argument)
{
    const struct mending *mending = argument;
    index->repair.failures = 0;
    index->is_refuted = !mending->has_model;
    array_each (marked, &index->marked) {
        const struct var *var = &index->vars.at[*marked];
        if (mending->has_model && !sat_holds(mending->sat, lit_make(var->number, !var->is_true)))
            witness_flip(index, *marked);
    }
    witness_prune(index, MODEL);
    assert(index->is_refuted || !index->witnesses[MODEL].open.size);
}

/* A question need not wait for a model of the base, so the search leaves it most of its time. */
static uint64_t ticks_to_mend(const struct index *index, const struct budget *budget)
{
    uint64_t ticks = FIRST_TICKS + TICKS_PER_LITERAL * (index->marked.size + 3 * index->taken.size);
    double most = budget->deadline > 0 ? (budget->deadline - budget_now()) / 4 : INFINITY;
    return (uint64_t)fmax(
        0, fmin(ldexp((double)ticks, 2 * (int)index->repair.failures), most * TICKS_PER_SECOND));
}

bool local_prepare(const struct query *query, struct index **index)
{
    struct mending mending = {0};
    if (!query->local || !query->local->is_held || !local_work(query, walk_from_open, &mending))
        return false;
    *index = mending.index;
    if (!mending.is_due)
        return true;
    struct budget *budget = pool_budget(query->pool);
    struct repair *repair = &mending.index->repair;
    mending.pool = pool_child(query->pool);
    bool is_whole = true;
    if (budget_attempt(budget, ticks_to_mend(mending.index, budget), search_model, &mending)) {
        repair->rest = (1U << repair->failures) - 1;
        repair->failures += repair->failures < MOST_FAILURES;
    } else {
        is_whole = local_work(query, adopt_model, &mending);
    }
    pool_delete(mending.pool);
    return is_whole;
}

void local_open_watcher(struct local *local, struct index *index)
{
    if (local->starts_afresh)
        watcher_forget(index, local->watcher);
    local->subscriber = subscriber_renew(index, local->watcher, NO_VAR);
    local->item = NO_VAR;
    local->is_anchored = true;
}

static void walk_and_subscribe(struct index *index, void *argument)
{
    struct slice *slice = argument;
    struct local *local = slice->query->local;
    slice_walk(slice, index);
    if (local->watcher == NO_WATCHER)
        return;
    if (!local->has_items)
        local_open_watcher(local, index);
    local->is_anchored &= (slice->is_refuted || !index->witnesses[MODEL].open.size) &&
                          shared_index_has_room(local->shared);
    if (local->is_anchored)
        slice_subscribe(slice, local->item == NO_VAR
                                   ? local->subscriber
                                   : subscriber_renew(index, local->watcher, local->item));
}

bool local_walk(struct slice *slice)
{
    const struct query *query = slice->query;
    if (query->focus.symbols.present) {
        struct map focus = encoding_map_focus(query);
        slice->focus = pool_copy(query->pool, &focus, sizeof focus);
    }
    slice->goal = slice_goal_literals(query->pool, query->goal);
    return local_work(query, walk_and_subscribe, slice);
}

struct theory *local_theory_of(struct slice *slice)
{
    const struct query *query = slice->query;
    bool with_facts = slice->walk.uses_facts && slice->locality != LOCAL_EXPLANATION;
    struct local *local = query->local;
    struct pool *pool = local->has_items ? query->pool : local->pool;
    struct encoding *encoding = slice->is_refuted
                                    ? walk_encode_verdict(pool, false)
                                    : walk_encode(slice->walk.index, pool, with_facts);
    /* As a member it makes the query fail, as it would on the whole base. */
    if (slice->unweighed != NO_LIT) {
        uint32_t symbol = lit_var(slice->unweighed), var = encoding_find(encoding, symbol);
        var = var == NO_VAR ? encoding_add_var(encoding, symbol) : var;
        array_push(pool, &encoding->assumed, lit_make(var, lit_is_negated(slice->unweighed)));
        encoding->own_vars = (uint32_t)encoding->symbols.size;
    }
    local->slice = local->has_items || slice->walk.has_long_label ? NULL : encoding;
    local->was_sliced = true;
    let_go(local);
    return theory_of(query, encoding);
}

struct theory *local_theory_again(const struct query *query)
{
    encoding_rewind(query->local->slice);
    return theory_of(query, query->local->slice);
}

static bool is_sliced(struct slice *slice)
{
    struct index *index;
    return !slice->query->over_all && !slice->query->defaults_all &&
           local_prepare(slice->query, &index) && local_walk(slice);
}

static struct theory *whole_after_walk(const struct query *query)
{
    query->local->was_sliced = false;
    let_go(query->local);
    return local_whole(query);
}

/* A slice that is most of the base saves little, and forgoes what the workspace has kept. */
static struct theory *slice_or_whole(struct slice *slice)
{
    const struct index *index = slice->walk.index;
    struct local *local = slice->query->local;
    size_t clauses = index->clauses.size - index->retracted.size;
    bool is_most = index->taken.size > clauses / 2 + LEAST_WHOLE && !local->has_items;
    local->wants_whole = is_most || slice->locality == LOCAL_FOOTPRINT;
    if (slice->locality == LOCAL_FOOTPRINT || (is_most && !local->is_hurried))
        return whole_after_walk(slice->query);
    return local_theory_of(slice);
}

static struct theory *theory_as_before(const struct query *query)
{
    return query->local->wants_whole ? whole_after_walk(query) : local_theory_again(query);
}

struct theory *local_theory(const struct query *query, enum locality locality)
{
    if (query->local && !local_needs_index(query))
        return theory_as_before(query);
    struct slice slice = {query, .locality = locality};
    return is_sliced(&slice) ? slice_or_whole(&slice) : local_decline(query);
}

static bool chooses_among_sets(const struct choice *choice)
{
    return choice->containing.size || choice->excluding.size || family_size(&choice->where_in) ||
           choice->has_max_size || choice->preference || choice->order;
}

static void copy_label(const struct slice *slice, struct family *sets)
{
    const struct index *index = slice->walk.index;
    struct pool *pool = slice->query->pool;
    const struct label *label = node_at(index->memo, index->recalled.at[0])->label;
    array_reserve(pool, &sets->items, 1 + (label ? label->size : 0));
    label_each (offset, label) {
        struct set set = label_set(label, offset);
        size_t start = sets->items.size;
        bool is_in_h = true;
        for (size_t i = 0; i < set.size; i++) {
            is_in_h &=
                !slice_lists_h(slice->query) || index_marks(index, lit_var(set.at[i])) & LISTED;
            sets->items.at[sets->items.size++] = walk_symbolic(index, set.at[i]);
        }
        if (is_in_h)
            array_push(pool, &sets->ends, sets->items.size);
        else
            sets->items.size = start;
    }
}

struct theory *local_theory_or_label(const struct query *query, struct family *sets)
{
    if (query->local && !local_needs_index(query))
        return theory_as_before(query);
    struct slice slice = {query, .locality = LOCAL_LABEL};
    if (!is_sliced(&slice))
        return local_decline(query);
    if (!slice.is_recalled || query->engine || chooses_among_sets(&query->choice))
        return slice_or_whole(&slice);
    copy_label(&slice, sets);
    query->local->was_sliced = true;
    let_go(query->local);
    return NULL;
}
