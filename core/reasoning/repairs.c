#include "core/reasoning/repairs.h"

#include "core/reasoning/prover.h"
#include "core/sets/transpose.h"

struct repairs {
    struct pool *pool;
    const struct problem *problem;
    struct family occurrences;
    struct sat *checker;
    bool *holds, *is_protected, *is_set; /* for each literal; the last if the change sets it */
    bool *is_assumed;                    /* for each variable: a member is one of its literals */
    numbers assumed, change, lesson, rest;
};

struct repairs *repairs_new(struct pool *pool, const struct problem *problem,
                            struct engine_report *report)
{
    size_t literals = 2 * (size_t)problem->vars;
    struct repairs *repairs = pool_make(pool, struct repairs, 1);
    *repairs = (struct repairs){.pool = pool,
                                .problem = problem,
                                .occurrences = family_transpose(pool, &problem->clauses, literals),
                                .checker = prover_load(pool, problem, report),
                                .holds = pool_make(pool, bool, literals),
                                .is_protected = pool_make(pool, bool, literals),
                                .is_set = pool_make(pool, bool, literals),
                                .is_assumed = pool_make(pool, bool, problem->vars)};
    for (size_t i = 0; i < problem->assumed.size; i++)
        repairs->is_assumed[lit_var(problem->assumed.at[i])] = true;
    return repairs;
}

void repairs_start(struct repairs *repairs, const struct sat *sat)
{
    budget_spend(pool_budget(repairs->pool), repairs->problem->vars);
    for (lit literal = 0; literal < 2 * repairs->problem->vars; literal++) {
        repairs->holds[literal] = sat_holds(sat, literal);
        repairs->is_protected[literal] = false;
    }
    repairs->assumed.size = 0;
}

bool repairs_holds(const struct repairs *repairs, lit literal)
{
    return repairs->holds[literal];
}

void repairs_protect(struct repairs *repairs, lit literal)
{
    repairs->is_protected[literal] = true;
    if (repairs->holds[literal])
        array_push(repairs->pool, &repairs->assumed, literal);
}

/* Has the checker look for a model that is as like the given one as comes easily. */
static bool solve_nearby(struct repairs *repairs)
{
    struct set assumed = set_of(&repairs->assumed);
    if (!sat_propagate(repairs->checker, assumed))
        return false;
    budget_spend(pool_budget(repairs->pool), repairs->problem->vars);
    for (uint32_t var = 0; var < repairs->problem->vars; var++)
        sat_hint(repairs->checker, lit_make(var, repairs->holds[lit_make(var, true)]));
    return sat_solve(repairs->checker, assumed);
}

static void set(struct repairs *repairs, lit literal)
{
    repairs->is_set[literal] = true;
    array_push(repairs->pool, &repairs->change, literal);
}

/* Whether the change may break the clause. If so, `rest` has its literals that it leaves alone. */
static bool is_at_risk(struct repairs *repairs, uint32_t index)
{
    struct set clause = family_at(&repairs->problem->clauses, index);
    budget_spend(pool_budget(repairs->pool), 1 + clause.size);
    repairs->rest.size = 0;
    for (size_t i = 0; i < clause.size; i++) {
        if (repairs->is_set[clause.at[i]])
            return false;
        if (!repairs->is_set[lit_not(clause.at[i])])
            array_push(repairs->pool, &repairs->rest, clause.at[i]);
    }
    return true;
}

/* A literal that can be true only when all of `rest` is false. */
static lit deny_rest(struct repairs *repairs, struct family *lessons, uint32_t *vars)
{
    if (repairs->rest.size == 1)
        return lit_not(repairs->rest.at[0]);
    lit denial = lit_make((*vars)++, false);
    array_each (literal, &repairs->rest)
        family_add(repairs->pool, lessons,
                   (struct set){(lit[]){lit_not(denial), lit_not(*literal)}, 2});
    return denial;
}

static void add_lesson(struct repairs *repairs, lit wanted, struct family *lessons, uint32_t *vars)
{
    repairs->lesson.size = 0;
    array_push(repairs->pool, &repairs->lesson, wanted);
    array_each (literal, &repairs->change) {
        if (repairs->is_protected[lit_not(*literal)])
            array_push(repairs->pool, &repairs->lesson, lit_not(*literal));
        struct set clauses = family_at(&repairs->occurrences, lit_not(*literal));
        for (size_t i = 0; i < clauses.size; i++)
            if (is_at_risk(repairs, clauses.at[i]))
                array_push(repairs->pool, &repairs->lesson, deny_rest(repairs, lessons, vars));
    }
    family_add(repairs->pool, lessons, set_of(&repairs->lesson));
}

/* Has the change also set what keeps the clauses at risk true, as far as that is no assumption. Its
 * lesson then rests on the assumptions, and not on values that the next model can simply swap. */
static bool spread(struct repairs *repairs)
{
    size_t before = repairs->change.size;
    for (size_t next = 0; next < repairs->change.size; next++) {
        struct set clauses = family_at(&repairs->occurrences, lit_not(repairs->change.at[next]));
        for (size_t i = 0; i < clauses.size; i++) {
            if (!is_at_risk(repairs, clauses.at[i]))
                continue;
            array_each (literal, &repairs->rest)
                if (!repairs->is_assumed[lit_var(*literal)] &&
                    sat_holds(repairs->checker, *literal)) {
                    set(repairs, *literal);
                    break;
                }
        }
    }
    return repairs->change.size > before;
}

bool repairs_find(struct repairs *repairs, lit wanted, struct family *lessons, uint32_t *vars)
{
    assert(!repairs->holds[wanted]);
    array_push(repairs->pool, &repairs->assumed, wanted);
    bool is_found = solve_nearby(repairs);
    repairs->assumed.size--;
    if (!is_found)
        return false;
    for (lit literal = 0; literal < 2 * repairs->problem->vars; literal++)
        if (!repairs->holds[literal] && sat_holds(repairs->checker, literal))
            set(repairs, literal);
    add_lesson(repairs, wanted, lessons, vars);
    if (spread(repairs))
        add_lesson(repairs, wanted, lessons, vars);
    while (repairs->change.size)
        repairs->is_set[array_pop(&repairs->change)] = false;
    return true;
}
