/* Both searches have a variable for each member, which says that the cube holds it. */
#include "core/reasoning/cubes.h"

#include "core/sets/renumbering.h"

struct family cubes_opposites(struct pool *pool, const struct problem *problem)
{
    struct family pairs = {0};
    uint32_t *firsts = pool_make(pool, uint32_t, problem->vars); /* from 1 */
    for (uint32_t member = 0; member < problem->assumed.size; member++) {
        uint32_t *first = &firsts[lit_var(problem->assumed.at[member])];
        if (*first)
            family_add(pool, &pairs, (struct set){(uint32_t[]){*first - 1, member}, 2});
        *first = member + 1;
    }
    pool_free(pool, firsts);
    return pairs;
}

/* A problem whose diagnoses are the minimal cubes that satisfy the clauses yet to be added. */
static struct problem choose_a_cube(struct pool *pool, const struct problem *problem)
{
    uint32_t members = (uint32_t)problem->assumed.size;
    lit *left_out = pool_make(pool, lit, members);
    for (uint32_t member = 0; member < members; member++)
        left_out[member] = lit_make(member, true);
    struct family no_pair = cubes_opposites(pool, problem);
    array_each (member, &no_pair.items)
        *member = left_out[*member];
    return (struct problem){.kind = PROBLEM_DIAGNOSES,
                            .vars = members,
                            .clauses = no_pair,
                            .assumed = {left_out, members},
                            .goal = NO_LIT};
}

void cubes_list_impossible(struct pool *pool, const struct problem *problem, struct judge *judge,
                           struct sink *sink, struct engine_report *report)
{
    struct problem choice = choose_a_cube(pool, problem);
    struct sat *sat = sat_new(pool, choice.vars);
    sat_report_to(sat, &report->statistics);
    sat_add_all(sat, &choice.clauses);
    sat_prefer(sat, choice.assumed, SAT_BY_ACTIVITY);
    numbers cube = {0}, literals = {0}, clause = {0};
    array_reserve(pool, &clause, choice.vars);
    /* Each proper subset of a candidate lacks an escape, so an impossible candidate is minimal. */
    while (sat_solve(sat, (struct set){0})) {
        struct set chosen = sat_denied(sat);
        cube.size = literals.size = clause.size = 0;
        for (size_t i = 0; i < chosen.size; i++) {
            array_push(pool, &cube, lit_var(chosen.at[i]));
            array_push(pool, &literals, problem->assumed.at[lit_var(chosen.at[i])]);
        }
        bool is_possible = judge->allows(judge, set_of(&literals), &clause);
        if (!is_possible) {
            sink->take(sink, set_of(&cube));
            array_append(pool, &clause, cube.at, cube.size);
        }
        array_each (member, &clause)
            *member = lit_make(*member, !is_possible);
        sat_add(sat, set_of(&clause));
    }
    sat_delete(sat);
}

/* A cube entails a clause that can be false only by sharing a literal with it. */
struct problem cubes_entailing(struct pool *pool, const struct problem *problem)
{
    struct problem choice = choose_a_cube(pool, problem);
    uint32_t *members = pool_make(pool, uint32_t, 2 * (size_t)problem->vars); /* from 1 */
    for (uint32_t member = 0; member < problem->assumed.size; member++)
        members[problem->assumed.at[member]] = member + 1;
    numbers clause = {0};
    size_t clauses = family_size(&problem->clauses);
    for (size_t i = 0; i < clauses + problem->facts.size; i++) {
        struct set literals = i < clauses ? family_at(&problem->clauses, i)
                                          : (struct set){problem->facts.at + (i - clauses), 1};
        clause.size = 0;
        array_append(pool, &clause, literals.at, literals.size);
        budget_spend(pool_budget(pool), 2 + literals.size);
        if (!clause_tidy(&clause))
            continue;
        size_t kept = 0;
        array_each (literal, &clause)
            if (members[*literal])
                clause.at[kept++] = lit_make(members[*literal] - 1, false);
        family_add(pool, &choice.clauses, (struct set){clause.at, kept});
    }
    return choice;
}
