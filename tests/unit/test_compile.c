/* The diagram engine's specialists, each on the problems that it takes, against brute force. */
#include "core/diagram/diagram.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

#define YES(var) lit_make(var, false)
#define NO(var) lit_make(var, true)

static const struct selection everything;

static void search(struct pool *pool, const void *problem, const struct selection *selection,
                   struct sink *sink)
{
    diagram_enumerate(pool, problem, selection, sink);
}

/* The members are the first variables, with the sign of `first`. */
static struct problem problem_over(struct pool *pool, enum problem_kind kind, uint32_t members,
                                   lit first)
{
    lit *assumed = pool_make(pool, lit, members);
    for (uint32_t m = 0; m < members; m++)
        assumed[m] = first + 2 * m;
    return (struct problem){kind, members, .assumed = {assumed, members}, .goal = NO_LIT};
}

/* In `values`, bit v is the value of the variable v. */
static bool is_true(uint64_t values, lit literal)
{
    return (values >> lit_var(literal) % 64 & 1) != lit_is_negated(literal);
}

/* Defines a new variable, and sets its bit in each of `rows`. */
static void add_random_gate(struct pool *pool, uint64_t *seed, struct problem *problem,
                            uint64_t *rows, uint32_t first_input)
{
    uint32_t gate = problem->vars++;
    bool is_xor = !random_below(seed, 5);
    lit out = lit_make(gate, random_below(seed, 2));
    lit a = lit_make(first_input, random_below(seed, 2)), b;
    do
        b = random_below(seed, 2 * gate);
    while (lit_var(b) == first_input);
    struct family *clauses = &problem->clauses;
    if (is_xor) {
        for (lit i = 0; i < 4; i++)
            family_add(pool, clauses, SET(a ^ (i & 1), b ^ (i >> 1), out ^ (i == 0 || i == 3)));
    } else {
        family_add(pool, clauses, SET(lit_not(a), lit_not(b), out));
        family_add(pool, clauses, SET(a, lit_not(out)));
        family_add(pool, clauses, SET(b, lit_not(out)));
    }
    for (uint64_t *row = rows; row < rows + ((size_t)1 << problem->assumed.size); row++) {
        bool x = is_true(*row, a), y = is_true(*row, b);
        *row |= (uint64_t)((is_xor ? x != y : x && y) != lit_is_negated(out)) << gate;
    }
}

static void cut_sets_with_negation_match_truth_tables(struct pool *pool)
{
    uint64_t rounds = (uint64_t)harness_rounds(400), served = 0;
    for (uint64_t round = 0, seed = 1; round < rounds; round++) {
        struct pool *own = pool_child(pool);
        pool_budget(pool)->haste = round % 2 * 16;
        uint32_t members = 2 + random_below(&seed, 8), masks = 1U << members;
        struct problem problem = problem_over(own, PROBLEM_DIAGNOSES, members, NO(0));
        uint64_t *rows = pool_make(own, uint64_t, masks);
        for (uint32_t mask = 0; mask < masks; mask++)
            rows[mask] = mask;
        for (uint32_t i = 0, gates = members + random_below(&seed, 12); i < gates; i++)
            add_random_gate(own, &seed, &problem, rows, i);
        lit top = lit_make(problem.vars - 1, random_below(&seed, 2));
        problem.facts = (struct set){&top, 1};
        bool *holds = pool_make(own, bool, masks);
        for (uint32_t mask = 0; mask < masks; mask++) {
            holds[mask] = is_true(rows[mask], top);
            for (uint32_t m = 0; m < members; m++)
                holds[mask] |= holds[mask & ~(1U << m)];
        }
        numbers all = brute_force_minimal(own, holds, members);
        struct selection selection = brute_force_random_selection(own, &seed, members);
        if (diagram_finds_gates(own, &problem)) {
            brute_force_check(own, search, &problem, all, members, &everything);
            brute_force_check(own, search, &problem, all, members, &selection);
            selection = (struct selection){.has_max_size = true, .max_size = round % 5};
            brute_force_check(own, search, &problem, all, members, &selection);
            served++;
        }
        pool_delete(own);
    }
    assert_true(served > rounds / 2);
}

/* For Horn clauses whose head comes last: the variables that follow from those in `known`. */
static uint64_t chain_forward(const struct family *rules, uint64_t known)
{
    for (uint64_t before = ~known; known != before;) {
        before = known;
        for (size_t r = 0; r < family_size(rules); r++) {
            struct set rule = family_at(rules, r);
            size_t i = 0;
            while (i + 1 < rule.size && !is_true(known, rule.at[i]))
                i++;
            known |= (uint64_t)(i + 1 == rule.size) << lit_var(rule.at[i]);
        }
    }
    return known;
}

/* Checks the label of the last variable; or, once that is denied, the diagnoses. */
static void check_rules(struct pool *pool, struct problem problem,
                        const struct selection *selection)
{
    uint32_t members = (uint32_t)problem.assumed.size, all = (1U << members) - 1;
    bool is_label = problem.kind == PROBLEM_LABEL, *holds = pool_make(pool, bool, all + 1);
    lit goal = YES(problem.vars - 1), denial = lit_not(goal);
    for (uint32_t mask = 0; mask <= all; mask++)
        holds[mask] = is_true(chain_forward(&problem.clauses, is_label ? mask : all ^ mask),
                              goal) == is_label;
    problem.goal = is_label ? goal : NO_LIT;
    problem.facts = (struct set){&denial, !is_label};
    brute_force_check(pool, search, &problem, brute_force_minimal(pool, holds, members), members,
                      selection);
}

/* Most links go both ways. Some never fail, and some members carry two links. */
static void meshes_match_forward_chaining(struct pool *pool)
{
    for (uint64_t round = 0, seed = 2; round < (uint64_t)harness_rounds(200); round++) {
        struct pool *own = pool_child(pool);
        uint32_t members = 6 + random_below(&seed, 5), places = 3 + random_below(&seed, 5);
        struct problem problem =
            problem_over(own, round % 2 ? PROBLEM_LABEL : PROBLEM_DIAGNOSES, members, YES(0));
        struct family *rules = &problem.clauses;
        problem.vars += places + 1;
        family_add(own, rules, SET(YES(members)));
        for (uint32_t link = 0, links = members + random_below(&seed, 4); link < links; link++) {
            uint32_t ends[] = {link % places,
                               (link + 1 + random_below(&seed, places - 1)) % places};
            bool never_fails = !random_below(&seed, 12);
            for (uint32_t way = random_below(&seed, 4) ? 2 : 1; way--;) {
                lit from = NO(members + ends[way]), to = YES(members + ends[!way]);
                family_add(own, rules,
                           never_fails ? SET(from, to) : SET(NO(link % members), from, to));
            }
        }
        for (uint32_t terminals = 1 + random_below(&seed, 3); terminals--;)
            array_push(own, &rules->items, NO(members + 1 + random_below(&seed, places - 1)));
        family_add(own, rules, SET(YES(problem.vars - 1)));
        check_rules(own, problem, &everything);
        pool_delete(own);
    }
}

/* Each gate draws on the few before it, so most of them matter to the last. */
static struct problem random_tree(struct pool *pool, uint64_t *seed, enum problem_kind kind)
{
    uint32_t members = 6 + random_below(seed, 6), fresh = 0;
    struct problem problem = problem_over(pool, kind, members, YES(0));
    for (uint32_t gates = 4 + random_below(seed, 16); gates--; problem.vars++) {
        bool is_and = random_below(seed, 2);
        for (uint32_t inputs = 2 + random_below(seed, 2); inputs--;) {
            uint32_t input = fresh < problem.vars && random_below(seed, 3)
                                 ? fresh++
                                 : random_below(seed, problem.vars);
            array_push(pool, &problem.clauses.items, NO(input));
            if (!is_and || !inputs)
                family_add(pool, &problem.clauses, SET(YES(problem.vars)));
        }
    }
    return problem;
}

static void truncated_cut_sets_are_the_small_ones(struct pool *pool)
{
    for (uint64_t round = 0, seed = 3; round < (uint64_t)harness_rounds(300); round++) {
        struct pool *own = pool_child(pool);
        struct problem problem =
            random_tree(own, &seed, round % 3 ? PROBLEM_LABEL : PROBLEM_DIAGNOSES);
        check_rules(own, problem,
                    &(struct selection){.has_max_size = true, .max_size = random_below(&seed, 7)});
        pool_delete(own);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(cut_sets_with_negation_match_truth_tables),
        pool_unit_test(meshes_match_forward_chaining),
        pool_unit_test(truncated_cut_sets_are_the_small_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
