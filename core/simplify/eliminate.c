/* Bounded variable elimination. A round takes variables that share no clause, cheapest first, so
 * its occurrence lists are built once and never updated. */
#include "core/sets/transpose.h"
#include "core/simplify/gates.h"

enum { MOST_PAIRS = 256, LONGEST_RESOLVENT = 24, COST_CLASSES = 32 };

struct round {
    struct draft *draft;
    size_t slack;
    struct family occurrences, resolvents;
    bool *is_gone;  /* by clause */
    bool *is_gate;  /* by clause: it defines the variable at hand; NULL if gates are not sought */
    bool *is_stale; /* by variable: it has lost a clause in this round */
};

/* Adds the resolvent of the marked clause `first` and `second`, unless it always holds. Returns its
 * size, or 0 if it was not added. */
static size_t resolve(struct round *round, struct set first, struct set second, uint32_t var)
{
    struct draft *draft = round->draft;
    numbers *items = &round->resolvents.items;
    array_reserve(draft->pool, items, items->size + first.size + second.size);
    lit *out = items->at + items->size;
    size_t size = 0;
    for (size_t i = 0; i < second.size; i++) {
        lit literal = second.at[i];
        if (lit_var(literal) == var || draft->marks[literal])
            continue;
        if (draft->marks[lit_not(literal)])
            return 0;
        out[size++] = literal;
    }
    for (size_t i = 0; i < first.size; i++)
        if (lit_var(first.at[i]) != var)
            out[size++] = first.at[i];
    array_push(draft->pool, &round->resolvents.ends, items->size += size);
    return size;
}

/* Such a clause would be read whole for each of its variables, only to give too long a resolvent.
 */
static bool has_long_clause(const struct round *round, struct set indexes)
{
    for (size_t i = 0; i < indexes.size; i++)
        if (family_at(&round->draft->clauses, indexes.at[i]).size >
            2 * (LONGEST_RESOLVENT + round->slack))
            return true;
    return false;
}

static bool resolve_within_bounds(struct round *round, uint32_t var, struct set positive,
                                  struct set negative)
{
    const struct family *clauses = &round->draft->clauses;
    size_t before = family_size(&round->resolvents);
    size_t most = before + positive.size + negative.size + round->slack;
    if (!positive.size || !negative.size)
        return true;
    bool fits = positive.size * negative.size <= MOST_PAIRS * (1 + round->slack) &&
                !has_long_clause(round, positive) && !has_long_clause(round, negative);
    bool *is_gate = round->is_gate;
    bool is_defined =
        fits && is_gate && gates_find(round->draft, &round->occurrences, var, is_gate);
    for (size_t i = 0; fits && i < positive.size; i++) {
        struct set first = family_at(clauses, positive.at[i]);
        draft_mark(round->draft, first, true);
        for (size_t j = 0; fits && j < negative.size; j++)
            if (!is_defined || is_gate[positive.at[i]] != is_gate[negative.at[j]])
                fits = resolve(round, first, family_at(clauses, negative.at[j]), var) <=
                           LONGEST_RESOLVENT + round->slack &&
                       family_size(&round->resolvents) <= most;
        draft_mark(round->draft, first, false);
        budget_spend(pool_budget(round->draft->pool), 1 + negative.size * (1 + first.size / 4));
    }
    for (size_t i = 0; is_defined && i < positive.size + negative.size; i++)
        is_gate[i < positive.size ? positive.at[i] : negative.at[i - positive.size]] = false;
    if (!fits)
        family_truncate(&round->resolvents, before);
    return fits;
}

static void remove_clauses(struct round *round, struct set indexes)
{
    for (size_t i = 0; i < indexes.size; i++) {
        if (round->is_gone[indexes.at[i]])
            continue;
        struct set clause = family_at(&round->draft->clauses, indexes.at[i]);
        budget_spend(pool_budget(round->draft->pool), 1 + clause.size / 4);
        round->is_gone[indexes.at[i]] = true;
        for (size_t j = 0; j < clause.size; j++)
            round->is_stale[lit_var(clause.at[j])] = true;
    }
}

/* The literal is false unless one of its clauses needs it. */
static void remember_clauses(struct round *round, lit literal)
{
    struct draft *draft = round->draft;
    struct set indexes = family_at(&round->occurrences, literal);
    for (size_t i = 0; i < indexes.size; i++)
        extension_push(draft->extension, family_at(&draft->clauses, indexes.at[i]), literal);
    extension_push(draft->extension, (struct set){&(lit){lit_not(literal)}, 1}, lit_not(literal));
}

static bool try_to_eliminate(struct round *round, uint32_t var)
{
    struct set positive = family_at(&round->occurrences, lit_make(var, false));
    struct set negative = family_at(&round->occurrences, lit_make(var, true));
    uint32_t state = (uint32_t)(positive.size * 65599 + negative.size + round->slack * 0x9E3779B1U);
    if (round->is_stale[var] || round->draft->tried[var] == state)
        return false;
    if (!resolve_within_bounds(round, var, positive, negative)) {
        round->draft->tried[var] = state;
        return false;
    }
    if (round->draft->extension)
        remember_clauses(round, lit_make(var, negative.size < positive.size));
    remove_clauses(round, positive);
    remove_clauses(round, negative);
    return true;
}

/* A member that no clause opposes may as well hold, and takes its clauses with it. */
static size_t satisfy_unopposed_members(struct round *round)
{
    size_t count = 0;
    array_each (assumed, &round->draft->assumed) {
        struct set helped = family_at(&round->occurrences, *assumed);
        if (helped.size && round->draft->roles[lit_var(*assumed)] == ROLE_MEMBER &&
            !family_at(&round->occurrences, lit_not(*assumed)).size) {
            remove_clauses(round, helped);
            count++;
        }
    }
    return count;
}

static size_t eliminate_cheapest_first(struct round *round, struct pool *pool)
{
    numbers classes[COST_CLASSES] = {0};
    for (uint32_t var = 0; var < round->draft->vars; var++) {
        uint64_t positive = family_at(&round->occurrences, lit_make(var, false)).size;
        uint64_t negative = family_at(&round->occurrences, lit_make(var, true)).size;
        int cost = 63 - __builtin_clzll(2 * positive * negative + 1);
        if (!round->draft->roles[var] && positive + negative)
            array_push(pool, &classes[cost < COST_CLASSES ? cost : COST_CLASSES - 1], var);
    }
    size_t count = 0;
    for (size_t cost = 0; cost < COST_CLASSES; cost++)
        array_each (var, &classes[cost])
            count += try_to_eliminate(round, *var);
    return count;
}

size_t draft_eliminate(struct draft *draft, size_t slack)
{
    struct pool *pool = pool_child(draft->pool);
    const struct family *clauses = &draft->clauses;
    struct round round = {.draft = draft,
                          .slack = slack,
                          .occurrences = family_transpose(pool, clauses, 2 * (size_t)draft->vars),
                          .is_gone = pool_make(pool, bool, family_size(clauses)),
                          .is_stale = pool_make(pool, bool, draft->vars)};
    if (draft->extension)
        round.is_gate = pool_make(pool, bool, family_size(clauses));
    array_reserve(draft->pool, &round.resolvents.items, clauses->items.size);
    array_reserve(draft->pool, &round.resolvents.ends, family_size(clauses));
    size_t count = satisfy_unopposed_members(&round);
    count += eliminate_cheapest_first(&round, pool);
    for (size_t i = 0; i < family_size(clauses); i++)
        if (!round.is_gone[i])
            family_add(draft->pool, &round.resolvents, family_at(clauses, i));
    budget_spend(pool_budget(pool), clauses->items.size / 2 + draft->vars);
    pool_delete(pool);
    draft_replace(draft, round.resolvents);
    return count;
}
