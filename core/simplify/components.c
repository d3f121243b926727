#include "core/simplify/components.h"

#include <stdlib.h>

struct split {
    struct pool *pool;
    uint32_t *parent;  /* union-find, by variable */
    uint32_t *part;    /* by root: 1 + its part, or 0 */
    uint32_t *renamed; /* by variable: 1 + its number in its part, or 0 */
    ARRAY(struct component) parts;
    enum problem_kind kind;
};

static uint32_t root_of(struct split *split, uint32_t var)
{
    uint32_t *parent = split->parent;
    while (parent[var] != var)
        var = parent[var] = parent[parent[var]];
    return var;
}

static void join(struct split *split, struct set clause)
{
    for (size_t i = 1; i < clause.size; i++)
        split->parent[root_of(split, lit_var(clause.at[i]))] =
            root_of(split, lit_var(clause.at[0]));
}

static struct component *part_of(struct split *split, uint32_t var)
{
    uint32_t *part = &split->part[root_of(split, var)];
    if (!*part) {
        array_push(split->pool, &split->parts, (struct component){.problem.kind = split->kind});
        *part = (uint32_t)split->parts.size;
    }
    return &split->parts.at[*part - 1];
}

static lit rename_literal(struct split *split, struct problem *part, lit literal)
{
    uint32_t *renamed = &split->renamed[lit_var(literal)];
    if (!*renamed)
        *renamed = ++part->vars;
    return lit_make(*renamed - 1, lit_is_negated(literal));
}

static void share_clause(struct split *split, struct set clause, uint32_t no_var)
{
    struct problem *part = &part_of(split, clause.size ? lit_var(clause.at[0]) : no_var)->problem;
    family_add(split->pool, &part->clauses, clause);
    lit *copy = part->clauses.items.at + part->clauses.items.size - clause.size;
    for (size_t i = 0; i < clause.size; i++)
        copy[i] = rename_literal(split, part, copy[i]);
    budget_spend(pool_budget(split->pool), 1 + clause.size);
}

/* Each part gets only the scenarios that mention it: the others ask less than any of those. */
static void share_scenario(struct split *split, struct set scenario)
{
    for (size_t i = 0; i < scenario.size; i++) {
        struct problem *part = &part_of(split, lit_var(scenario.at[i]))->problem;
        array_push(split->pool, &part->scenarios.items,
                   rename_literal(split, part, scenario.at[i]));
    }
    for (size_t i = 0; i < scenario.size; i++) {
        struct family *lists = &part_of(split, lit_var(scenario.at[i]))->problem.scenarios;
        if (!lists->ends.size || array_last(&lists->ends) < lists->items.size)
            array_push(split->pool, &lists->ends, lists->items.size);
    }
    budget_spend(pool_budget(split->pool), 1 + scenario.size);
}

static void share_members(struct split *split, struct set assumed)
{
    for (uint32_t member = 0; member < assumed.size; member++)
        if (split->renamed[lit_var(assumed.at[member])]) {
            struct component *part = part_of(split, lit_var(assumed.at[member]));
            array_push(split->pool, &part->members, member);
        }
    array_each (part, &split->parts) {
        lit *own = pool_make(split->pool, lit, part->members.size);
        for (size_t i = 0; i < part->members.size; i++)
            own[i] = rename_literal(split, &part->problem, assumed.at[part->members.at[i]]);
        part->problem.assumed = (struct set){own, part->members.size};
    }
}

/* One variable more than the problem has stands for its empty clauses. */
static struct split start_split(struct pool *pool, const struct problem *problem)
{
    struct split split = {.pool = pool,
                          .parent = pool_make(pool, uint32_t, problem->vars + 1),
                          .part = pool_make(pool, uint32_t, problem->vars + 1),
                          .renamed = pool_make(pool, uint32_t, problem->vars + 1),
                          .kind = problem->kind};
    for (uint32_t var = 0; var <= problem->vars; var++)
        split.parent[var] = var;
    for (size_t i = 0; i < family_size(&problem->clauses); i++)
        join(&split, family_at(&problem->clauses, i));
    budget_spend(pool_budget(pool), problem->clauses.items.size / 2);
    return split;
}

static void end_split(struct split *split)
{
    pool_free(split->pool, split->parent);
    pool_free(split->pool, split->part);
    pool_free(split->pool, split->renamed);
}

size_t components_count(struct pool *pool, const struct problem *problem)
{
    struct split split = start_split(pool, problem);
    array_each (literal, &problem->clauses.items)
        split.renamed[lit_var(*literal)] = true;
    size_t count = 0;
    for (size_t member = 0; member < problem->assumed.size; member++) {
        uint32_t var = lit_var(problem->assumed.at[member]);
        count += split.renamed[var] && !split.part[root_of(&split, var)]++;
    }
    end_split(&split);
    return count;
}

static int compare_sizes(const void *left, const void *right)
{
    size_t a = ((const struct component *)left)->problem.clauses.items.size;
    size_t b = ((const struct component *)right)->problem.clauses.items.size;
    return (a > b) - (a < b);
}

void components_sort_by_size(struct components parts)
{
    if (parts.size)
        qsort(parts.at, parts.size, sizeof *parts.at, compare_sizes);
}

struct components components_of(struct pool *pool, const struct problem *problem)
{
    struct split split = start_split(pool, problem);
    if (problem->kind == PROBLEM_LABEL) {
        struct problem *first = &part_of(&split, lit_var(problem->goal))->problem;
        first->goal = rename_literal(&split, first, problem->goal);
        split.kind = PROBLEM_NOGOODS;
    }
    for (size_t i = 0; i < family_size(&problem->clauses); i++)
        share_clause(&split, family_at(&problem->clauses, i), problem->vars);
    for (size_t i = 0; i < family_size(&problem->scenarios); i++)
        share_scenario(&split, family_at(&problem->scenarios, i));
    share_members(&split, problem->assumed);
    end_split(&split);
    return (struct components){split.parts.at, split.parts.size};
}
