#include "core/reasoning/propagation.h"

typedef uint64_t environment; /* a bit for each member */
typedef ARRAY(environment) environments;

enum { MOST_MEMBERS = 64, MOST_LITERALS = 1 << 14, MOST_STEPS = 1 << 17, STEPS_PER_TICK = 8 };

struct node {
    uint32_t start, size; /* of its label, in `labels` */
    uint32_t changed_at;  /* on the clock of `applied_at` */
};

struct propagation {
    struct pool *pool;
    const struct problem *problem;
    struct node *nodes;   /* for each variable, and then the contradiction */
    uint32_t *applied_at; /* for each clause */
    uint32_t clock;
    environments labels, product, next;
    size_t steps;
};

static bool holds_one_of(struct propagation *p, environment set, const environment *sets,
                         size_t count)
{
    p->steps += count;
    for (size_t i = 0; i < count; i++)
        if (!(sets[i] & ~set))
            return true;
    return false;
}

static bool is_nogood(struct propagation *p, environment set)
{
    const struct node *contradiction = &p->nodes[p->problem->vars];
    return holds_one_of(p, set, p->labels.at + contradiction->start, contradiction->size);
}

/* Keeps `sets` minimal, and says whether `set` was added. */
static bool add_minimal(struct propagation *p, environments *sets, environment set)
{
    if (holds_one_of(p, set, sets->at, sets->size))
        return false;
    size_t kept = 0;
    array_each (other, sets)
        if (set & ~*other)
            sets->at[kept++] = *other;
    sets->size = kept;
    array_push(p->pool, sets, set);
    return true;
}

static void multiply(struct propagation *p, const struct node *node)
{
    p->next.size = 0;
    for (size_t i = 0; i < p->product.size && p->steps < MOST_STEPS; i++)
        for (size_t j = 0; j < node->size; j++) {
            environment set = p->product.at[i] | p->labels.at[node->start + j];
            if (!is_nogood(p, set))
                add_minimal(p, &p->next, set);
        }
    environments done = p->product;
    p->product = p->next;
    p->next = done;
}

/* A label that grows is written anew after the others. */
static bool extend(struct propagation *p, struct node *node)
{
    p->next.size = 0;
    array_append(p->pool, &p->next, p->labels.at + node->start, node->size);
    bool has_grown = false;
    array_each (set, &p->product)
        has_grown |= add_minimal(p, &p->next, *set);
    if (has_grown) {
        *node = (struct node){(uint32_t)p->labels.size, (uint32_t)p->next.size, ++p->clock};
        array_append(p->pool, &p->labels, p->next.at, p->next.size);
    }
    return has_grown;
}

/* Says whether the label of the clause's head grew. */
static bool apply(struct propagation *p, struct set clause, uint32_t *applied_at)
{
    uint32_t head = p->problem->vars;
    bool is_stale = !*applied_at;
    p->steps += 1 + clause.size;
    for (size_t i = 0; i < clause.size; i++) {
        const struct node *node = &p->nodes[lit_var(clause.at[i])];
        if (!lit_is_negated(clause.at[i]))
            head = lit_var(clause.at[i]);
        else if (!node->size)
            return false;
        else
            is_stale |= node->changed_at > *applied_at;
    }
    if (!is_stale)
        return false;
    *applied_at = ++p->clock;
    p->product.size = 0;
    array_push(p->pool, &p->product, 0);
    for (size_t i = 0; i < clause.size; i++)
        if (lit_is_negated(clause.at[i]))
            multiply(p, &p->nodes[lit_var(clause.at[i])]);
    return extend(p, &p->nodes[head]);
}

static bool propagate(struct propagation *p)
{
    const struct problem *problem = p->problem;
    size_t clauses = family_size(&problem->clauses);
    for (size_t member = 0; member < problem->assumed.size; member++) {
        p->nodes[lit_var(problem->assumed.at[member])] =
            (struct node){(uint32_t)p->labels.size, 1, 0};
        array_push(p->pool, &p->labels, (environment)1 << member);
    }
    bool has_grown = true;
    while (has_grown && p->steps < MOST_STEPS) {
        has_grown = false;
        for (size_t i = 0; i < problem->facts.size; i++)
            has_grown |=
                apply(p, (struct set){problem->facts.at + i, 1}, &p->applied_at[clauses + i]);
        for (size_t i = 0; i < clauses && p->steps < MOST_STEPS; i++)
            has_grown |= apply(p, family_at(&problem->clauses, i), &p->applied_at[i]);
    }
    budget_spend(pool_budget(p->pool), p->steps / STEPS_PER_TICK);
    return p->steps < MOST_STEPS;
}

static void give(struct propagation *p, struct sink *sink)
{
    bool is_label = p->problem->kind == PROBLEM_LABEL;
    const struct node *node = &p->nodes[is_label ? lit_var(p->problem->goal) : p->problem->vars];
    for (int size = 0, left = (int)node->size; left; size++)
        for (size_t i = 0; i < node->size; i++) {
            environment set = p->labels.at[node->start + i];
            if (__builtin_popcountll(set) != size || (left--, is_label && is_nogood(p, set)))
                continue;
            uint32_t members[MOST_MEMBERS];
            for (int j = 0; j < size; j++, set &= set - 1)
                members[j] = (uint32_t)__builtin_ctzll(set);
            sink->take(sink, (struct set){members, (size_t)size});
        }
}

bool propagation_solve(struct pool *pool, const struct problem *problem, struct sink *sink)
{
    if (problem->kind == PROBLEM_DIAGNOSES || family_size(&problem->scenarios) ||
        problem->assumed.size > MOST_MEMBERS ||
        problem->clauses.items.size + problem->facts.size > MOST_LITERALS ||
        (problem->kind == PROBLEM_LABEL && lit_is_negated(problem->goal)) ||
        !problem_is_horn(problem))
        return false;
    struct propagation p = {
        pool, problem, pool_make(pool, struct node, problem->vars + 1),
        .applied_at =
            pool_make(pool, uint32_t, family_size(&problem->clauses) + problem->facts.size)};
    array_reserve(pool, &p.labels, 2 * problem->vars + 1);
    if (!propagate(&p))
        return false;
    give(&p, sink);
    return true;
}
