/* Conflict analysis: resolves back to the first unique implication point. */
#include "core/sat/internal.h"

enum { GLUE_WORTH_TWO_LIVES = 6 };

/* Marks a false literal. Returns 1 if it is new and of this level, so still to be resolved. */
static inline uint32_t meet(struct sat *sat, lit literal)
{
    uint32_t var = lit_var(literal), level = sat->assignments[var].level;
    if (sat->marks[var] || !level)
        return 0;
    sat->marks[var] = MARK_SEEN;
    sat->marked.at[sat->marked.size++] = var;
    sat_bump(sat, var);
    if (level == sat_level(sat))
        return 1;
    sat->learned.at[sat->learned.size++] = literal;
    return 0;
}

static uint32_t meet_antecedents(struct sat *sat, uint32_t reason)
{
    if ((reason & 3) == REASON_CLAUSE) {
        struct clause *clause = sat_clause(sat, reason >> 2);
        clause->lives = 1 + (clause->glue <= GLUE_WORTH_TWO_LIVES);
    }
    lit single;
    struct set antecedents = sat_antecedents(sat, reason, &single);
    uint32_t open = 0;
    for (size_t i = 0; i < antecedents.size; i++)
        open += meet(sat, antecedents.at[i]);
    sat->ticks += 2 + antecedents.size / 2;
    return open;
}

static void resolve_to_first_uip(struct sat *sat)
{
    sat->learned.size = 1;
    uint32_t open = meet(sat, sat->conflict_other) + meet_antecedents(sat, sat->conflict);
    for (size_t place = sat->trail.size;;) {
        lit literal = sat->trail.at[--place];
        if (!sat->marks[lit_var(literal)])
            continue;
        if (!--open) {
            sat->learned.at[0] = lit_not(literal);
            return;
        }
        open += meet_antecedents(sat, sat->assignments[lit_var(literal)].reason);
    }
}

/* The levels of the assumptions count as one, since they stand together in every call. */
static uint32_t glue_of_learned(struct sat *sat)
{
    uint32_t glue = 0;
    uint64_t stamp = 2 * sat->conflicts + 1;
    array_each (literal, &sat->learned) {
        uint32_t level = sat_level_of(sat, *literal);
        uint64_t *seen = &sat->level_stamps.at[level <= sat->assumptions.size ? 0 : level];
        glue += *seen != stamp;
        *seen = stamp;
    }
    return glue;
}

/* Puts the literal that turned false last in the second place, and returns its level. */
static uint32_t find_jump_level(struct sat *sat)
{
    lit *lits = sat->learned.at;
    for (size_t i = 2; i < sat->learned.size; i++)
        if (sat_level_of(sat, lits[i]) > sat_level_of(sat, lits[1])) {
            lit later = lits[i];
            lits[i] = lits[1];
            lits[1] = later;
        }
    return sat_level_of(sat, lits[1]);
}

void sat_analyze(struct sat *sat)
{
    array_reserve(sat->pool, &sat->learned, sat->vars + 1);
    array_reserve(sat->pool, &sat->marked, sat->vars);
    while (sat->level_stamps.size <= sat_level(sat))
        array_push(sat->pool, &sat->level_stamps, 0);
    resolve_to_first_uip(sat);
    sat_minimize(sat);
    while (sat->marked.size)
        sat->marks[array_pop(&sat->marked)] = MARK_NONE;
    sat_decay(sat);

    uint32_t level = 0, reason = NO_REASON;
    if (sat->learned.size > 1) {
        level = find_jump_level(sat);
        reason = sat_attach(sat, set_of(&sat->learned), glue_of_learned(sat));
    }
    sat_backtrack(sat, level);
    sat_assign(sat, sat->learned.at[0], reason);
}
