/* What a solver knows, for a local search, a simplifier, or the solver that follows it. */
#include "core/sat/internal.h"

static void add_if_open(const struct sat *sat, struct pool *pool, struct family *clauses,
                        struct set clause)
{
    array_reserve(pool, &clauses->items, clauses->items.size + clause.size);
    size_t end = clauses->items.size;
    for (size_t i = 0; i < clause.size; i++) {
        if (sat->values[clause.at[i]] > 0)
            return;
        if (!sat->values[clause.at[i]])
            clauses->items.at[end++] = clause.at[i];
    }
    array_push(pool, &clauses->ends, clauses->items.size = end);
}

struct family sat_open_clauses(const struct sat *sat, struct pool *pool)
{
    struct family clauses = {0};
    for (lit literal = 0; literal < 2 * sat->vars; literal++) {
        const struct watchers *watchers = &sat->watchers[literal];
        for (uint32_t i = 0; i < watchers->binary_count; i++)
            if (literal < watchers->binaries[i])
                add_if_open(sat, pool, &clauses,
                            (struct set){(lit[]){literal, watchers->binaries[i]}, 2});
        budget_spend(pool_budget(pool), 1 + watchers->binary_count / 2);
    }
    for (uint32_t place = 0; place < sat->arena.size; place = sat_clause_after(sat, place)) {
        const struct clause *clause = sat_clause(sat, place);
        if (!clause->is_learned)
            add_if_open(sat, pool, &clauses, (struct set){clause->lits, clause->size});
        budget_spend(pool_budget(pool), 1 + clause->size / 4);
    }
    return clauses;
}

/* False if the clause holds already, or has a variable that is gone. */
static bool translate(const struct sat *old, const struct clause *clause, const lit *map, lit *lits,
                      size_t *size)
{
    for (size_t i = 0; i < clause->size; i++) {
        lit literal = clause->lits[i];
        if (old->values[literal] < 0)
            continue;
        if (old->values[literal] || map[lit_var(literal)] == NO_LIT)
            return false;
        lits[(*size)++] = lit_image(map, literal);
    }
    return true;
}

static void inherit_clauses(struct sat *sat, const struct sat *old, const lit *map)
{
    lit *lits = pool_make(sat_scratch(sat), lit, old->vars);
    for (uint32_t place = 0; place < old->arena.size; place = sat_clause_after(old, place)) {
        const struct clause *clause = sat_clause(old, place);
        size_t size = 0, end = sat->arena.size;
        if (clause->is_learned && !clause->is_garbage && translate(old, clause, map, lits, &size))
            sat_add_entailed(sat, (struct set){lits, size}, clause->glue);
        if (sat->arena.size > end) {
            sat_clause(sat, (uint32_t)end)->lives = clause->lives;
            sat_clause(sat, (uint32_t)end)->is_vivified = clause->is_vivified;
        }
        sat->ticks++;
        sat_charge(sat);
    }
    sat_drop_scratch(sat);
}

static void inherit_queue(struct sat *sat, const struct queue *old, const lit *map)
{
    queue_grow(sat->pool, &sat->order.queue, sat->vars);
    uint32_t var = old->links.size ? old->newest : NO_VAR;
    while (var != NO_VAR && old->links.at[var].older != NO_VAR)
        var = old->links.at[var].older;
    for (; var != NO_VAR; var = old->links.at[var].newer)
        if (map[var] != NO_LIT)
            queue_bump(sat->pool, &sat->order.queue, &(uint32_t){lit_var(map[var])}, 1);
}

static void inherit_order(struct sat *sat, const struct sat *old, const lit *map)
{
    struct order *order = &sat->order;
    heap_clear(&order->free_heap, &order->activities);
    for (uint32_t var = 0; var < old->vars; var++)
        if (map[var] != NO_LIT) {
            order->activities.score[lit_var(map[var])] += old->order.activities.score[var];
            sat_hint(sat, map[var] ^ old->order.phase_is_negative[var]);
        }
    order->bump = old->order.bump;
    for (uint32_t var = 0; var < sat->vars; var++)
        sat_enqueue(order, var);
    inherit_queue(sat, &old->order.queue, map);
    budget_spend(pool_budget(sat->pool), 4 * (uint64_t)old->vars);
}

static void inherit_record(struct trail_record *record, const struct trail_record *old,
                           const lit *map)
{
    for (uint32_t var = 0; var < old->signs.size; var++)
        if (map[var] != NO_LIT)
            record->signs.at[lit_var(map[var])] =
                (int8_t)(lit_is_negated(map[var]) ? -old->signs.at[var] : old->signs.at[var]);
}

static void inherit_schedule(struct sat *sat, const struct sat *old, const lit *map)
{
    sat->modes = old->modes;
    sat->modes.target = sat->modes.best = (struct trail_record){0};
    memset(&sat->modes.walked, 0, sizeof sat->modes.walked);
    sat_reset_phases(sat);
    inherit_record(&sat->modes.target, &old->modes.target, map);
    inherit_record(&sat->modes.best, &old->modes.best, map);
    sat->spent = old->spent;
    sat->conflicts = old->conflicts;
    sat->restarts = old->restarts;
    sat->reductions = old->reductions;
    sat->reduce_at = old->reduce_at;
    sat->vivify_at = old->vivify_at;
    sat->vivified_at = old->vivified_at;
    sat->fast_glue = old->fast_glue;
    sat->slow_glue = old->slow_glue;
}

void sat_inherit(struct sat *sat, const struct sat *old, const lit *map)
{
    assert(!sat->conflicts && !sat->order.preferred && !old->limits.size);
    sat->statistics = old->statistics == &old->own_statistics ? sat->statistics : old->statistics;
    inherit_clauses(sat, old, map);
    inherit_order(sat, old, map);
    inherit_schedule(sat, old, map);
}
