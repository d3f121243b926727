/* Equivalent literals: the strongly connected components of the binary implications, by Tarjan's
 * method on a stack of our own. */
#include "core/sets/transpose.h"
#include "core/simplify/draft.h"

#define FINISHED UINT32_MAX

struct visit {
    lit literal;
    uint32_t number, next_edge;
};

struct walk {
    struct draft *draft;
    struct pool *pool;
    struct family binaries, occurrences;
    uint32_t *lowest; /* by literal: 0 before its visit, FINISHED once its component is known */
    uint32_t visited;
    ARRAY(struct visit) path;
    numbers open;
    lit *map;
};

static void enter(struct walk *walk, lit literal)
{
    walk->lowest[literal] = ++walk->visited;
    array_push(walk->pool, &walk->path, (struct visit){literal, walk->visited, 0});
    array_push(walk->pool, &walk->open, literal);
}

/* The choice depends on variables alone, so a component and its mirror image agree. */
static bool stands_better(const struct draft *draft, lit a, lit b)
{
    bool a_stays = draft->roles[lit_var(a)], b_stays = draft->roles[lit_var(b)];
    return a_stays != b_stays ? a_stays : a < b;
}

/* A literal in one component with its negation ends as two opposite units, so needs no case. */
static void close_component(struct walk *walk, lit root)
{
    size_t start = walk->open.size;
    lit best = root;
    while (walk->open.at[--start] != root)
        if (stands_better(walk->draft, walk->open.at[start], best))
            best = walk->open.at[start];
    while (walk->open.size > start) {
        lit literal = array_pop(&walk->open);
        walk->lowest[literal] = FINISHED;
        if (!walk->draft->roles[lit_var(literal)] && lit_var(literal) != lit_var(best))
            walk->map[lit_var(literal)] = best ^ lit_is_negated(literal);
    }
}

static void step(struct walk *walk)
{
    struct visit *visit = &array_last(&walk->path);
    lit literal = visit->literal;
    struct set edges = family_at(&walk->occurrences, lit_not(literal));
    for (; visit->next_edge < edges.size; visit->next_edge++) {
        struct set binary = family_at(&walk->binaries, edges.at[visit->next_edge]);
        lit implied = binary.at[0] ^ binary.at[1] ^ lit_not(literal);
        if (!walk->lowest[implied]) {
            enter(walk, implied);
            return;
        }
        if (walk->lowest[implied] < walk->lowest[literal])
            walk->lowest[literal] = walk->lowest[implied];
    }
    if (walk->lowest[literal] == visit->number)
        close_component(walk, literal);
    walk->path.size--;
}

void draft_merge_equivalents(struct draft *draft)
{
    struct walk walk = {.draft = draft, .pool = pool_child(draft->pool)};
    for (size_t i = 0; i < family_size(&draft->clauses); i++)
        if (family_at(&draft->clauses, i).size == 2)
            family_add(walk.pool, &walk.binaries, family_at(&draft->clauses, i));
    if (family_size(&walk.binaries) > 1) {
        walk.occurrences = family_transpose(walk.pool, &walk.binaries, 2 * (size_t)draft->vars);
        walk.lowest = pool_make(walk.pool, uint32_t, 2 * (size_t)draft->vars);
        walk.map = draft_identity(draft);
        array_each (literal, &walk.binaries.items) {
            if (!walk.lowest[*literal])
                enter(&walk, *literal);
            for (; walk.path.size; budget_spend(pool_budget(walk.pool), 2))
                step(&walk);
        }
        draft_rewrite(draft, walk.map);
    }
    pool_delete(walk.pool);
}
