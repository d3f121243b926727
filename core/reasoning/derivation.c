#include "core/reasoning/derivation.h"

#define NO_CLAUSE UINT32_MAX

struct propagation {
    const struct excerpt *excerpt;
    bool *holds;    /* for each literal */
    uint32_t *open; /* for each clause, its literals not yet seen to be false */
    uint32_t *reasons;
    numbers trail;
    uint32_t conflict; /* the first */
};

/* All of the clause but one literal at most is false. */
static void fire(struct propagation *p, uint32_t index)
{
    struct set clause = family_at(&p->excerpt->clauses, index);
    for (size_t i = 0; i < clause.size; i++) {
        lit literal = clause.at[i];
        if (p->holds[lit_not(literal)])
            continue;
        if (!p->holds[literal]) {
            p->holds[literal] = true;
            p->reasons[lit_var(literal)] = index;
            array_push(p->excerpt->pool, &p->trail, literal);
        }
        return;
    }
    if (p->conflict == NO_CLAUSE)
        p->conflict = index;
}

static bool has_goal(const struct propagation *p)
{
    return p->excerpt->goal != NO_LIT && p->holds[p->excerpt->goal];
}

/* It goes on past a contradiction, since a derivation of the goal itself says more. Only facts
 * that clash need no statement at all, so nothing can be better. */
static bool is_done(const struct propagation *p)
{
    return has_goal(p) || p->conflict < p->excerpt->facts ||
           (p->conflict != NO_CLAUSE && p->excerpt->goal == NO_LIT);
}

static void propagate(struct propagation *p)
{
    const struct excerpt *excerpt = p->excerpt;
    for (uint32_t index = 0; index < family_size(&excerpt->clauses); index++) {
        p->open[index] = (uint32_t)family_at(&excerpt->clauses, index).size;
        if (p->open[index] <= 1 && (index < excerpt->facts || !is_done(p)))
            fire(p, index);
    }
    for (size_t next = 0; next < p->trail.size && !is_done(p); next++) {
        struct set weakened = family_at(&excerpt->occurrences, lit_not(p->trail.at[next]));
        budget_spend(pool_budget(excerpt->pool), 1 + weakened.size);
        for (size_t i = 0; i < weakened.size; i++)
            if (--p->open[weakened.at[i]] == 1)
                fire(p, weakened.at[i]);
    }
}

static void need_clause(const struct excerpt *excerpt, uint32_t index, bool *needed)
{
    struct set clause = family_at(&excerpt->clauses, index);
    for (size_t i = 0; i < clause.size; i++)
        needed[lit_var(clause.at[i])] = true;
}

struct derivation derivation_find(const struct excerpt *excerpt)
{
    struct pool *pool = excerpt->pool;
    size_t vars = excerpt->vars.size;
    struct propagation p = {.excerpt = excerpt,
                            .holds = pool_make(pool, bool, 2 * vars),
                            .open = pool_make(pool, uint32_t, family_size(&excerpt->clauses)),
                            .reasons = pool_make(pool, uint32_t, vars),
                            .conflict = NO_CLAUSE};
    propagate(&p);
    struct derivation derivation = {.reasons = p.reasons};
    bool ends_in_conflict = !has_goal(&p) && p.conflict != NO_CLAUSE;
    bool *needed = pool_make(pool, bool, vars);
    if (has_goal(&p))
        needed[lit_var(excerpt->goal)] = true;
    if (ends_in_conflict)
        need_clause(excerpt, p.conflict, needed);
    for (size_t i = p.trail.size; i--;)
        if (needed[lit_var(p.trail.at[i])])
            need_clause(excerpt, p.reasons[lit_var(p.trail.at[i])], needed);
    array_each (literal, &p.trail)
        if (needed[lit_var(*literal)])
            array_push(pool, &derivation.inferences,
                       (struct inference){*literal, p.reasons[lit_var(*literal)]});
    if (ends_in_conflict)
        array_push(pool, &derivation.inferences, (struct inference){NO_LIT, p.conflict});
    return derivation;
}
