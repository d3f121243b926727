/* Every engine against truth tables on small problems, and against each other on larger ones.
 * Every other round runs in haste, which brings in the rivals and the methods for hard cases. */
#include "core/diagram/diagram.h"
#include "core/engine/engine.h"
#include "core/mpl/ranking.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

#include <math.h>

enum { VARS = 11, MEMBERS = 8, SETS = 1 << MEMBERS };

struct trial {
    struct pool *pool;
    uint64_t seed;
    struct problem problem;
    enum engine engine;
    struct collector *conflicts;
    numbers all; /* the masks of the minimal sets, once they are known */
};

static uint32_t roll(struct trial *trial, uint32_t bound)
{
    return random_below(&trial->seed, bound);
}

static struct set some_literals(struct trial *trial, size_t count, uint32_t vars)
{
    lit *lits = pool_make(trial->pool, lit, count);
    for (size_t i = 0; i < count; i++)
        lits[i] = roll(trial, 2 * vars);
    return (struct set){lits, count};
}

/* Most members are selectors of the low variables; the rest are any literal not yet taken. */
static void make_problem(struct trial *trial)
{
    struct problem *problem = &trial->problem;
    lit *assumed = pool_make(trial->pool, lit, MEMBERS);
    for (uint32_t member = 0; member < MEMBERS; member++)
        assumed[member] = lit_make(member, false);
    if (!roll(trial, 3))
        assumed[MEMBERS - 1] = lit_make(roll(trial, VARS), true);
    *problem =
        (struct problem){.kind = roll(trial, 3), .vars = VARS, .assumed = {assumed, MEMBERS}};
    uint32_t first_plain = roll(trial, 4) ? 6 : 0;
    for (uint32_t count = 4 + roll(trial, 22); count--;) {
        numbers clause = {0};
        for (uint32_t i = 1 + roll(trial, 2); i--;)
            array_push(trial->pool, &clause, lit_make(roll(trial, 7), true));
        for (uint32_t i = roll(trial, 8) ? 1 + roll(trial, 2) : 0; i--;)
            array_push(trial->pool, &clause,
                       2 * first_plain + roll(trial, 2 * (VARS - first_plain)));
        size_t skipped = !roll(trial, 6) && clause.size > 2;
        family_add(trial->pool, &problem->clauses,
                   (struct set){clause.at + skipped, clause.size - skipped});
    }
    problem->facts = some_literals(trial, !roll(trial, 4), VARS);
    problem->goal = 2 * VARS - 1 - roll(trial, 12);
    for (uint32_t i = problem->kind != PROBLEM_LABEL && !roll(trial, 3) ? 1 + roll(trial, 4) : 0;
         i--;)
        family_add(trial->pool, &problem->scenarios, some_literals(trial, roll(trial, 3), VARS));
}

/* Negating some variables everywhere changes no answer, but makes members negative. */
static void negate_some_variables(struct trial *trial)
{
    struct problem *problem = &trial->problem;
    uint32_t negated = roll(trial, 1 << VARS);
    struct set lists[] = {set_of(&problem->clauses.items),
                          set_of(&problem->scenarios.items),
                          problem->facts,
                          problem->assumed,
                          {&problem->goal, 1}};
    for (size_t list = 0; list < sizeof lists / sizeof *lists; list++)
        for (size_t i = 0; i < lists[list].size; i++)
            ((lit *)lists[list].at)[i] ^= negated >> lit_var(lists[list].at[i]) & 1;
}

static numbers minimal_sets(struct trial *trial, enum problem_kind kind)
{
    const struct problem *problem = &trial->problem;
    bool *is_conflict = brute_force_conflicts(trial->pool, problem, (struct set){0});
    bool *entails = brute_force_conflicts(trial->pool, problem, SET(lit_not(problem->goal)));
    for (size_t i = 0; i < family_size(&problem->scenarios); i++) {
        bool *there =
            brute_force_conflicts(trial->pool, problem, family_at(&problem->scenarios, i));
        for (uint32_t set = 0; set < SETS; set++)
            is_conflict[set] |= there[set];
    }
    bool qualifies[SETS];
    for (uint32_t set = 0; set < SETS; set++)
        qualifies[set] = kind == PROBLEM_DIAGNOSES ? !is_conflict[SETS - 1 - set]
                         : kind == PROBLEM_NOGOODS ? is_conflict[set]
                                                   : entails[set] && !is_conflict[set];
    return brute_force_minimal(trial->pool, qualifies, MEMBERS);
}

/* Holds what a search says on its way to the first set that it gives. */
struct listener {
    struct sink sink;
    struct sink *next;
    struct ranking ranking;
    numbers all;
    amount bound, best;
};

static void hear(struct sink *sink, amount bound, const struct set *best)
{
    struct listener *listener = (struct listener *)sink;
    listener->bound = amount_max(listener->bound, bound);
    if (!best)
        return;
    listener->best = ranking_score(&listener->ranking, *best);
    bool holds_a_set = false;
    array_each (mask, &listener->all)
        holds_a_set |= !(*mask & ~mask_of(*best));
    assert_true(holds_a_set);
}

static void take_within_bounds(struct sink *sink, struct set set)
{
    struct listener *listener = (struct listener *)sink;
    amount score = ranking_score(&listener->ranking, set);
    amount slack = listener->ranking.weights->ties == TIES_EXACT ? 0 : 1e-6;
    assert_true(listener->bound <= score + slack && score <= listener->best + slack);
    listener->best = INFINITY;
    listener->next->take(listener->next, set);
}

static struct sink *listen_to(struct pool *pool, const struct trial *trial,
                              const struct selection *selection, struct sink *next)
{
    const struct weights *weights =
        selection->preference == PREFERENCE_WEIGHTS ? &selection->preferred : &selection->order;
    if (!weights->in || next->take_count)
        return next;
    struct listener *listener = pool_make(pool, struct listener, 1);
    *listener =
        (struct listener){{take_within_bounds, NULL, next->most, hear},
                          next,
                          ranking_make(pool, weights, (uint32_t)trial->problem.assumed.size),
                          trial->all,
                          .best = INFINITY};
    return &listener->sink;
}

/* Each run starts from the conflicts that the earlier ones reported, so a false one would show. */
static void run_engine(struct pool *pool, const void *subject, const struct selection *selection,
                       struct sink *sink)
{
    const struct trial *trial = subject;
    struct collector known = collector_make(pool);
    family_give(&trial->conflicts->sets, &known.sink);
    struct engine_report report = {0};
    sink = listen_to(pool, trial, selection, sink);
    engine_run(&(struct search){pool, &trial->problem, sink, &report, trial->engine, *selection,
                                .known_conflicts = known.sets,
                                .found_conflicts = &trial->conflicts->sink});
    assert_true(trial->engine ? report.engine == trial->engine : report.engine != ENGINE_AUTO);
}

static void check_suspects(struct trial *trial)
{
    numbers nogoods = minimal_sets(trial, PROBLEM_NOGOODS);
    uint32_t expected = 0;
    array_each (nogood, &nogoods)
        expected |= *nogood;
    struct collector suspects = collector_make(trial->pool);
    engine_suspects(trial->pool, &trial->problem, &suspects.sink, &(struct engine_report){0});
    assert_int_equal(mask_of(set_of(&suspects.sets.items)), expected);
    assert_int_equal(family_size(&suspects.sets), __builtin_popcount(expected));
}

static void every_engine_agrees_with_truth_tables(struct pool *pool)
{
    for (long round = 0; round < harness_rounds(250); round++) {
        struct trial trial = {.pool = pool_child(pool), .seed = (uint64_t)round * 7919};
        struct collector conflicts = collector_make(trial.pool);
        trial.conflicts = &conflicts;
        pool_budget(pool)->haste = round % 2 * (12 + round % 11);
        make_problem(&trial);
        if (round % 3)
            negate_some_variables(&trial);
        numbers all = trial.all = minimal_sets(&trial, trial.problem.kind);
        struct selection selection = {0};
        for (int i = 0; i < 4; i++) {
            for (trial.engine = ENGINE_AUTO; trial.engine <= ENGINE_DIAGRAM; trial.engine++)
                if (trial.engine != ENGINE_DIAGRAM || diagram_serves(&trial.problem))
                    brute_force_check(trial.pool, run_engine, &trial, all, MEMBERS, &selection);
            selection = brute_force_random_selection(trial.pool, &trial.seed, MEMBERS);
        }
        check_suspects(&trial);
        pool_delete(trial.pool);
    }
}

/* Random 3-SAT with this many members has hundreds of sets, and enough overlap among their cores to
 * reach branch and bound, leaps, and every style of search. */
enum { LARGE_VARS = 60, LARGE_MEMBERS = 24, LARGE_ROUNDS = 12 };

static void make_large_problem(struct trial *trial)
{
    lit *assumed = pool_make(trial->pool, lit, LARGE_MEMBERS);
    for (uint32_t member = 0; member < LARGE_MEMBERS; member++)
        assumed[member] = lit_make(member, false);
    trial->problem = (struct problem){.kind = roll(trial, 3),
                                      .vars = LARGE_VARS,
                                      .assumed = {assumed, LARGE_MEMBERS},
                                      .goal = 2 * LARGE_VARS - 1};
    for (uint32_t count = 160 + roll(trial, 50); count--;)
        family_add(trial->pool, &trial->problem.clauses, some_literals(trial, 3, LARGE_VARS));
}

static struct weights spread_weights(struct trial *trial)
{
    amount *in = pool_make(trial->pool, amount, 2 * LARGE_MEMBERS), *out = in + LARGE_MEMBERS;
    enum ties ties = roll(trial, 3);
    amount least = ties == TIES_EXACT && roll(trial, 2) ? AMOUNT_EXACT_BELOW / 32 : 100;
    for (uint32_t member = 0; member < LARGE_MEMBERS; member++) {
        double chance = roll(trial, 30) ? 0.45 + 0.005 * roll(trial, 110) : roll(trial, 2);
        in[member] = ties == TIES_ABSOLUTE
                         ? -log1p(-chance)
                         : (least + roll(trial, 60)) * (ties == TIES_EXACT ? 1 : 0.1);
        out[member] = -log(chance);
    }
    return (struct weights){in, ties == TIES_ABSOLUTE ? out : NULL, ties};
}

static void engines_agree_on_larger_problems(struct pool *pool)
{
    for (long round = 0; round < harness_rounds(LARGE_ROUNDS); round++) {
        struct trial trial = {.pool = pool_child(pool), .seed = (uint64_t)round * 104729 + 1};
        struct collector conflicts = collector_make(trial.pool);
        trial.conflicts = &conflicts;
        pool_budget(pool)->haste = 0;
        make_large_problem(&trial);
        trial.engine = ENGINE_MPL;
        struct selection selection = {0};
        struct family sets = brute_force_first_sets(trial.pool, run_engine, &trial, &selection, 0);
        numbers all = {0};
        for (size_t i = 0; i < family_size(&sets); i++)
            array_push(trial.pool, &all, mask_of(family_at(&sets, i)));
        numbers_make_set(&all);
        trial.all = all;
        /* Great haste gives the rivals nearly all the time, so a hard extra round could take
         * minutes. */
        pool_budget(pool)->haste =
            round % 2 * (round < LARGE_ROUNDS ? 6 + round % 11 : 3 + round % 7);
        for (int i = 0; i < 4; i++) {
            trial.engine = i ? roll(&trial, 3) : ENGINE_DUAL;
            brute_force_check(trial.pool, run_engine, &trial, all, LARGE_MEMBERS, &selection);
            selection = brute_force_random_selection(trial.pool, &trial.seed, LARGE_MEMBERS);
            selection.preferred = spread_weights(&trial);
            selection.order = spread_weights(&trial);
            selection.preference = i ? selection.preference : PREFERENCE_NONE;
        }
        pool_delete(trial.pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(every_engine_agrees_with_truth_tables),
        pool_unit_test(engines_agree_on_larger_problems),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
