/* The order of decisions. MPL lives here: preferred variables go first, each with its own value,
 * and saved phases apply only to the others. */
#include "core/sat/internal.h"

static const double DECAY = 0.95, HIGHEST_SCORE = 1e100;

static uint32_t most_active_unassigned(struct sat *sat, numbers *heap)
{
    while (heap->size) {
        uint32_t var = heap_pop(heap, &sat->order.activities);
        sat->ticks += 2;
        if (!sat->values[lit_make(var, false)])
            return var;
    }
    return NO_VAR;
}

static uint32_t newest_unassigned(struct sat *sat)
{
    struct queue *queue = &sat->order.queue;
    uint32_t var = queue->cursor, steps = 0;
    for (; sat->values[lit_make(var, false)]; steps++)
        var = queue->links.at[var].older;
    queue_point_at(queue, var);
    sat->ticks += steps / 4;
    return var;
}

static uint32_t first_listed_unassigned(struct sat *sat)
{
    struct order *order = &sat->order;
    for (; order->cursor < order->listed.size; order->cursor++) {
        lit literal = order->listed.at[order->cursor];
        if (!sat->values[literal] && order->rank[lit_var(literal)] == order->cursor)
            return lit_var(literal);
    }
    return NO_VAR;
}

static uint32_t next_variable(struct sat *sat)
{
    struct order *order = &sat->order;
    if (sat->modes.present == MODE_FOCUSED)
        return newest_unassigned(sat);
    uint32_t var = order->kind == SAT_AS_LISTED
                       ? first_listed_unassigned(sat)
                       : most_active_unassigned(sat, &order->preferred_heap);
    return var != NO_VAR ? var : most_active_unassigned(sat, &order->free_heap);
}

lit sat_next_decision(struct sat *sat)
{
    const struct order *order = &sat->order;
    uint32_t var = next_variable(sat);
    assert(var != NO_VAR);
    if (order->rank[var] != NO_VAR && (!sat->knows_model || order->kind != SAT_PHASE_ONLY))
        return order->listed.at[order->rank[var]];
    if (sat->modes.present == MODE_STABLE && !sat->knows_model && sat->modes.target.signs.at[var])
        return lit_make(var, sat->modes.target.signs.at[var] < 0);
    return lit_make(var, order->phase_is_negative[var]);
}

uint32_t sat_levels_made_again(struct sat *sat, uint32_t level)
{
    const struct link *links = sat->order.queue.links.at;
    uint32_t next = links[newest_unassigned(sat)].stamp;
    while (level < sat_level(sat) && links[lit_var(sat_decision(sat, level))].stamp > next)
        level++;
    return level;
}

static void rescale(struct sat *sat)
{
    for (uint32_t var = 0; var < sat->vars; var++)
        sat->order.activities.score[var] /= HIGHEST_SCORE;
    sat->order.bump /= HIGHEST_SCORE;
}

static void raise_activity(struct sat *sat, uint32_t var)
{
    struct order *order = &sat->order;
    order->activities.score[var] += order->bump;
    if (order->activities.place[var] != NOT_IN_HEAP)
        heap_raise(sat_goes_first(order, var) ? &order->preferred_heap : &order->free_heap,
                   &order->activities, var);
}

void sat_bump(struct sat *sat, struct set vars)
{
    if (sat->modes.present == MODE_FOCUSED) {
        queue_bump(sat->pool, &sat->order.queue, vars.at, vars.size);
        return;
    }
    for (size_t i = 0; i < vars.size; i++)
        raise_activity(sat, vars.at[i]);
    sat->order.bump /= DECAY;
    if (sat->order.bump > HIGHEST_SCORE)
        rescale(sat);
}

void sat_hint(struct sat *sat, lit literal)
{
    sat->order.phase_is_negative[lit_var(literal)] = lit_is_negated(literal);
}

void sat_prefer(struct sat *sat, struct set literals, enum sat_order kind)
{
    struct order *order = &sat->order;
    sat_leave_modes(sat);
    sat_backtrack(sat, 0);
    heap_clear(&order->free_heap, &order->activities);
    heap_clear(&order->preferred_heap, &order->activities);
    array_each (literal, &order->listed)
        order->rank[lit_var(*literal)] = NO_VAR;
    order->listed.size = order->cursor = sat->denied_until = 0;
    array_append(sat->pool, &order->listed, literals.at, literals.size);
    array_reserve(sat->pool, &order->preferred_heap, literals.size);
    for (uint32_t i = 0; i < literals.size; i++) {
        assert(order->rank[lit_var(literals.at[i])] == NO_VAR);
        order->rank[lit_var(literals.at[i])] = i;
    }
    order->preferred = literals.size;
    order->kind = kind;
    for (uint32_t var = 0; var < sat->vars; var++)
        if (!sat->values[lit_make(var, false)])
            sat_enqueue(order, var);
    sat->ticks += sat->vars;
}

static void drop_stale_entries(struct order *order)
{
    uint32_t kept = 0;
    for (size_t i = 0; i < order->listed.size; i++) {
        lit literal = order->listed.at[i];
        if (order->rank[lit_var(literal)] == i) {
            order->rank[lit_var(literal)] = kept;
            order->listed.at[kept++] = literal;
        }
    }
    order->listed.size = kept;
    order->cursor = 0;
}

void sat_defer(struct sat *sat, lit literal)
{
    struct order *order = &sat->order;
    assert(order->listed.at[order->rank[lit_var(literal)]] == literal);
    if (order->listed.size > 2 * order->preferred)
        drop_stale_entries(order);
    array_push(sat->pool, &order->listed, literal);
    order->rank[lit_var(literal)] = (uint32_t)order->listed.size - 1;
}

struct set sat_denied(struct sat *sat)
{
    const struct order *order = &sat->order;
    while (sat->denied.size && array_last(&sat->denied_places) >= sat->denied_until)
        sat->denied_places.size = --sat->denied.size;
    for (; sat->denied_until < sat->trail.size; sat->denied_until++) {
        lit falsified = lit_not(sat->trail.at[sat->denied_until]);
        uint32_t rank = order->rank[lit_var(falsified)];
        if (rank != NO_VAR && order->listed.at[rank] == falsified) {
            array_push(sat->pool, &sat->denied, falsified);
            array_push(sat->pool, &sat->denied_places, (uint32_t)sat->denied_until);
        }
    }
    return set_of(&sat->denied);
}
