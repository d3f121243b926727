#include "core/reasoning/loop_formulas.h"

#include "core/sets/transpose.h"

/* Support costs the square of a clause's length, so in long clauses it is left to be learned. */
enum { LONGEST_SUPPORT = 16 };

enum { MOST_PASSES = 8 }; /* over all clauses, for one pair of models */

enum mark { UNCHANGED, CHANGED, TAKEN };

struct loop_formulas {
    struct pool *pool;
    uint32_t vars;
    const uint8_t *treatments;
    struct sat *sat;
    const struct sat *smaller; /* holds the model that the changes lead to, or NULL */
    size_t work;
    struct family clauses, occurrences;
    uint8_t *marks;   /* for each literal */
    bool *is_touched; /* for each clause */
    numbers flip, touched, rest, learnt;
};

struct loop_formulas *loop_formulas_new(struct pool *pool, const struct problem *problem,
                                        const uint8_t *treatments, struct sat *sat)
{
    struct loop_formulas *m = pool_make(pool, struct loop_formulas, 1);
    *m = (struct loop_formulas){
        .pool = pool, .vars = problem->vars, .treatments = treatments, .sat = sat};
    const struct family *clauses = &problem->clauses;
    array_append(pool, &m->clauses.items, clauses->items.at, clauses->items.size);
    array_append(pool, &m->clauses.ends, clauses->ends.at, clauses->ends.size);
    for (size_t i = 0; i < problem->facts.size; i++)
        family_add(pool, &m->clauses, (struct set){problem->facts.at + i, 1});
    m->occurrences = family_transpose(pool, &m->clauses, 2 * (size_t)m->vars);
    m->marks = pool_make(pool, uint8_t, 2 * (size_t)m->vars);
    m->is_touched = pool_make(pool, bool, family_size(&m->clauses));
    return m;
}

lit loop_formulas_conjoin(struct loop_formulas *m, struct set literals)
{
    if (literals.size == 1)
        return literals.at[0];
    lit all = lit_make(sat_add_vars(m->sat, 1), false);
    for (size_t i = 0; i < literals.size; i++)
        sat_add_lits(m->sat, lit_not(all), literals.at[i]);
    budget_spend(pool_budget(m->pool), 4 * literals.size);
    return all;
}

static void take(struct loop_formulas *m, lit literal)
{
    m->marks[literal] = TAKEN;
    array_push(m->pool, &m->flip, literal);
}

/* The clause holds in the smaller model. Unless that is by a literal that never changed, the flip
 * takes in a change that makes it hold. */
static void mend(struct loop_formulas *m, struct set clause)
{
    lit remedy = NO_LIT;
    for (size_t i = 0; i < clause.size; i++) {
        if (m->marks[clause.at[i]] == CHANGED)
            remedy = clause.at[i];
        else if (sat_holds(m->smaller, clause.at[i]))
            return;
    }
    take(m, remedy);
}

/* Lists the clauses that lose a literal by the flip, which grows until it breaks none of them. */
static void grow_flip(struct loop_formulas *m, lit first)
{
    m->flip.size = m->touched.size = 0;
    take(m, first);
    for (size_t next = 0; next < m->flip.size; next++) {
        struct set losers = family_at(&m->occurrences, lit_not(m->flip.at[next]));
        for (size_t i = 0; i < losers.size; i++) {
            if (m->is_touched[losers.at[i]])
                continue;
            m->is_touched[losers.at[i]] = true;
            array_push(m->pool, &m->touched, losers.at[i]);
            if (m->smaller)
                mend(m, family_at(&m->clauses, losers.at[i]));
        }
    }
    m->work += m->touched.size;
    budget_spend(pool_budget(m->pool), 1 + 4 * m->touched.size);
}

static void put_back(struct loop_formulas *m, enum mark mark)
{
    array_each (index, &m->touched)
        m->is_touched[*index] = false;
    array_each (literal, &m->flip)
        m->marks[*literal] = mark;
}

/* Sets `rest` to what must hold for the flip to break the clause. False if it never does. */
static bool list_rest(struct loop_formulas *m, struct set clause)
{
    m->rest.size = 0;
    for (size_t i = 0; i < clause.size; i++) {
        if (m->marks[clause.at[i]] == TAKEN)
            return false;
        if (m->marks[lit_not(clause.at[i])] != TAKEN)
            array_push(m->pool, &m->rest, lit_not(clause.at[i]));
    }
    return true;
}

static void forbid_flip(struct loop_formulas *m)
{
    m->rest.size = m->learnt.size = 0;
    array_each (literal, &m->flip)
        if (m->treatments[lit_var(*literal)] == MINIMIZED)
            array_push(m->pool, &m->rest, *literal);
    array_push(m->pool, &m->learnt, loop_formulas_conjoin(m, set_of(&m->rest)));
    array_each (index, &m->touched)
        if (list_rest(m, family_at(&m->clauses, *index)))
            array_push(m->pool, &m->learnt, loop_formulas_conjoin(m, set_of(&m->rest)));
    sat_add(m->sat, set_of(&m->learnt));
}

static bool is_cheap_to_support(const struct loop_formulas *m, lit literal)
{
    struct set clauses = family_at(&m->occurrences, literal);
    for (size_t i = 0; i < clauses.size; i++)
        if (family_at(&m->clauses, clauses.at[i]).size > LONGEST_SUPPORT)
            return false;
    return true;
}

void loop_formulas_demand_support(struct loop_formulas *m)
{
    for (uint32_t var = 0; var < m->vars; var++) {
        lit literal = lit_make(var, false);
        if (m->treatments[var] != MINIMIZED || sat_is_fixed(m->sat, literal) ||
            sat_is_fixed(m->sat, lit_not(literal)) || !is_cheap_to_support(m, literal))
            continue;
        grow_flip(m, lit_not(literal));
        forbid_flip(m);
        put_back(m, UNCHANGED);
    }
}

static lit last_minimized(const struct loop_formulas *m)
{
    size_t place = m->flip.size - 1;
    while (m->treatments[lit_var(m->flip.at[place])] != MINIMIZED)
        place--;
    return m->flip.at[place];
}

/* A flip that holds a smaller one teaches less. What it took in last depends on the least. */
static void narrow_flip(struct loop_formulas *m)
{
    for (size_t before = SIZE_MAX; m->flip.size < before && m->flip.size > 1;) {
        lit deepest = last_minimized(m);
        before = m->flip.size;
        put_back(m, CHANGED);
        grow_flip(m, deepest);
    }
}

/* A flip starts at each minimised variable that no earlier one reached. They may overlap, so their
 * number is bounded by their work. */
void loop_formulas_forbid(struct loop_formulas *m, const struct sat *smaller, struct set changes)
{
    bool *is_reached = pool_make(m->pool, bool, m->vars);
    for (size_t i = 0; i < changes.size; i++)
        m->marks[changes.at[i]] = CHANGED;
    m->smaller = smaller;
    m->work = 0;
    for (size_t i = 0; i < changes.size && m->work <= MOST_PASSES * family_size(&m->clauses); i++) {
        uint32_t var = lit_var(changes.at[i]);
        if (m->treatments[var] != MINIMIZED || is_reached[var])
            continue;
        grow_flip(m, changes.at[i]);
        array_each (literal, &m->flip)
            is_reached[lit_var(*literal)] = true;
        narrow_flip(m);
        forbid_flip(m);
        put_back(m, CHANGED);
    }
    for (size_t i = 0; i < changes.size; i++)
        m->marks[changes.at[i]] = UNCHANGED;
    m->smaller = NULL;
    pool_free(m->pool, is_reached);
}
