/* Forward subsumption. Clauses are taken shortest first, and each one kept is listed under its
 * rarest variable, so a later clause meets every candidate once, under one of its own. */
#include "core/simplify/draft.h"

enum { MOST_CANDIDATES = 200 };

struct entry {
    uint64_t signature; /* a bit for each variable, so that most candidates are never read */
    uint32_t next;      /* 1 + the index of the next clause in the list, or 0 */
};

struct pass {
    struct draft *draft;
    struct family kept;
    struct entry *entries; /* beside `kept` */
    uint32_t *heads, *counts;
    size_t most_candidates;
    numbers clause;
};

static uint32_t *indexes_by_size(struct pool *pool, const struct family *clauses, size_t longest)
{
    uint32_t *starts = pool_make(pool, uint32_t, longest + 2);
    uint32_t *order = pool_make(pool, uint32_t, family_size(clauses));
    for (size_t i = 0; i < family_size(clauses); i++)
        starts[family_at(clauses, i).size + 1]++;
    for (size_t size = 0; size < longest; size++)
        starts[size + 1] += starts[size];
    for (uint32_t i = 0; i < family_size(clauses); i++)
        order[starts[family_at(clauses, i).size]++] = i;
    return order;
}

static uint64_t signature_of(struct set clause)
{
    uint64_t signature = 0;
    for (size_t i = 0; i < clause.size; i++)
        signature |= (uint64_t)1 << (lit_var(clause.at[i]) * 0x9E3779B1U >> 26);
    return signature;
}

/* Whether `other` subsumes the marked clause. If it would but for one opposite literal, that one
 * resolves away, and is unmarked. */
static bool subsumes_marked(struct pass *pass, struct set other)
{
    bool *marks = pass->draft->marks;
    lit opposite = NO_LIT;
    for (size_t i = 0; i < other.size; i++) {
        if (marks[other.at[i]])
            continue;
        if (opposite != NO_LIT || !marks[lit_not(other.at[i])])
            return false;
        opposite = lit_not(other.at[i]);
    }
    if (opposite != NO_LIT)
        marks[opposite] = false;
    return opposite == NO_LIT;
}

static bool is_subsumed(struct pass *pass, struct set clause)
{
    uint64_t absent = ~signature_of(clause);
    size_t candidates = 0;
    bool found = false;
    for (size_t i = 0; !found && i < clause.size; i++)
        for (uint32_t next = pass->heads[lit_var(clause.at[i])];
             !found && next && candidates++ < pass->most_candidates;
             next = pass->entries[next - 1].next)
            found = !(pass->entries[next - 1].signature & absent) &&
                    subsumes_marked(pass, family_at(&pass->kept, next - 1));
    budget_spend(pool_budget(pass->draft->pool), 2 + clause.size + candidates / 2);
    return found;
}

static void keep_marked(struct pass *pass, struct set clause)
{
    uint32_t rarest = NO_VAR, index = (uint32_t)family_size(&pass->kept);
    pass->clause.size = 0;
    for (size_t i = 0; i < clause.size; i++) {
        if (!pass->draft->marks[clause.at[i]])
            continue;
        pass->clause.at[pass->clause.size++] = clause.at[i];
        if (rarest == NO_VAR || pass->counts[lit_var(clause.at[i])] < pass->counts[rarest])
            rarest = lit_var(clause.at[i]);
    }
    family_add(pass->draft->pool, &pass->kept, set_of(&pass->clause));
    if (rarest == NO_VAR)
        return;
    pass->entries[index] = (struct entry){signature_of(set_of(&pass->clause)), pass->heads[rarest]};
    pass->heads[rarest] = index + 1;
}

void draft_subsume(struct draft *draft, bool is_thorough)
{
    struct pool *pool = pool_child(draft->pool);
    const struct family *clauses = &draft->clauses;
    struct pass pass = {.draft = draft,
                        .entries = pool_make(pool, struct entry, family_size(clauses)),
                        .heads = pool_make(pool, uint32_t, draft->vars),
                        .counts = pool_make(pool, uint32_t, draft->vars),
                        .most_candidates = is_thorough ? SIZE_MAX : MOST_CANDIDATES};
    array_reserve(pool, &pass.clause, draft->vars);
    array_reserve(draft->pool, &pass.kept.items, clauses->items.size);
    array_reserve(draft->pool, &pass.kept.ends, family_size(clauses));
    array_each (literal, &clauses->items)
        pass.counts[lit_var(*literal)]++;
    uint32_t *order = indexes_by_size(pool, clauses, draft->vars);
    for (size_t i = 0; i < family_size(clauses); i++) {
        struct set clause = family_at(clauses, order[i]);
        draft_mark(draft, clause, true);
        if (!is_subsumed(&pass, clause))
            keep_marked(&pass, clause);
        draft_mark(draft, clause, false);
    }
    pool_delete(pool);
    draft_replace(draft, pass.kept);
}
