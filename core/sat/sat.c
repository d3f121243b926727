/* A solver's life, its variables, and what can be read from it. */
#include "core/sat/internal.h"

enum {
    FIRST_RESTART = 100,
    FIRST_REDUCTION = 1000,
    FIRST_VIVIFICATION = 3000,
    MOST_VARS = 1 << 28
};

struct sat *sat_new(struct pool *pool, uint32_t vars)
{
    pool = pool_child(pool);
    struct sat *sat = pool_make(pool, struct sat, 1);
    sat->pool = pool;
    sat->statistics = &sat->own_statistics;
    sat->order.bump = 1;
    sat->restart_at = sat_patience(sat, FIRST_RESTART);
    sat->reduce_at = FIRST_REDUCTION;
    sat->vivify_at = sat_patience(sat, FIRST_VIVIFICATION);
    sat_add_vars(sat, vars);
    return sat;
}

void sat_delete(struct sat *sat)
{
    pool_delete(sat->pool);
}

void sat_drop_scratch(struct sat *sat)
{
    pool_delete(sat->scratch);
    sat->scratch = NULL;
}

struct pool *sat_scratch(struct sat *sat)
{
    sat_drop_scratch(sat);
    return sat->scratch = pool_child(sat->pool);
}

size_t sat_size(const struct sat *sat)
{
    return sat->arena.size + sat->binary_watches + 8 * (size_t)sat->vars;
}

void sat_report_to(struct sat *sat, struct sat_statistics *statistics)
{
    sat->statistics = statistics ? statistics : &sat->own_statistics;
}

uint32_t sat_vars(const struct sat *sat)
{
    return sat->vars;
}

uint64_t sat_conflicts(const struct sat *sat)
{
    return sat->conflicts;
}

#define RESIZE(field, count) ((field) = pool_resize(sat->pool, field, count, sizeof *(field)))

static void make_room(struct sat *sat, size_t room)
{
    struct order *order = &sat->order;
    RESIZE(sat->values, 2 * room);
    RESIZE(sat->watchers, 2 * room);
    RESIZE(sat->assignments, room);
    RESIZE(sat->marks, room);
    RESIZE(order->activities.score, room);
    RESIZE(order->activities.place, room);
    RESIZE(order->rank, room);
    RESIZE(order->phase_is_negative, room);
    array_reserve(sat->pool, &sat->trail, room);
    array_reserve(sat->pool, &order->free_heap, room);
    sat->room = (uint32_t)room;
}

uint32_t sat_add_vars(struct sat *sat, uint32_t count)
{
    size_t first = sat->vars, end = first + count;
    if (end > MOST_VARS)
        budget_fail(pool_budget(sat->pool), ERROR_EXHAUSTED, "the search needs too many variables");
    sat_leave_modes(sat);
    if (end > sat->room || !sat->values)
        make_room(sat, end + first / 2);
    memset(sat->values + 2 * first, 0, 2 * (size_t)count);
    memset(sat->watchers + 2 * first, 0, 2 * sizeof *sat->watchers * count);
    memset(sat->marks + first, MARK_NONE, count);
    for (struct order *order = &sat->order; sat->vars < end; sat->vars++) {
        order->activities.score[sat->vars] = 0;
        order->activities.place[sat->vars] = NOT_IN_HEAP;
        order->rank[sat->vars] = NO_VAR;
        order->phase_is_negative[sat->vars] = true;
        sat_enqueue(order, sat->vars);
    }
    return (uint32_t)first;
}

bool sat_holds(const struct sat *sat, lit literal)
{
    assert(lit_var(literal) < sat->vars);
    return sat->values[literal] > 0;
}

bool sat_is_fixed(const struct sat *sat, lit literal)
{
    return sat->values[literal] > 0 && !sat_level_of(sat, literal);
}

struct set sat_trail(const struct sat *sat)
{
    return set_of(&sat->trail);
}

struct set sat_core(const struct sat *sat)
{
    return set_of(&sat->core);
}
