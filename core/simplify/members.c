/* Which variable stands for each member. The draft has room for one new variable a member. */
#include "core/simplify/draft.h"

static uint32_t *count_occurrences(struct draft *draft)
{
    uint32_t *counts = pool_make(draft->pool, uint32_t, 2 * (size_t)draft->vars);
    array_each (literal, &draft->clauses.items)
        counts[*literal]++;
    return counts;
}

static void put_selector_before(struct draft *draft, lit *assumed)
{
    lit selector = lit_make(draft->vars++, false), link[] = {lit_not(selector), *assumed};
    family_add(draft->pool, &draft->clauses, (struct set){link, 2});
    draft->roles[lit_var(selector)] = ROLE_MEMBER;
    *assumed = selector;
}

/* A member that only implies one literal, as a soft unit clause does, can be that literal. */
static void skip_idle_selectors(struct draft *draft)
{
    uint32_t *counts = count_occurrences(draft);
    lit *map = draft_identity(draft);
    lit **slots = pool_make(draft->pool, lit *, 2 * (size_t)draft->vars);
    array_each (assumed, &draft->assumed)
        if (!counts[*assumed] && counts[lit_not(*assumed)] == 1)
            slots[lit_not(*assumed)] = assumed;
    for (size_t i = 0; i < family_size(&draft->clauses); i++) {
        struct set clause = family_at(&draft->clauses, i);
        for (size_t side = 0; clause.size == 2 && side < 2; side++) {
            lit off = clause.at[side], implied = clause.at[!side];
            if (!slots[off] || draft->roles[lit_var(off)] != ROLE_MEMBER ||
                draft->roles[lit_var(implied)] & ROLE_MEMBER)
                continue;
            *slots[off] = implied;
            draft->roles[lit_var(implied)] |= ROLE_MEMBER;
            draft->roles[lit_var(off)] = 0;
            map[lit_var(off)] = ALWAYS_TRUE ^ lit_is_negated(off);
            break;
        }
    }
    pool_free(draft->pool, slots);
    pool_free(draft->pool, counts);
    draft_rewrite(draft, map);
}

void draft_separate_members(struct draft *draft)
{
    array_each (assumed, &draft->assumed) {
        if (draft->roles[lit_var(*assumed)] & ROLE_MEMBER)
            put_selector_before(draft, assumed);
        draft->roles[lit_var(*assumed)] |= ROLE_MEMBER;
    }
    skip_idle_selectors(draft);
}

void draft_select_all(struct draft *draft)
{
    uint32_t *counts = count_occurrences(draft);
    array_each (assumed, &draft->assumed) {
        draft->roles[lit_var(*assumed)] = counts[*assumed] ? 0 : ROLE_MEMBER;
        if (counts[*assumed])
            put_selector_before(draft, assumed);
    }
    pool_free(draft->pool, counts);
}
