/* Forgetting learned clauses by glue, and compacting the arena. A clause that a caller added is
 * never forgotten while it can matter: MPL's forbidding clauses depend on that. */
#include "core/sat/internal.h"

#include <math.h>
#include <stdlib.h>

enum { REDUCTION_INTERVAL = 500 };

static bool is_reason(const struct sat *sat, uint32_t place)
{
    lit first = sat_clause(sat, place)->lits[0];
    return sat->values[first] > 0 && sat_level_of(sat, first) &&
           sat->assignments[lit_var(first)].reason == sat_reason(REASON_CLAUSE, place);
}

/* Drops unwatched literals that are false for good. False if the clause holds for good. */
static bool strip_fixed_literals(const struct sat *sat, struct clause *clause)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < clause->size; i++) {
        lit literal = clause->lits[i];
        if (sat_is_fixed(sat, literal))
            return false;
        if (i < 2 || !sat_is_fixed(sat, lit_not(literal)))
            clause->lits[kept++] = literal;
    }
    clause->size = kept;
    clause->searched = 2;
    return true;
}

/* Moves the clause at `from` down to the end of the new arena, unless it is of no more use. */
static void keep_if_useful(struct sat *sat, uint32_t from, bool has_new_units)
{
    struct clause *clause = sat_clause(sat, from);
    bool was_reason = is_reason(sat, from);
    if ((clause->is_garbage && !was_reason) ||
        (has_new_units && !strip_fixed_literals(sat, clause)))
        return;
    lit first = clause->lits[0], second = clause->lits[1];
    uint32_t to = (uint32_t)sat->arena.size, reason = sat_reason(REASON_CLAUSE, to);
    if (clause->size == 2) {
        reason = sat_attach(sat, (struct set){clause->lits, 2}, 0);
    } else {
        sat->arena.size += CLAUSE_HEADER_WORDS + clause->size;
        memmove(sat_clause(sat, to), clause, (sat->arena.size - to) * sizeof(uint32_t));
        sat_watch(sat, first, second, to);
        sat_watch(sat, second, first, to);
    }
    if (was_reason)
        sat->assignments[lit_var(first)].reason = reason;
}

void sat_sweep(struct sat *sat)
{
    size_t fixed = sat_level(sat) ? sat->level_starts.at[0] : sat->trail.size;
    size_t end = sat->arena.size;
    for (lit literal = 0; literal < 2 * sat->vars; literal++)
        sat->watchers[literal].watch_count = 0;
    sat->arena.size = 0;
    for (uint32_t place = 0, next; place < end; place = next) {
        next = sat_clause_after(sat, place);
        keep_if_useful(sat, place, fixed > sat->fixed_at_sweep);
    }
    sat->fixed_at_sweep = fixed;
    sat->ticks += end / 2 + sat->vars / 4;
}

struct candidate {
    uint32_t glue, size, place;
};

static int worst_first(const void *left, const void *right)
{
    const struct candidate *a = left, *b = right;
    if (a->glue != b->glue)
        return a->glue > b->glue ? -1 : 1;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    return a->place < b->place ? -1 : 1;
}

void sat_reduce(struct sat *sat)
{
    ARRAY(struct candidate) candidates = {0};
    for (uint32_t place = 0; place < sat->arena.size; place = sat_clause_after(sat, place)) {
        struct clause *clause = sat_clause(sat, place);
        if (!clause->is_learned || clause->glue <= GLUE_KEPT_FOR_GOOD || is_reason(sat, place))
            continue;
        if (clause->lives)
            clause->lives--;
        else
            array_push(sat->pool, &candidates,
                       (struct candidate){clause->glue, clause->size, place});
    }
    if (candidates.size)
        qsort(candidates.at, candidates.size, sizeof *candidates.at, worst_first);
    for (size_t i = 0; i < candidates.size * 3 / 4; i++)
        sat_clause(sat, candidates.at[i].place)->is_garbage = true;
    array_free(sat->pool, &candidates);
    sat_sweep(sat);
    sat->reductions++;
    sat->reduce_at =
        sat->conflicts + (uint64_t)(REDUCTION_INTERVAL * sqrt((double)sat->reductions));
}
