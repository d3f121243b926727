/* Vivification. A clause's literals are denied one by one, and if propagation fails without using
 * them all, those that it used replace the clause. Clauses that start alike share their trail. */
#include "core/sat/internal.h"

#include <stdlib.h>

enum { VIVIFY_INTERVAL = 2000, VIVIFY_SHARE = 5, LONGEST_VIVIFIED = 100, TICKS_IN_ONE_GO = 50000 };

struct candidate {
    uint64_t key; /* by its two commonest literals */
    uint32_t place;
};

struct vivifier {
    struct sat *sat;
    uint32_t *counts; /* by literal, among the candidates */
    ARRAY(struct candidate) candidates;
    lit lits[LONGEST_VIVIFIED];
};

static bool is_candidate(const struct clause *clause, bool is_learned)
{
    return !clause->is_vivified && !clause->is_garbage && clause->is_learned == is_learned &&
           clause->glue <= GLUE_WORTH_TWO_LIVES && clause->size <= LONGEST_VIVIFIED;
}

static uint64_t rank_of(const struct vivifier *vivifier, lit literal)
{
    return (uint64_t)vivifier->counts[literal] << 32 | literal;
}

/* Copies the literals, commonest first. */
static void read_clause(struct vivifier *vivifier, const struct clause *clause)
{
    lit *lits = vivifier->lits;
    for (size_t i = 0; i < clause->size; i++) {
        size_t place = i;
        uint64_t rank = rank_of(vivifier, clause->lits[i]);
        for (; place && rank_of(vivifier, lits[place - 1]) < rank; place--)
            lits[place] = lits[place - 1];
        lits[place] = clause->lits[i];
    }
    vivifier->sat->ticks += clause->size;
}

static int compare_candidates(const void *left, const void *right)
{
    const struct candidate *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return a->place < b->place ? -1 : 1;
}

/* Takes the newest clauses, and no more than there may be time for. */
static void list_candidates(struct vivifier *vivifier, struct pool *pool, bool is_learned,
                            size_t most)
{
    struct sat *sat = vivifier->sat;
    for (uint32_t place = 0; place < sat->arena.size; place = sat_clause_after(sat, place)) {
        if (is_candidate(sat_clause(sat, place), is_learned))
            array_push(pool, &vivifier->candidates, (struct candidate){.place = place});
        budget_spend(pool_budget(pool), 1);
    }
    if (vivifier->candidates.size > most) {
        vivifier->candidates.at += vivifier->candidates.size - most;
        vivifier->candidates.size = most;
    }
    array_each (candidate, &vivifier->candidates) {
        const struct clause *clause = sat_clause(sat, candidate->place);
        for (size_t i = 0; i < clause->size; i++)
            vivifier->counts[clause->lits[i]]++;
    }
    array_each (candidate, &vivifier->candidates) {
        read_clause(vivifier, sat_clause(sat, candidate->place));
        candidate->key = (uint64_t)vivifier->lits[0] << 32 | vivifier->lits[1];
        sat_charge(sat);
    }
    if (vivifier->candidates.size)
        qsort(vivifier->candidates.at, vivifier->candidates.size, sizeof(struct candidate),
              compare_candidates);
}

/* Keeps the levels whose decisions the clause would make again. */
static void reuse_trail(struct sat *sat, struct set lits)
{
    uint32_t level = 0;
    for (size_t i = 0; i < lits.size && level < sat_level(sat); i++)
        if (sat_decision(sat, level) == lit_not(lits.at[i]))
            level++;
        else if (sat->values[lits.at[i]] >= 0 || sat_level_of(sat, lits.at[i]) > level)
            break;
    sat_backtrack(sat, level);
}

/* Leaves in the core the denials that fail. The clause itself sees to it that some do. */
static void deny(struct sat *sat, struct set lits)
{
    sat->core.size = 0;
    for (size_t i = 0; sat_propagate_trail(sat); i++) {
        assert(i < lits.size);
        if (sat->values[lits.at[i]] > 0) {
            sat_core_of_assumption(sat, lit_not(lits.at[i]));
            return;
        }
        if (!sat->values[lits.at[i]])
            sat_decide(sat, lit_not(lits.at[i]));
    }
    sat_core_of_conflict(sat);
    if (sat_level(sat))
        sat_backtrack(sat, sat_level(sat) - 1);
}

static void vivify_clause(struct vivifier *vivifier, uint32_t place)
{
    struct sat *sat = vivifier->sat;
    struct clause *clause = sat_clause(sat, place);
    struct set lits = {vivifier->lits, clause->size};
    clause->is_vivified = true;
    read_clause(vivifier, clause);
    for (size_t i = 0; i < lits.size; i++)
        if (sat_is_fixed(sat, lits.at[i]))
            return;
    reuse_trail(sat, lits);
    deny(sat, lits);
    if (sat->core.size == lits.size)
        return;
    lits.size = sat->core.size;
    for (size_t i = 0; i < lits.size; i++)
        vivifier->lits[i] = lit_not(sat->core.at[i]);
    clause->is_garbage = true;
    sat_add_entailed(sat, lits, clause->glue < lits.size ? clause->glue : (uint32_t)lits.size - 1);
}

/* The work may unwind only where the solver is as a search would leave it. */
static void pause_probing(struct sat *sat)
{
    sat_backtrack(sat, 0);
    sat->core.size = 0;
    sat->is_probing = false;
    sat_charge(sat);
}

static void vivify(struct sat *sat, bool is_learned, uint64_t ticks)
{
    struct pool *pool = sat_scratch(sat);
    struct vivifier vivifier = {sat, .counts = pool_make(pool, uint32_t, 2 * (size_t)sat->vars)};
    list_candidates(&vivifier, pool, is_learned, 1 + ticks / 64);
    uint64_t end = sat->spent + ticks;
    array_each (candidate, &vivifier.candidates) {
        if (sat->is_refuted || sat->spent + sat->ticks > end)
            break;
        sat->is_probing = true;
        vivify_clause(&vivifier, candidate->place);
        if (sat->ticks > TICKS_IN_ONE_GO)
            pause_probing(sat);
    }
    pause_probing(sat);
    sat_drop_scratch(sat);
}

void sat_vivify(struct sat *sat)
{
    uint64_t ticks = (sat->spent - sat->vivified_at) / VIVIFY_SHARE;
    sat->vivify_at = sat->conflicts + sat_patience(sat, VIVIFY_INTERVAL);
    sat_backtrack(sat, 0);
    vivify(sat, true, ticks);
    vivify(sat, false, ticks / 4);
    sat_sweep(sat);
    sat->vivified_at = sat->spent;
}
