#include "core/query/moves.h"

#include "core/sets/transpose.h"

/* Support costs the square of a clause's length, so in long clauses it is left to be learned. */
enum { LONGEST_SUPPORT = 16 };

enum mark { UNCHANGED, CHANGED, TAKEN };

struct moves {
    struct pool *pool;
    uint32_t vars;
    const uint8_t *treatments;
    struct sat *sat;
    struct family clauses, occurrences;
    uint8_t *marks;   /* for each literal */
    bool *is_touched; /* for each clause */
    numbers move, touched, rest, lesson;
};

struct moves *moves_new(struct pool *pool, const struct problem *problem, const uint8_t *treatments,
                        struct sat *sat)
{
    struct moves *m = pool_make(pool, struct moves, 1);
    *m = (struct moves){.pool = pool, .vars = problem->vars, .treatments = treatments, .sat = sat};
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

lit moves_conjoin(struct moves *m, struct set literals)
{
    if (literals.size == 1)
        return literals.at[0];
    lit all = lit_make(sat_add_vars(m->sat, 1), false);
    for (size_t i = 0; i < literals.size; i++)
        sat_add_lits(m->sat, lit_not(all), literals.at[i]);
    budget_spend(pool_budget(m->pool), 4 * literals.size);
    return all;
}

static void take(struct moves *m, lit literal)
{
    m->marks[literal] = TAKEN;
    array_push(m->pool, &m->move, literal);
}

/* Lists the clauses that lose a literal by the move, and takes in the other changes that they
 * have. Afterwards none of them is affected by any change outside the move. */
static void grow_move(struct moves *m, lit first)
{
    m->move.size = m->touched.size = 0;
    take(m, first);
    for (size_t next = 0; next < m->move.size; next++) {
        struct set losers = family_at(&m->occurrences, lit_not(m->move.at[next]));
        for (size_t i = 0; i < losers.size; i++) {
            if (m->is_touched[losers.at[i]])
                continue;
            m->is_touched[losers.at[i]] = true;
            array_push(m->pool, &m->touched, losers.at[i]);
            struct set clause = family_at(&m->clauses, losers.at[i]);
            for (size_t j = 0; j < 2 * clause.size; j++)
                if (m->marks[clause.at[j / 2] ^ (j % 2)] == CHANGED)
                    take(m, clause.at[j / 2] ^ (j % 2));
            budget_spend(pool_budget(m->pool), clause.size);
        }
    }
}

/* Sets `rest` to what must hold for the move to break the clause. False if it never does. */
static bool list_rest(struct moves *m, struct set clause)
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

/* Adds the move's clause, and leaves its literals marked with `mark`. */
static void forbid_move(struct moves *m, enum mark mark)
{
    m->rest.size = m->lesson.size = 0;
    array_each (literal, &m->move)
        if (m->treatments[lit_var(*literal)] == MINIMIZED)
            array_push(m->pool, &m->rest, *literal);
    array_push(m->pool, &m->lesson, moves_conjoin(m, set_of(&m->rest)));
    array_each (index, &m->touched) {
        m->is_touched[*index] = false;
        if (list_rest(m, family_at(&m->clauses, *index)))
            array_push(m->pool, &m->lesson, moves_conjoin(m, set_of(&m->rest)));
    }
    sat_add(m->sat, set_of(&m->lesson));
    array_each (literal, &m->move)
        m->marks[*literal] = mark;
}

static bool is_cheap_to_support(const struct moves *m, lit literal)
{
    struct set clauses = family_at(&m->occurrences, literal);
    for (size_t i = 0; i < clauses.size; i++)
        if (family_at(&m->clauses, clauses.at[i]).size > LONGEST_SUPPORT)
            return false;
    return true;
}

void moves_demand_support(struct moves *m)
{
    for (uint32_t var = 0; var < m->vars; var++) {
        lit literal = lit_make(var, false);
        if (m->treatments[var] != MINIMIZED || sat_is_fixed(m->sat, literal) ||
            sat_is_fixed(m->sat, lit_not(literal)) || !is_cheap_to_support(m, literal))
            continue;
        grow_move(m, lit_not(literal));
        forbid_move(m, UNCHANGED);
    }
}

/* Moves may overlap, since each takes in only what it needs. A move starts at each minimised
 * variable that no earlier one has, until they have cost a few times as much as all clauses. */
void moves_forbid(struct moves *m, struct set changes)
{
    bool *is_covered = pool_make(m->pool, bool, m->vars);
    for (size_t i = 0; i < changes.size; i++)
        m->marks[changes.at[i]] = CHANGED;
    for (size_t i = 0, touched = 0; i < changes.size && touched <= 4 * family_size(&m->clauses);
         i++) {
        uint32_t var = lit_var(changes.at[i]);
        if (m->treatments[var] != MINIMIZED || is_covered[var])
            continue;
        grow_move(m, changes.at[i]);
        touched += m->touched.size;
        array_each (literal, &m->move)
            is_covered[lit_var(*literal)] = true;
        forbid_move(m, CHANGED);
    }
    for (size_t i = 0; i < changes.size; i++)
        m->marks[changes.at[i]] = UNCHANGED;
    pool_free(m->pool, is_covered);
}
