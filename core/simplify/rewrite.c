/* Substitution, and the unit propagation that feeds it. */
#include "core/sets/transpose.h"
#include "core/simplify/draft.h"

struct draft draft_make(struct pool *pool, const struct family *clauses, uint32_t vars, size_t room)
{
    pool = pool_child(pool);
    struct draft draft = {.pool = pool,
                          .vars = vars,
                          .roles = pool_make(pool, uint8_t, room),
                          .marks = pool_make(pool, bool, 2 * room),
                          .tried = pool_make(pool, uint32_t, room)};
    array_append(pool, &draft.clauses.items, clauses->items.at, clauses->items.size);
    array_append(pool, &draft.clauses.ends, clauses->ends.at, clauses->ends.size);
    return draft;
}

void draft_replace(struct draft *draft, struct family clauses)
{
    family_free(draft->pool, &draft->clauses);
    draft->clauses = clauses;
}

lit *draft_identity(struct draft *draft)
{
    lit *map = pool_make(draft->pool, lit, draft->vars);
    for (uint32_t var = 0; var < draft->vars; var++)
        map[var] = lit_make(var, false);
    return map;
}

static void remember_map(struct draft *draft, const lit *map)
{
    for (uint32_t var = 0; var < draft->vars; var++) {
        if (draft->images[var] < ALWAYS_TRUE)
            draft->images[var] = lit_image(map, draft->images[var]);
        for (lit own = lit_make(var, false); lit_var(own) == var; own++) {
            lit image = lit_image(map, own), clause[] = {own, lit_not(image)};
            if (image != own && image != ALWAYS_FALSE)
                extension_push(draft->extension, (struct set){clause, 1 + (image != ALWAYS_TRUE)},
                               own);
        }
    }
    budget_spend(pool_budget(draft->pool), draft->vars / 2);
}

/* Clauses only shrink, so they are rewritten in place. */
void draft_rewrite(struct draft *draft, lit *map)
{
    if (draft->extension)
        remember_map(draft, map);
    struct family *clauses = &draft->clauses;
    lit *items = clauses->items.at;
    size_t kept = 0, from = 0, to = 0;
    for (size_t i = 0; i < family_size(clauses); i++) {
        size_t start = to;
        bool holds = false;
        for (; from < clauses->ends.at[i]; from++) {
            lit literal = lit_image(map, items[from]);
            if (literal >= ALWAYS_TRUE) {
                holds |= literal == ALWAYS_TRUE;
            } else if (!draft->marks[literal]) {
                holds |= draft->marks[lit_not(literal)];
                draft->marks[items[to++] = literal] = true;
            }
        }
        draft_mark(draft, (struct set){items + start, to - start}, false);
        if (holds)
            to = start;
        else
            clauses->ends.at[kept++] = to;
    }
    family_truncate(clauses, kept);
    pool_free(draft->pool, map);
    budget_spend(pool_budget(draft->pool), from / 2);
}

/* Fixes the one literal of `clause` that is not false, if it has none that is true. */
static bool fix_last_literal(struct draft *draft, struct set clause, lit *map, numbers *queue)
{
    for (size_t i = 0; i < clause.size; i++) {
        lit literal = clause.at[i], value = lit_image(map, literal);
        if (value == ALWAYS_FALSE)
            continue;
        if (value != ALWAYS_TRUE) {
            map[lit_var(literal)] = ALWAYS_TRUE ^ lit_is_negated(literal);
            array_push(draft->pool, queue, literal);
        }
        return true;
    }
    return false;
}

static bool fix_consequences(struct draft *draft, lit *map, numbers *queue)
{
    const struct family *clauses = &draft->clauses;
    struct family occurrences = family_transpose(draft->pool, clauses, 2 * (size_t)draft->vars);
    uint32_t *falsified = pool_make(draft->pool, uint32_t, family_size(clauses));
    bool holds = true;
    for (size_t next = 0; holds && next < queue->size; next++) {
        struct set touched = family_at(&occurrences, lit_not(queue->at[next]));
        for (size_t i = 0; holds && i < touched.size; i++) {
            struct set clause = family_at(clauses, touched.at[i]);
            if (++falsified[touched.at[i]] + 1 >= clause.size)
                holds = fix_last_literal(draft, clause, map, queue);
        }
    }
    pool_free(draft->pool, falsified);
    family_free(draft->pool, &occurrences);
    return holds;
}

bool draft_propagate(struct draft *draft)
{
    lit *map = draft_identity(draft);
    numbers queue = {0};
    bool holds = true;
    for (size_t i = 0; holds && i < family_size(&draft->clauses); i++)
        if (family_at(&draft->clauses, i).size < 2)
            holds = fix_last_literal(draft, family_at(&draft->clauses, i), map, &queue);
    if (!holds || (queue.size && !fix_consequences(draft, map, &queue))) {
        family_truncate(&draft->clauses, draft->fixed.size = 0);
        family_add(draft->pool, &draft->clauses, (struct set){0});
        return false;
    }
    array_each (literal, &queue)
        if (draft->roles[lit_var(*literal)])
            array_push(draft->pool, &draft->fixed, *literal);
    if (queue.size)
        draft_rewrite(draft, map);
    else
        pool_free(draft->pool, map);
    array_free(draft->pool, &queue);
    return true;
}
