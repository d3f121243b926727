/* Conflict analysis: resolves back to the first unique implication point. */
#include "core/sat/internal.h"

enum { REASONS_FOR_A_VARIABLE = 10 };

static const double FAST_SHARE = 0.03, SLOW_SHARE = 1e-4;

/* The levels of the assumptions count as one, since they stand together in every call. */
static uint32_t glue_of(struct sat *sat, struct set lits)
{
    uint32_t glue = 0;
    uint64_t stamp = ++sat->stamp;
    for (size_t i = 0; i < lits.size; i++) {
        uint32_t level = sat_level_of(sat, lits.at[i]);
        uint64_t *seen = &sat->level_stamps.at[level <= sat->assumptions.size ? 0 : level];
        glue += *seen != stamp;
        *seen = stamp;
    }
    return glue;
}

/* In a long search, a clause that now spans fewer levels rises to a better tier. */
static void note_use(struct sat *sat, struct clause *clause)
{
    if (sat->modes.present != MODE_PLAIN && clause->glue > GLUE_KEPT_FOR_GOOD) {
        uint32_t glue = glue_of(sat, (struct set){clause->lits, clause->size});
        clause->glue = glue < clause->glue ? glue : clause->glue;
    }
    clause->lives = 1 + (clause->glue <= GLUE_WORTH_TWO_LIVES);
}

/* Marks a false literal. Returns 1 if it is new and of this level, so still to be resolved. */
static inline uint32_t meet(struct sat *sat, lit literal)
{
    uint32_t var = lit_var(literal), level = sat->assignments[var].level;
    if (sat->marks[var] || !level)
        return 0;
    sat->marks[var] = MARK_SEEN;
    sat->marked.at[sat->marked.size++] = var;
    if (level == sat_level(sat))
        return 1;
    sat->learned.at[sat->learned.size++] = literal;
    return 0;
}

static uint32_t meet_antecedents(struct sat *sat, uint32_t reason)
{
    if ((reason & 3) == REASON_CLAUSE)
        note_use(sat, sat_clause(sat, reason >> 2));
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

/* Marks the variables in the reasons of the learned clause too, unless they are very many. */
static void mark_reason_side(struct sat *sat)
{
    size_t before = sat->marked.size, most = before * REASONS_FOR_A_VARIABLE;
    for (size_t i = 1; i < sat->learned.size && sat->marked.size <= most; i++) {
        uint32_t reason = sat->assignments[lit_var(sat->learned.at[i])].reason;
        lit single;
        struct set lits =
            reason == NO_REASON ? (struct set){0} : sat_antecedents(sat, reason, &single);
        for (size_t j = 0; j < lits.size; j++)
            if (!sat->marks[lit_var(lits.at[j])] && sat_level_of(sat, lits.at[j])) {
                sat->marks[lit_var(lits.at[j])] = MARK_SEEN;
                sat->marked.at[sat->marked.size++] = lit_var(lits.at[j]);
            }
        sat->ticks += 1 + lits.size / 4;
    }
    if (sat->marked.size > most)
        sat_unmark(sat, before);
}

/* The slow average starts as the plain mean, so that it need not climb from 0. */
static void average_glue(struct sat *sat, uint32_t glue)
{
    double share = 1 / (double)sat->conflicts;
    sat->fast_glue += (glue - sat->fast_glue) * (share > FAST_SHARE ? share : FAST_SHARE);
    sat->slow_glue += (glue - sat->slow_glue) * (share > SLOW_SHARE ? share : SLOW_SHARE);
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
    size_t resolved = sat->marked.size;
    sat_minimize(sat);
    sat_unmark(sat, resolved);
    if (sat->modes.present == MODE_STABLE) {
        sat_record_trail(sat);
        mark_reason_side(sat);
    }
    sat_bump(sat, set_of(&sat->marked));
    sat_unmark(sat, 0);
    uint32_t glue = glue_of(sat, set_of(&sat->learned));
    average_glue(sat, glue);
    uint32_t level = 0, reason = NO_REASON;
    if (sat->learned.size > 1) {
        level = find_jump_level(sat);
        reason = sat_attach(sat, set_of(&sat->learned), glue);
    }
    sat_backtrack(sat, level);
    sat_assign(sat, sat->learned.at[0], reason);
}
