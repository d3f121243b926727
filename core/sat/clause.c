/* Adding clauses, under any trail. */
#include "core/sat/internal.h"

enum { LARGEST_ARENA = 1 << 30, HIGHEST_GLUE = 1 << 20 };

uint32_t sat_attach(struct sat *sat, struct set lits, uint32_t glue)
{
    lit first = lits.at[0], second = lits.at[1];
    if (lits.size == 2) {
        sat_watch_binary(sat, first, second);
        sat_watch_binary(sat, second, first);
        return sat_reason(REASON_BINARY, second);
    }
    size_t place = sat->arena.size, end = place + CLAUSE_HEADER_WORDS + lits.size;
    if (end >= LARGEST_ARENA) {
        error_set(&pool_budget(sat->pool)->error, ERROR_EXHAUSTED,
                  "the search has too many clauses");
        budget_stop(pool_budget(sat->pool), STOP_MEMORY);
    }
    array_reserve(sat->pool, &sat->arena, end);
    sat->arena.size = end;
    struct clause *clause = sat_clause(sat, (uint32_t)place);
    *clause = (struct clause){.size = (uint32_t)lits.size,
                              .glue = glue < HIGHEST_GLUE ? glue : HIGHEST_GLUE,
                              .is_learned = glue > 0,
                              .searched = 2};
    memcpy(clause->lits, lits.at, lits.size * sizeof(lit));
    sat_watch(sat, first, second, (uint32_t)place);
    sat_watch(sat, second, first, (uint32_t)place);
    return sat_reason(REASON_CLAUSE, (uint32_t)place);
}

/* Copies the literals that matter to `learned`. False if the clause always holds. */
static bool copy_open_literals(struct sat *sat, struct set clause)
{
    numbers *open = &sat->learned;
    array_reserve(sat->pool, open, clause.size);
    open->size = 0;
    bool holds = false;
    for (size_t i = 0; i < clause.size && !holds; i++) {
        lit literal = clause.at[i];
        assert(lit_var(literal) < sat->vars);
        uint8_t *mark = &sat->marks[lit_var(literal)], sign = 1 + lit_is_negated(literal);
        if (sat->values[literal] && !sat_level_of(sat, literal)) {
            holds = sat->values[literal] > 0;
        } else if (*mark) {
            holds = *mark != sign;
        } else {
            *mark = sign;
            open->at[open->size++] = literal;
        }
    }
    array_each (literal, open)
        sat->marks[lit_var(*literal)] = MARK_NONE;
    return !holds;
}

/* The level at which a literal turned false, or above all levels if it has not. */
static uint32_t false_since(const struct sat *sat, lit literal)
{
    return sat->values[literal] < 0 ? sat_level_of(sat, literal) : UINT32_MAX;
}

static void move_best_watch_to(struct sat *sat, size_t place)
{
    lit *lits = sat->learned.at;
    size_t best = place;
    uint32_t latest = false_since(sat, lits[place]);
    for (size_t i = place + 1; i < sat->learned.size && latest != UINT32_MAX; i++)
        if (false_since(sat, lits[i]) > latest) {
            latest = false_since(sat, lits[i]);
            best = i;
        }
    lit chosen = lits[best];
    lits[best] = lits[place];
    lits[place] = chosen;
}

/* Jumps back to where the clause is not false, and asserts it if it is a unit there. */
static void attach_under_trail(struct sat *sat, uint32_t glue)
{
    move_best_watch_to(sat, 0);
    move_best_watch_to(sat, 1);
    lit first = sat->learned.at[0];
    uint32_t level = false_since(sat, sat->learned.at[1]);
    uint32_t reason = sat_attach(sat, set_of(&sat->learned), glue);
    if (level == UINT32_MAX || (sat->values[first] > 0 && sat_level_of(sat, first) <= level))
        return;
    if (false_since(sat, first) == level) {
        sat_backtrack(sat, level - 1);
    } else {
        sat_backtrack(sat, level);
        sat_assign(sat, first, reason);
    }
}

void sat_add_entailed(struct sat *sat, struct set clause, uint32_t glue)
{
    sat->ticks += 2 + clause.size / 2;
    if (sat->is_refuted || !copy_open_literals(sat, clause))
        return;
    if (sat->learned.size > 1) {
        attach_under_trail(sat, glue);
    } else if (sat->learned.size) {
        sat_backtrack(sat, 0);
        sat_assign(sat, sat->learned.at[0], NO_REASON);
    } else {
        sat->is_refuted = true;
    }
}

void sat_add(struct sat *sat, struct set clause)
{
#ifdef ATMS_CHECK
    family_add(sat->pool, &sat->originals, clause);
#endif
    sat_add_entailed(sat, clause, 0);
}

void sat_add_all(struct sat *sat, const struct family *clauses)
{
    array_reserve(sat->pool, &sat->arena, sat->arena.size + clauses->items.size);
    for (size_t i = 0; i < family_size(clauses); i++) {
        sat_add(sat, family_at(clauses, i));
        sat_charge(sat);
    }
}
