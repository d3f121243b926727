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
    struct loop_formulas *loops = pool_make(pool, struct loop_formulas, 1);
    *loops = (struct loop_formulas){
        .pool = pool, .vars = problem->vars, .treatments = treatments, .sat = sat};
    const struct family *clauses = &problem->clauses;
    array_append(pool, &loops->clauses.items, clauses->items.at, clauses->items.size);
    array_append(pool, &loops->clauses.ends, clauses->ends.at, clauses->ends.size);
    for (size_t i = 0; i < problem->facts.size; i++)
        family_add(pool, &loops->clauses, (struct set){problem->facts.at + i, 1});
    loops->occurrences = family_transpose(pool, &loops->clauses, 2 * (size_t)loops->vars);
    loops->marks = pool_make(pool, uint8_t, 2 * (size_t)loops->vars);
    loops->is_touched = pool_make(pool, bool, family_size(&loops->clauses));
    return loops;
}

lit loop_formulas_conjoin(struct loop_formulas *loops, struct set literals)
{
    if (literals.size == 1)
        return literals.at[0];
    lit all = lit_make(sat_add_vars(loops->sat, 1), false);
    for (size_t i = 0; i < literals.size; i++)
        sat_add_lits(loops->sat, lit_not(all), literals.at[i]);
    budget_spend(pool_budget(loops->pool), 4 * literals.size);
    return all;
}

static void take(struct loop_formulas *loops, lit literal)
{
    loops->marks[literal] = TAKEN;
    array_push(loops->pool, &loops->flip, literal);
}

/* The clause holds in the smaller model. Unless that is by a literal that never changed, the flip
 * takes in a change that makes it hold. */
static void mend(struct loop_formulas *loops, struct set clause)
{
    lit remedy = NO_LIT;
    for (size_t i = 0; i < clause.size; i++) {
        if (loops->marks[clause.at[i]] == CHANGED)
            remedy = clause.at[i];
        else if (sat_holds(loops->smaller, clause.at[i]))
            return;
    }
    take(loops, remedy);
}

/* Lists the clauses that lose a literal by the flip, which grows until it breaks none of them. */
static void grow_flip(struct loop_formulas *loops, lit first)
{
    loops->flip.size = loops->touched.size = 0;
    take(loops, first);
    for (size_t next = 0; next < loops->flip.size; next++) {
        struct set losers = family_at(&loops->occurrences, lit_not(loops->flip.at[next]));
        for (size_t i = 0; i < losers.size; i++) {
            if (loops->is_touched[losers.at[i]])
                continue;
            loops->is_touched[losers.at[i]] = true;
            array_push(loops->pool, &loops->touched, losers.at[i]);
            if (loops->smaller)
                mend(loops, family_at(&loops->clauses, losers.at[i]));
        }
    }
    loops->work += loops->touched.size;
    budget_spend(pool_budget(loops->pool), 1 + 4 * loops->touched.size);
}

static void put_back(struct loop_formulas *loops, enum mark mark)
{
    array_each (index, &loops->touched)
        loops->is_touched[*index] = false;
    array_each (literal, &loops->flip)
        loops->marks[*literal] = mark;
}

/* Sets `rest` to what must hold for the flip to break the clause. False if it never does. */
static bool list_rest(struct loop_formulas *loops, struct set clause)
{
    loops->rest.size = 0;
    for (size_t i = 0; i < clause.size; i++) {
        if (loops->marks[clause.at[i]] == TAKEN)
            return false;
        if (loops->marks[lit_not(clause.at[i])] != TAKEN)
            array_push(loops->pool, &loops->rest, lit_not(clause.at[i]));
    }
    return true;
}

static void forbid_flip(struct loop_formulas *loops)
{
    loops->rest.size = loops->learnt.size = 0;
    array_each (literal, &loops->flip)
        if (loops->treatments[lit_var(*literal)] == MINIMIZED)
            array_push(loops->pool, &loops->rest, *literal);
    array_push(loops->pool, &loops->learnt, loop_formulas_conjoin(loops, set_of(&loops->rest)));
    array_each (index, &loops->touched)
        if (list_rest(loops, family_at(&loops->clauses, *index)))
            array_push(loops->pool, &loops->learnt,
                       loop_formulas_conjoin(loops, set_of(&loops->rest)));
    sat_add(loops->sat, set_of(&loops->learnt));
}

static bool is_cheap_to_support(const struct loop_formulas *loops, lit literal)
{
    struct set clauses = family_at(&loops->occurrences, literal);
    for (size_t i = 0; i < clauses.size; i++)
        if (family_at(&loops->clauses, clauses.at[i]).size > LONGEST_SUPPORT)
            return false;
    return true;
}

void loop_formulas_demand_support(struct loop_formulas *loops)
{
    for (uint32_t var = 0; var < loops->vars; var++) {
        lit literal = lit_make(var, false);
        if (loops->treatments[var] != MINIMIZED || sat_is_fixed(loops->sat, literal) ||
            sat_is_fixed(loops->sat, lit_not(literal)) || !is_cheap_to_support(loops, literal))
            continue;
        grow_flip(loops, lit_not(literal));
        forbid_flip(loops);
        put_back(loops, UNCHANGED);
    }
}

static lit last_minimized(const struct loop_formulas *loops)
{
    size_t place = loops->flip.size - 1;
    while (loops->treatments[lit_var(loops->flip.at[place])] != MINIMIZED)
        place--;
    return loops->flip.at[place];
}

/* A flip that holds a smaller one teaches less. What it took in last depends on the least. */
static void narrow_flip(struct loop_formulas *loops)
{
    for (size_t before = SIZE_MAX; loops->flip.size < before && loops->flip.size > 1;) {
        lit deepest = last_minimized(loops);
        before = loops->flip.size;
        put_back(loops, CHANGED);
        grow_flip(loops, deepest);
    }
}

/* A flip starts at each minimised variable that no earlier one reached. They may overlap, so their
 * number is bounded by their work. */
void loop_formulas_forbid(struct loop_formulas *loops, const struct sat *smaller,
                          struct set changes)
{
    bool *is_reached = pool_make(loops->pool, bool, loops->vars);
    for (size_t i = 0; i < changes.size; i++)
        loops->marks[changes.at[i]] = CHANGED;
    loops->smaller = smaller;
    loops->work = 0;
    for (size_t i = 0;
         i < changes.size && loops->work <= MOST_PASSES * family_size(&loops->clauses); i++) {
        uint32_t var = lit_var(changes.at[i]);
        if (loops->treatments[var] != MINIMIZED || is_reached[var])
            continue;
        grow_flip(loops, changes.at[i]);
        array_each (literal, &loops->flip)
            is_reached[lit_var(*literal)] = true;
        narrow_flip(loops);
        forbid_flip(loops);
        put_back(loops, CHANGED);
    }
    for (size_t i = 0; i < changes.size; i++)
        loops->marks[changes.at[i]] = UNCHANGED;
    loops->smaller = NULL;
    pool_free(loops->pool, is_reached);
}
