#include "core/diagram/cases.h"

#include "core/diagram/diagram.h"
#include "core/diagram/horn.h"
#include "core/sat/sat.h"

static size_t count_positive(struct set clause)
{
    size_t count = 0;
    for (size_t i = 0; i < clause.size; i++)
        count += !lit_is_negated(clause.at[i]);
    return count;
}

/* Drops true clauses and false literals, and makes facts of all that propagation derives. */
static void settle_facts(struct pool *pool, struct problem *problem)
{
    struct sat *sat = sat_new(pool, problem->vars);
    struct family clauses = {0};
    numbers facts = {0}, open = {0};
    sat_add_all(sat, &problem->clauses);
    bool is_consistent = sat_propagate(sat, problem->facts);
    if (!is_consistent)
        family_add(pool, &clauses, (struct set){0});
    for (lit literal = 0; is_consistent && literal < 2 * problem->vars; literal++)
        if (sat_holds(sat, literal))
            array_push(pool, &facts, literal);
    for (size_t c = 0; is_consistent && c < family_size(&problem->clauses); c++) {
        struct set clause = family_at(&problem->clauses, c);
        budget_spend(pool_budget(pool), 1 + clause.size);
        bool holds = false;
        open.size = 0;
        for (size_t i = 0; i < clause.size; i++) {
            holds |= sat_holds(sat, clause.at[i]);
            if (!sat_holds(sat, lit_not(clause.at[i])))
                array_push(pool, &open, clause.at[i]);
        }
        numbers_make_set(&open);
        if (!holds)
            family_add(pool, &clauses, set_of(&open));
    }
    sat_delete(sat);
    problem->clauses = clauses;
    problem->facts = set_of(&facts);
}

/* Signs under which the clauses are Horn are a model in which at most one literal of each is true.
 * Each helper says that one of the literals so far is. */
static void allow_one_true(struct sat *sat, struct set clause)
{
    lit earlier = clause.size ? clause.at[0] : NO_LIT;
    for (size_t i = 1; i < clause.size; i++) {
        sat_add_lits(sat, lit_not(earlier), lit_not(clause.at[i]));
        if (i + 1 == clause.size)
            return;
        lit so_far = lit_make(sat_add_vars(sat, 1), false);
        sat_add_lits(sat, lit_not(earlier), so_far);
        sat_add_lits(sat, lit_not(clause.at[i]), so_far);
        earlier = so_far;
    }
}

static numbers flipped(struct pool *pool, const struct sat *sat, struct set literals)
{
    numbers result = {0};
    for (size_t i = 0; i < literals.size; i++)
        array_push(pool, &result,
                   lit_make(lit_var(literals.at[i]), !sat_holds(sat, literals.at[i])));
    return result;
}

static struct set flipped_set(struct pool *pool, const struct sat *sat, struct set literals)
{
    numbers result = flipped(pool, sat, literals);
    return set_of(&result);
}

static void flip_to_horn_if_possible(struct pool *pool, struct problem *problem)
{
    struct sat *sat = sat_new(pool, problem->vars);
    for (size_t c = 0; c < family_size(&problem->clauses); c++)
        allow_one_true(sat, family_at(&problem->clauses, c));
    if (sat_solve(sat, (struct set){0})) {
        problem->clauses.items = flipped(pool, sat, set_of(&problem->clauses.items));
        problem->facts = flipped_set(pool, sat, problem->facts);
        problem->assumed = flipped_set(pool, sat, problem->assumed);
    }
    sat_delete(sat);
}

struct cases cases_find(struct pool *pool, const struct problem *problem)
{
    struct cases cases = {*problem, 1};
    if (diagram_serves(problem))
        return cases;
    settle_facts(pool, &cases.problem);
    if (!diagram_serves(&cases.problem))
        flip_to_horn_if_possible(pool, &cases.problem);
    for (size_t c = 0; c < family_size(&cases.problem.clauses); c++) {
        size_t positive = count_positive(family_at(&cases.problem.clauses, c));
        cases.count *= positive ? (double)positive : 1;
    }
    return cases;
}

/* The digits of `number` say which positive literal each clause keeps. */
static struct family nth_case(struct pool *pool, const struct family *clauses, uint64_t number)
{
    struct family chosen = {0};
    for (size_t c = 0; c < family_size(clauses); c++) {
        struct set clause = family_at(clauses, c);
        size_t choices = count_positive(clause), kept = choices ? number % choices : 0;
        number /= choices ? choices : 1;
        for (size_t i = 0, positive = 0; i < clause.size; i++)
            if (lit_is_negated(clause.at[i]) || positive++ == kept)
                array_push(pool, &chosen.items, clause.at[i]);
        array_push(pool, &chosen.ends, chosen.items.size);
    }
    return chosen;
}

uint32_t cases_conflict(struct pool *pool, const struct cases *cases, struct circuit *circuit)
{
    numbers conflicts = {0};
    for (uint64_t number = 0; (double)number < cases->count; number++) {
        struct pool *scratch = pool_child(pool);
        struct problem problem = cases->problem;
        if (cases->count > 1)
            problem.clauses = nth_case(scratch, &problem.clauses, number);
        array_push(pool, &conflicts, horn_conflict(horn_new(scratch, &problem, circuit)));
        pool_delete(scratch);
    }
    return circuit_add_gate(circuit, GATE_AND, set_of(&conflicts));
}
