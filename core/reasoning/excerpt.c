#include "core/reasoning/excerpt.h"

#include "core/sets/renumbering.h"
#include "core/sets/transpose.h"

struct copier {
    struct excerpt *excerpt;
    struct renumbering renumbering;
    numbers clause;
};

static void copy_clause(struct copier *copier, struct set clause, uint32_t group)
{
    struct excerpt *excerpt = copier->excerpt;
    copier->clause.size = 0;
    for (size_t i = 0; i < clause.size; i++)
        array_push(excerpt->pool, &copier->clause, renumber(&copier->renumbering, clause.at[i]));
    budget_spend(pool_budget(excerpt->pool), 2 + clause.size);
    if (!clause_tidy(&copier->clause))
        return;
    family_add(excerpt->pool, &excerpt->clauses, set_of(&copier->clause));
    array_push(excerpt->pool, &excerpt->groups, group);
}

struct excerpt excerpt_make(const struct theory *theory, struct set slots, lit goal)
{
    const struct encoding *encoding = theory->encoding;
    struct pool *pool = pool_child(theory->query->pool);
    struct excerpt excerpt = {.pool = pool, .facts = theory->facts.size};
    struct copier copier = {&excerpt, renumbering_make(pool, theory_vars(theory)), {0}};
    excerpt.goal = goal == NO_LIT ? NO_LIT : renumber(&copier.renumbering, goal);
    array_append(pool, &excerpt.slots, slots.at, slots.size);
    for (size_t i = 0; i < theory->facts.size; i++)
        copy_clause(&copier, (struct set){theory->facts.at + i, 1}, NO_GROUP);
    for (size_t i = encoding->origins.size; i < family_size(&encoding->clauses); i++)
        copy_clause(&copier, family_at(&encoding->clauses, i), NO_GROUP);
    for (size_t i = 0, group = 0; i < encoding->origins.size; i++) {
        while (group < slots.size && slots.at[group] < encoding->origins.at[i])
            group++;
        if (group < slots.size && slots.at[group] == encoding->origins.at[i])
            copy_clause(&copier, family_at(&encoding->clauses, i), (uint32_t)group);
    }
    pool_free(pool, copier.renumbering.successors);
    excerpt.vars = copier.renumbering.old;
    excerpt.occurrences = family_transpose(pool, &excerpt.clauses, 2 * excerpt.vars.size);
    return excerpt;
}

numbers excerpt_slots(const struct excerpt *excerpt, const bool *flags, struct pool *pool)
{
    numbers slots = {0};
    for (size_t group = 0; group < excerpt->slots.size; group++)
        if (flags[group])
            array_push(pool, &slots, excerpt->slots.at[group]);
    return slots;
}
