#include "core/diagram/diagram.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

#include <math.h>

#define YES(var) lit_make(var, false)
#define NO(var) lit_make(var, true)

struct product {
    struct family parts[3];
    size_t count;
    uint32_t members;
};

static const struct selection everything;

static void search(struct pool *pool, const void *problem, const struct selection *selection,
                   struct sink *sink)
{
    diagram_enumerate(pool, problem, selection, sink);
}

static void search_product(struct pool *pool, const void *subject,
                           const struct selection *selection, struct sink *sink)
{
    const struct product *product = subject;
    diagram_select_product(pool, product->parts, product->count, product->members, selection, sink);
}

static const char *count_of(struct pool *pool, const struct problem *problem,
                            const struct selection *selection)
{
    struct counter counter = counter_make(pool);
    diagram_enumerate(pool, problem, selection, &counter.sink);
    return count_text(pool, &counter.total);
}

/* The members are the first variables. */
static struct problem problem_over(struct pool *pool, enum problem_kind kind, uint32_t members,
                                   uint32_t vars)
{
    lit *assumed = pool_make(pool, lit, members);
    for (uint32_t m = 0; m < members; m++)
        assumed[m] = YES(m);
    return (struct problem){kind, vars, .assumed = {assumed, members}, .goal = YES(vars - 1)};
}

/* The answer, from when each mask is inconsistent with K and with K and the goal denied. */
static numbers answer_from(struct pool *pool, const struct problem *problem, const bool *conflicts,
                           const bool *supports)
{
    uint32_t members = (uint32_t)problem->assumed.size, all = (1U << members) - 1;
    bool *holds = pool_make(pool, bool, all + 1);
    for (uint32_t mask = 0; mask <= all; mask++)
        holds[mask] = problem->kind == PROBLEM_NOGOODS     ? conflicts[mask]
                      : problem->kind == PROBLEM_DIAGNOSES ? !conflicts[all ^ mask]
                                                           : supports[mask] && !conflicts[mask];
    return brute_force_minimal(pool, holds, members);
}

static struct set random_literals(struct pool *pool, uint64_t *seed, uint32_t vars, uint32_t size)
{
    lit *literals = pool_make(pool, lit, size);
    for (uint32_t i = 0; i < size; i++)
        literals[i] = random_below(seed, 2 * vars);
    return (struct set){literals, size};
}

/* Anything that the engine serves: any signs, repeats, tautologies, facts and scenarios. */
static struct problem random_horn_problem(struct pool *pool, uint64_t *seed)
{
    uint32_t vars = 1 + random_below(seed, 8);
    struct problem problem = {random_below(seed, 3), vars, .goal = random_below(seed, 2 * vars)};
    numbers assumed = {0};
    for (lit literal = 0; literal < 2 * vars; literal++)
        if (random_below(seed, 8) < (lit_is_negated(literal) ? 1 : 5))
            array_push(pool, &assumed, literal);
    problem.assumed = set_of(&assumed);
    for (uint32_t clauses = random_below(seed, 2 * vars); clauses--;) {
        uint32_t head = random_below(seed, vars);
        for (uint32_t size = (random_below(seed, 32) + 9) / 10; size--;)
            array_push(pool, &problem.clauses.items, NO(random_below(seed, vars)));
        for (uint32_t heads = (random_below(seed, 9) + 5) / 7; heads--;)
            array_push(pool, &problem.clauses.items, YES(head));
        array_push(pool, &problem.clauses.ends, problem.clauses.items.size);
    }
    problem.facts = random_literals(pool, seed, vars, random_below(seed, 5) / 3);
    for (uint32_t s = random_below(seed, 4); problem.kind != PROBLEM_LABEL && s--;)
        family_add(pool, &problem.scenarios,
                   random_literals(pool, seed, vars, random_below(seed, 3)));
    return problem;
}

static void odd_horn_problems_match_truth_tables(struct pool *pool)
{
    for (uint64_t round = 0, seed = 1; round < 1000; round++) {
        struct pool *own = pool_child(pool);
        struct problem problem = random_horn_problem(own, &seed);
        uint32_t members = (uint32_t)problem.assumed.size;
        assert_true(diagram_serves(&problem));
        bool *conflicts = brute_force_conflicts(own, &problem, (struct set){0});
        for (size_t s = 0; s < family_size(&problem.scenarios); s++) {
            bool *more = brute_force_conflicts(own, &problem, family_at(&problem.scenarios, s));
            for (uint32_t mask = 0; mask < 1U << members; mask++)
                conflicts[mask] |= more[mask];
        }
        bool *supports = brute_force_conflicts(own, &problem, SET(lit_not(problem.goal)));
        brute_force_check(own, search, &problem, answer_from(own, &problem, conflicts, supports),
                          members, &everything);
        pool_delete(own);
    }
}

/* Gates that mostly draw on near neighbours, so that modules nest, with cycles now and then. */
static struct problem random_network(struct pool *pool, uint64_t *seed)
{
    uint32_t members = 5 + random_below(seed, 7), vars = members + 3 + random_below(seed, 12);
    struct problem problem = problem_over(pool, random_below(seed, 3), members, vars);
    uint32_t cycles = random_below(seed, 3), fresh = 0, sharing = 1 + random_below(seed, 7);
    for (uint32_t gate = members; gate < vars + 2; gate++) {
        if (gate >= vars && problem.kind == PROBLEM_LABEL && random_below(seed, 2))
            continue;
        for (uint32_t rules = 1 + random_below(seed, 3); rules--;) {
            for (uint32_t size = 1 + random_below(seed, 3); size--;) {
                uint32_t bound = gate >= vars || random_below(seed, 8) < cycles ? vars : gate;
                bool shares = fresh >= bound || random_below(seed, 8) < sharing;
                array_push(pool, &problem.clauses.items,
                           NO(shares ? random_below(seed, bound) : fresh++));
            }
            if (gate < vars)
                array_push(pool, &problem.clauses.items, YES(gate));
            array_push(pool, &problem.clauses.ends, problem.clauses.items.size);
        }
    }
    return problem;
}

/* The variables that the members derive, and bit 31 for a contradiction. */
static uint32_t chain_forward(const struct problem *problem, uint32_t known)
{
    for (uint32_t before = ~known; known != before;) {
        before = known;
        for (size_t c = 0; c < family_size(&problem->clauses); c++) {
            struct set clause = family_at(&problem->clauses, c);
            uint32_t body = 0, head = 31;
            for (size_t i = 0; i < clause.size; i++)
                if (lit_is_negated(clause.at[i]))
                    body |= 1U << lit_var(clause.at[i]);
                else
                    head = lit_var(clause.at[i]);
            known |= (uint32_t) !(body & ~known) << head;
        }
    }
    return known;
}

static void networks_match_forward_chaining_under_any_selection(struct pool *pool)
{
    for (uint64_t round = 0, seed = 2; round < 300; round++) {
        struct pool *own = pool_child(pool);
        pool_budget(pool)->haste = round % 2 * 16; /* so that other orders get to win */
        struct problem problem = random_network(own, &seed);
        uint32_t members = (uint32_t)problem.assumed.size;
        bool *conflicts = pool_make(own, bool, 1U << members);
        bool *supports = pool_make(own, bool, 1U << members);
        for (uint32_t mask = 0; mask < 1U << members; mask++) {
            uint32_t known = chain_forward(&problem, mask);
            conflicts[mask] = known >> 31;
            supports[mask] = known >> lit_var(problem.goal) & 1;
        }
        numbers all = answer_from(own, &problem, conflicts, supports);
        brute_force_check(own, search, &problem, all, members, &everything);
        struct selection selection = brute_force_random_selection(own, &seed, members);
        brute_force_check(own, search, &problem, all, members, &selection);
        pool_delete(own);
    }
}

/* Adds a part over the members with this remainder, and multiplies `all` by it. */
static void add_random_part(struct pool *pool, uint64_t *seed, struct product *product,
                            uint32_t remainder, numbers *all)
{
    uint32_t own = product->members / (uint32_t)product->count;
    bool *holds = pool_make(pool, bool, 1U << own);
    for (uint32_t sets = random_below(seed, 4 * own); sets--;) {
        uint32_t set = 0;
        for (uint32_t size = own / 2 + random_below(seed, 3); size--;)
            set |= 1U << random_below(seed, own);
        for (uint32_t mask = 0; mask < 1U << own; mask++)
            holds[mask] |= (mask & set) == set;
    }
    numbers minimal = brute_force_minimal(pool, holds, own), multiplied = {0};
    array_each (mask, &minimal) {
        numbers set = {0};
        for (uint32_t i = own; i--;)
            if (*mask >> i & 1)
                array_push(pool, &set, i * (uint32_t)product->count + remainder);
        family_add(pool, &product->parts[remainder], set_of(&set));
        array_each (other, all)
            array_push(pool, &multiplied, *other | mask_of(set_of(&set)));
    }
    *all = multiplied;
}

static void products_match_brute_force_under_any_selection(struct pool *pool)
{
    for (uint64_t round = 0, seed = 3; round < 1500; round++) {
        struct pool *own = pool_child(pool);
        struct product product = {.count = random_below(&seed, 4)};
        product.members = (uint32_t)product.count * (2 + random_below(&seed, 8 - product.count));
        numbers all = {0};
        array_push(own, &all, 0);
        for (uint32_t part = 0; part < product.count; part++)
            add_random_part(own, &seed, &product, part, &all);
        struct selection selection = brute_force_random_selection(own, &seed, product.members);
        brute_force_check(own, search_product, &product, all, product.members, &selection);
        pool_delete(own);
    }
}

static void two_positive_literals_are_not_served(struct pool *pool)
{
    struct problem problem = problem_over(pool, PROBLEM_NOGOODS, 2, 3);
    family_add(pool, &problem.clauses, SET(NO(0), YES(1), YES(2)));
    assert_false(diagram_serves(&problem));
}

static struct problem clashing_pairs(struct pool *pool, uint32_t pairs)
{
    struct problem problem = problem_over(pool, PROBLEM_DIAGNOSES, 2 * pairs, 2 * pairs);
    for (uint32_t i = 0; i < pairs; i++)
        family_add(pool, &problem.clauses, SET(NO(2 * i), NO(2 * i + 1)));
    return problem;
}

static void counts_go_past_64_bits(struct pool *pool)
{
    struct problem problem = clashing_pairs(pool, 100);
    assert_string_equal(count_of(pool, &problem, &everything), "1267650600228229401496703205376");
    struct selection selection = {0};
    family_add(pool, &selection.where, SET(YES(0), YES(198)));
    assert_string_equal(count_of(pool, &problem, &selection), "950737950171172051122527404032");
}

static void the_best_of_very_many_come_without_the_rest(struct pool *pool)
{
    struct problem problem = clashing_pairs(pool, 40);
    amount costs[80];
    uint32_t levels[80];
    for (int m = 0; m < 80; m++) {
        costs[m] = m % 2 ? ldexp(1, m / 2) : 0;
        levels[m] = m % 4 ? 1 : 2;
    }
    struct selection selection = {.order.in = costs};
    struct family sets = brute_force_first_sets(pool, search, &problem, &selection, 10);
    assert_int_equal(family_size(&sets), 10);
    for (size_t s = 0; s < 10; s++) {
        amount cost = 0;
        for (size_t i = 0; i < 40; i++)
            cost += costs[family_at(&sets, s).at[i]];
        assert_int_equal(cost, s);
    }
    selection = (struct selection){.preference = PREFERENCE_ELITIST, .levels = levels};
    assert_string_equal(count_of(pool, &problem, &selection), "1048576");
}

enum { LONG = 50000 };

/* Each link needs the one before and a member of its own, or else another member alone. */
static void modules_may_nest_very_deep(struct pool *pool)
{
    struct problem problem = problem_over(pool, PROBLEM_LABEL, 2 * LONG, 3 * LONG);
    for (uint32_t i = 0, link = 2 * LONG; i < LONG; i++, link++) {
        family_add(pool, &problem.clauses, SET(NO(2 * i), YES(link)));
        if (i)
            family_add(pool, &problem.clauses, SET(NO(link - 1), NO(2 * i + 1), YES(link)));
    }
    assert_string_equal(count_of(pool, &problem, &everything), "50000");
}

/* Each link has a member of its own, and passes what it knows to both of its neighbours. */
static void a_long_chain_of_cycles_settles_in_a_few_rounds(struct pool *pool)
{
    uint32_t length = 500;
    struct problem problem = problem_over(pool, PROBLEM_LABEL, length, 2 * length);
    for (uint32_t i = 0, link = length; i < length; i++, link++) {
        family_add(pool, &problem.clauses, SET(NO(i), YES(link)));
        if (i) {
            family_add(pool, &problem.clauses, SET(NO(link - 1), YES(link)));
            family_add(pool, &problem.clauses, SET(NO(link), YES(link - 1)));
        }
    }
    assert_string_equal(count_of(pool, &problem, &everything), "500");
    assert_true(pool_budget(pool)->ticks < 20 * (uint64_t)length * length);
}

static void one_module_may_have_very_many_variables(struct pool *pool)
{
    struct problem problem = problem_over(pool, PROBLEM_NOGOODS, LONG / 2, LONG / 2);
    for (uint32_t m = 1; m < LONG / 2; m++)
        family_add(pool, &problem.clauses, SET(NO(m - 1), NO(m)));
    assert_string_equal(count_of(pool, &problem, &everything), "24999");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(odd_horn_problems_match_truth_tables),
        pool_unit_test(networks_match_forward_chaining_under_any_selection),
        pool_unit_test(products_match_brute_force_under_any_selection),
        pool_unit_test(two_positive_literals_are_not_served),
        pool_unit_test(counts_go_past_64_bits),
        pool_unit_test(the_best_of_very_many_come_without_the_rest),
        pool_unit_test(modules_may_nest_very_deep),
        pool_unit_test(a_long_chain_of_cycles_settles_in_a_few_rounds),
        pool_unit_test(one_module_may_have_very_many_variables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
