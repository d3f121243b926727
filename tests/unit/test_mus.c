/* Restricted problems, leaps and regions, and membership in a nogood, against truth tables. */
#include "core/mpl/membership.h"
#include "core/mpl/unimus.h"
#include "core/sets/renumbering.h"
#include "core/simplify/restrict.h"
#include "core/simplify/simplify.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

enum { MEMBERS = 8, PLAIN_VARS = 3, VARS = MEMBERS + PLAIN_VARS };

/* Most members select clauses. In some rounds a few are plain symbols, or there are scenarios. */
static struct problem make_problem(struct pool *pool, uint64_t *seed)
{
    lit *assumed = pool_make(pool, lit, MEMBERS);
    for (uint32_t member = 0; member < MEMBERS; member++)
        assumed[member] = lit_make(member, false);
    struct problem problem = {PROBLEM_NOGOODS, VARS, .assumed = {assumed, MEMBERS}};
    uint32_t first_plain = MEMBERS - (random_below(seed, 3) ? 0 : 2);
    for (uint32_t count = 8 + random_below(seed, 12); count--;) {
        for (uint32_t i = random_below(seed, 4) ? 1 : 2; i--;)
            array_push(pool, &problem.clauses.items, lit_make(random_below(seed, MEMBERS), true));
        for (uint32_t i = 1 + random_below(seed, 2); i--;)
            array_push(pool, &problem.clauses.items,
                       2 * first_plain + random_below(seed, 2 * (VARS - first_plain)));
        array_push(pool, &problem.clauses.ends, problem.clauses.items.size);
    }
    for (uint32_t count = random_below(seed, 4) ? 0 : 2; count--;)
        family_add(pool, &problem.scenarios, SET(2 * VARS - 1 - random_below(seed, 8)));
    return problem;
}

static struct problem tidied(struct pool *pool, const struct problem *raw)
{
    struct problem normal = *raw;
    normal.clauses = (struct family){0};
    for (size_t i = 0; i < family_size(&raw->clauses); i++) {
        numbers clause = {0};
        array_append(pool, &clause, family_at(&raw->clauses, i).at,
                     family_at(&raw->clauses, i).size);
        if (clause_tidy(&clause))
            family_add(pool, &normal.clauses, set_of(&clause));
    }
    return normal;
}

static bool *conflicts_of(struct pool *pool, const struct problem *problem)
{
    bool *is_conflict = brute_force_conflicts(pool, problem, (struct set){0});
    for (size_t i = 0; i < family_size(&problem->scenarios); i++) {
        bool *there = brute_force_conflicts(pool, problem, family_at(&problem->scenarios, i));
        for (uint32_t set = 0; set < 1U << problem->assumed.size; set++)
            is_conflict[set] |= there[set];
    }
    return is_conflict;
}

static void a_restricted_problem_has_the_same_conflicts(struct pool *pool)
{
    for (uint64_t round = 0, seed = 1; round < (uint64_t)harness_rounds(60); round++) {
        struct problem raw = make_problem(pool, &seed), whole = simplify(pool, &raw);
        numbers members = {0};
        for (uint32_t member = MEMBERS; member--;)
            if (random_below(&seed, 3))
                array_push(pool, &members, member);
        struct problem part =
            restrict_problem(pool, &whole, simplify_selectors(pool, &whole), set_of(&members));
        bool *in_whole = conflicts_of(pool, &raw), *in_part = conflicts_of(pool, &part);
        for (uint32_t set = 0; set < 1U << members.size; set++) {
            uint32_t same = 0;
            for (size_t i = 0; i < members.size; i++)
                same |= (set >> i & 1) << members.at[i];
            assert_int_equal(in_part[set], in_whole[same]);
        }
    }
}

/* The plain search's turns go by with nothing done, so every set comes from a leap. */
static numbers leap_to_all(struct space *space)
{
    struct unimus *unimus = unimus_new(space);
    numbers found = {0}, set = {0};
    while (sat_solve(space->sat, (struct set){0})) {
        budget_spend(pool_budget(space->pool), 1000);
        if (!unimus_next(unimus, &set, &(bool){false}))
            continue;
        array_push(space->pool, &found, mask_of(set_of(&set)));
        space_forbid(space, set_of(&set));
    }
    numbers_sort(found.at, found.size);
    return found;
}

static void leaps_alone_find_each_nogood_once(struct pool *pool)
{
    size_t most = 0;
    for (uint64_t round = 0, seed = 2; round < (uint64_t)harness_rounds(150); round++) {
        pool_budget(pool)->haste = 6 + round % 12;
        struct problem raw = make_problem(pool, &seed), normal = simplify(pool, &raw);
        numbers all = brute_force_minimal(pool, conflicts_of(pool, &raw), MEMBERS);
        numbers found = leap_to_all(space_of_dual_nogoods(pool, &normal, NULL));
        assert_int_equal(found.size, all.size);
        for (size_t i = 0; i < all.size && i < found.size; i++)
            assert_int_equal(found.at[i], all.at[i]);
        most = all.size > most ? all.size : most;
    }
    assert_true(most >= 8);
}

static void refinement_decides_who_is_in_a_nogood(struct pool *pool)
{
    size_t verdicts[MEMBERSHIP_OUT + 1] = {0};
    for (uint64_t round = 0, seed = 3; round < (uint64_t)harness_rounds(150); round++) {
        struct problem raw = make_problem(pool, &seed);
        raw.scenarios = (struct family){0};
        struct problem normal = simplify(pool, &raw);
        if (round % 2) /* simplifying leaves so small a problem little to repair */
            normal = tidied(pool, &raw);
        numbers all = brute_force_minimal(pool, conflicts_of(pool, &raw), MEMBERS), nogood = {0};
        struct membership *membership = membership_new(pool, &normal, NULL);
        for (uint32_t member = 0; member < MEMBERS; member++) {
            enum membership_verdict verdict =
                membership_decide(membership, member, UINT32_MAX, &nogood);
            bool is_in = false, is_shown = false;
            array_each (mask, &all) {
                is_in |= *mask >> member & 1;
                is_shown |= *mask >> member & 1 && *mask == mask_of(set_of(&nogood));
            }
            assert_int_equal(verdict, is_in ? MEMBERSHIP_IN : MEMBERSHIP_OUT);
            assert_int_equal(is_shown, is_in);
            verdicts[verdict]++;
        }
    }
    assert_true(verdicts[MEMBERSHIP_IN] > 100 && verdicts[MEMBERSHIP_OUT] > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(a_restricted_problem_has_the_same_conflicts),
        pool_unit_test(leaps_alone_find_each_nogood_once),
        pool_unit_test(refinement_decides_who_is_in_a_nogood),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
