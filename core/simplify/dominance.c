#include "core/simplify/dominance.h"

#include "core/sets/transpose.h"
#include "core/simplify/simplify.h"

struct search {
    const struct problem *problem;
    struct family occurrences;
    uint32_t *selectors, *next_twin;
    bool *is_dropped; /* by variable */
};

static bool are_equal(struct set a, struct set b)
{
    return a.size == b.size && !memcmp(a.at, b.at, a.size * sizeof *a.at);
}

/* Twins share every clause, so they are all in the first one. */
static size_t link_twins_of(struct search *search, uint32_t member)
{
    lit off = lit_not(search->problem->assumed.at[member]);
    struct set own = family_at(&search->occurrences, off);
    if (search->selectors[lit_var(off)] == NO_VAR || search->is_dropped[lit_var(off)] || !own.size)
        return 0;
    struct set clause = family_at(&search->problem->clauses, own.at[0]);
    for (size_t i = 0; i < clause.size; i++) {
        lit other = clause.at[i];
        if (other != off && search->selectors[lit_var(other)] != NO_VAR &&
            are_equal(own, family_at(&search->occurrences, other))) {
            search->is_dropped[lit_var(other)] = true;
            member = search->next_twin[member] = search->selectors[lit_var(other)];
        }
    }
    return clause.size;
}

static struct family without_dropped(struct pool *pool, const struct search *search)
{
    const struct family *clauses = &search->problem->clauses;
    struct family kept = {0};
    array_reserve(pool, &kept.items, clauses->items.size);
    for (size_t i = 0; i < family_size(clauses); i++) {
        struct set clause = family_at(clauses, i);
        for (size_t j = 0; j < clause.size; j++)
            if (!search->is_dropped[lit_var(clause.at[j])])
                kept.items.at[kept.items.size++] = clause.at[j];
        array_push(pool, &kept.ends, kept.items.size);
    }
    return kept;
}

struct problem dominance_merge_twins(struct pool *pool, const struct problem *problem,
                                     uint32_t **next_twin)
{
    struct pool *scratch = pool_child(pool);
    struct search search = {
        .problem = problem,
        .occurrences = family_transpose(scratch, &problem->clauses, 2 * (size_t)problem->vars),
        .selectors = simplify_selectors(scratch, problem),
        .next_twin = pool_make(pool, uint32_t, problem->assumed.size),
        .is_dropped = pool_make(scratch, bool, problem->vars)};
    memset(search.next_twin, 0xFF, problem->assumed.size * sizeof(uint32_t));
    *next_twin = NULL;
    for (uint32_t member = 0; member < problem->assumed.size; member++) {
        budget_spend(pool_budget(pool), 1 + link_twins_of(&search, member));
        if (search.next_twin[member] != NO_VAR)
            *next_twin = search.next_twin;
    }
    struct problem merged = *problem;
    if (*next_twin)
        merged.clauses = without_dropped(pool, &search);
    pool_delete(scratch);
    return merged;
}
