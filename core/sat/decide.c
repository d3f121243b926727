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

lit sat_next_decision(struct sat *sat)
{
    struct order *order = &sat->order;
    uint32_t var = order->kind == SAT_AS_LISTED
                       ? first_listed_unassigned(sat)
                       : most_active_unassigned(sat, &order->preferred_heap);
    if (var == NO_VAR)
        var = most_active_unassigned(sat, &order->free_heap);
    assert(var != NO_VAR);
    if (order->rank[var] != NO_VAR)
        return order->listed.at[order->rank[var]];
    return lit_make(var, order->phase_is_negative[var]);
}

static void rescale(struct sat *sat)
{
    for (uint32_t var = 0; var < sat->vars; var++)
        sat->order.activities.score[var] /= HIGHEST_SCORE;
    sat->order.bump /= HIGHEST_SCORE;
}

void sat_bump(struct sat *sat, uint32_t var)
{
    struct order *order = &sat->order;
    order->activities.score[var] += order->bump;
    if (order->activities.place[var] != NOT_IN_HEAP)
        heap_raise(sat_goes_first(order, var) ? &order->preferred_heap : &order->free_heap,
                   &order->activities, var);
}

void sat_decay(struct sat *sat)
{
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
