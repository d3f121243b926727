/* The dual space of nogoods. A candidate that is consistent is grown to an interpretation, and
 * every nogood must break that one's model. Breaking it means holding all the selectors of a clause
 * that nothing else satisfies, which rules out far more than hitting the diagnosis would. */
#include "core/mpl/checker.h"
#include "core/mpl/rotation.h"
#include "core/mpl/space.h"
#include "core/sets/transpose.h"
#include "core/simplify/restrict.h"
#include "core/simplify/simplify.h"
#include "core/util/random.h"

enum { CONFLICTS_FOR_GROWING = 30 };

struct dual {
    struct space space;
    struct checker *checker;
    uint32_t *selectors;
    struct family occurrences;
    lit *breakers;      /* by clause: implies that all its selectors are present; or NO_LIT */
    uint8_t *standings; /* within the set of all members */
    numbers demand, needed, seed;
    bool is_greedy; /* the checker decides every member first, and true */
    bool is_region; /* of another space, and so small */
    numbers order;  /* of the members in a leap: the later, the sooner one is left out */
    uint64_t random, landings;
};

static bool is_held_up_by_selectors(const struct dual *dual, struct set clause)
{
    for (size_t i = 0; i < clause.size; i++)
        if (dual->selectors[lit_var(clause.at[i])] == NO_VAR &&
            sat_holds(dual->checker->sat, clause.at[i]))
            return false;
    return true;
}

static lit new_breaker(struct dual *dual, struct set clause)
{
    struct sat *sat = dual->space.sat;
    numbers *members = &dual->needed;
    members->size = 0;
    for (size_t i = 0; i < clause.size; i++) {
        uint32_t member = dual->selectors[lit_var(clause.at[i])];
        if (member != NO_VAR && (!members->size || !sat_is_fixed(sat, space_present(member))))
            array_push(dual->space.pool, members, member);
    }
    if (members->size == 1)
        return space_present(members->at[0]);
    lit breaker = lit_make(sat_add_vars(sat, 1), false);
    array_each (member, members)
        sat_add_lits(sat, lit_not(breaker), space_present(*member));
    return breaker;
}

static void add_ways_to_break(struct dual *dual, lit failed)
{
    struct pool *pool = dual->space.pool;
    if (dual->selectors[lit_var(failed)] == NO_VAR) {
        array_push(pool, &dual->demand, space_present(dual->checker->member_of[lit_var(failed)]));
        return;
    }
    struct set indexes = family_at(&dual->occurrences, lit_not(failed));
    for (size_t i = 0; i < indexes.size; i++) {
        struct set clause = family_at(&dual->checker->problem->clauses, indexes.at[i]);
        if (!is_held_up_by_selectors(dual, clause))
            continue;
        if (dual->breakers[indexes.at[i]] == NO_LIT)
            dual->breakers[indexes.at[i]] = new_breaker(dual, clause);
        array_push(pool, &dual->demand, dual->breakers[indexes.at[i]]);
    }
    budget_spend(pool_budget(pool), 1 + 2 * indexes.size);
}

/* A model of all members but one puts that one in every nogood, and rotates to more like it. */
static void demand_necessary_members(struct dual *dual, lit failed)
{
    dual->needed.size = 0;
    checker_note_necessary(dual->checker, dual->checker->member_of[lit_var(failed)],
                           dual->standings, &dual->needed);
    array_each (member, &dual->needed)
        sat_add_lits(dual->space.sat, space_present(*member));
}

/* Looks for a model with as many members as will fit, but settles for nearly so if that is hard. */
static bool grow(struct dual *dual, uint32_t scenario)
{
    struct checker *checker = dual->checker;
    struct set assumptions = checker_assumptions(checker, scenario);
    if (!dual->is_greedy)
        sat_prefer(checker->sat, checker->problem->assumed, SAT_AS_LISTED);
    enum sat_result result = sat_solve_within(checker->sat, assumptions, CONFLICTS_FOR_GROWING);
    dual->is_greedy = result != SAT_UNKNOWN;
    if (dual->is_greedy)
        return result == SAT_SATISFIABLE;
    sat_prefer(checker->sat, checker->problem->assumed, SAT_PHASE_ONLY);
    return sat_solve(checker->sat, assumptions);
}

static bool qualifies(struct space *space, struct set set)
{
    struct dual *dual = (struct dual *)space;
    struct checker *checker = dual->checker;
    checker_adopt(checker, set);
    dual->demand.size = 0;
    for (uint32_t scenario = 0; scenario < checker_scenario_count(checker); scenario++) {
        if (!grow(dual, scenario))
            return true;
        struct set failed = sat_denied(checker->sat);
        if (failed.size == 1 && checker_scenario_count(checker) == 1)
            demand_necessary_members(dual, failed.at[0]);
        for (size_t i = 0; i < failed.size; i++)
            add_ways_to_break(dual, failed.at[i]);
    }
    sat_add(space->sat, set_of(&dual->demand));
    return false;
}

/* Shrinks with what the space knows, and teaches it the models that come up. */
struct miner {
    struct shrinker shrinker;
    struct dual *dual;
};

static bool allows(struct shrinker *shrinker, struct set members)
{
    return !qualifies(&((struct miner *)shrinker)->dual->space, members);
}

/* Each nogood within a candidate is a candidate, and so has what the space's solver derives. */
static void recall(struct shrinker *shrinker, uint8_t *standings, numbers *found)
{
    struct dual *dual = ((struct miner *)shrinker)->dual;
    struct space *space = &dual->space;
    dual->seed.size = 0;
    for (uint32_t member = 0; member < space->members; member++)
        if (standings[member] == STANDING_OUT)
            array_push(space->pool, &dual->seed, space_absent(member));
    sat_propagate(space->sat, set_of(&dual->seed));
    for (uint32_t member = 0; member < space->members; member++)
        if (standings[member] == STANDING_IN && sat_holds(space->sat, space_present(member))) {
            standings[member] = STANDING_NECESSARY;
            array_push(space->pool, found, member);
        }
}

/* Takes a largest candidate, which is the likeliest to be inconsistent, and shrinks it. */
static enum leap leap(struct space *space, numbers *set)
{
    struct dual *dual = (struct dual *)space;
    for (uint32_t member = (uint32_t)dual->order.size; member < space->members; member++)
        array_push(space->pool, &dual->order, space_present(member));
    sat_prefer(space->sat, set_of(&dual->order), SAT_AS_LISTED);
    if (!sat_solve(space->sat, (struct set){0}))
        return LEAP_NONE_LEFT;
    set->size = 0;
    for (uint32_t member = 0; member < space->members; member++)
        if (sat_holds(space->sat, space_present(member)))
            array_push(space->pool, set, member);
    if (!qualifies(space, set_of(set))) {
        /* Seeds in one order differ little, so the next thousands would be consistent too. */
        random_shuffle(&dual->random, dual->order.at, dual->order.size);
        return LEAP_MISSED;
    }
    checker_core(dual->checker, set);
    struct miner miner = {{allows, recall}, dual};
    /* Shrinking in place teaches the space much the first time, but is slow unless it is small. */
    if (!dual->landings++ || dual->is_region)
        checker_shrink(dual->checker, set, &miner.shrinker);
    else
        checker_shrink_apart(dual->checker, set, &miner.shrinker, dual->selectors,
                             space->statistics);
    return LEAP_LANDED;
}

static struct space *again(const struct space *space)
{
    const struct dual *dual = (const struct dual *)space;
    return space_of_dual_nogoods(space->pool, dual->checker->problem, space->statistics);
}

static struct space *within(const struct space *space, struct set members)
{
    const struct dual *dual = (const struct dual *)space;
    struct pool *pool = pool_child(space->pool);
    struct problem *part = pool_make(pool, struct problem, 1);
    *part = restrict_problem(pool, dual->checker->problem, dual->selectors, members);
    struct space *region = space_of_dual_nogoods(pool, part, space->statistics);
    ((struct dual *)region)->is_region = true;
    return region;
}

static const struct space_methods methods = {
    .again = again, .qualifies = qualifies, .confirm = qualifies, .leap = leap, .within = within};

struct space *space_of_dual_nogoods(struct pool *pool, const struct problem *problem,
                                    struct sat_statistics *statistics)
{
    struct dual *dual = pool_make(pool, struct dual, 1);
    space_start(&dual->space, &methods, pool, (uint32_t)problem->assumed.size, statistics);
    dual->checker = checker_new(pool, problem, statistics);
    dual->selectors = simplify_selectors(pool, problem);
    dual->occurrences = family_transpose(pool, &problem->clauses, 2 * (size_t)problem->vars);
    dual->breakers = pool_make(pool, lit, family_size(&problem->clauses));
    memset(dual->breakers, 0xFF, family_size(&problem->clauses) * sizeof(lit));
    dual->standings = pool_make(pool, uint8_t, problem->assumed.size);
    memset(dual->standings, STANDING_IN, problem->assumed.size);
    return &dual->space;
}
