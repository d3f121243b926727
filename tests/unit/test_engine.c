/* Every engine against truth tables, on problems of a dozen variables. */
#include "core/diagram/diagram.h"
#include "core/engine/engine.h"
#include "tests/unit/harness.h"

#include <math.h>
#include <stdlib.h>

enum { VARS = 11, MEMBERS = 8, SETS = 1 << MEMBERS };

struct trial {
    struct pool *pool;
    uint64_t seed;
    struct problem problem;
    struct engine_options options;
    bool is_minimal[SETS], is_wanted[SETS];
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

static size_t count_true(uint32_t row, struct set lits)
{
    size_t count = 0;
    for (size_t i = 0; i < lits.size; i++)
        count += (row >> lit_var(lits.at[i]) & 1) != lit_is_negated(lits.at[i]);
    return count;
}

static bool satisfies(uint32_t row, const struct family *clauses)
{
    for (size_t i = 0; i < family_size(clauses); i++)
        if (!count_true(row, family_at(clauses, i)))
            return false;
    return true;
}

/* Clears each set that has no model with K and `cube`. */
static void keep_consistent(const struct problem *problem, struct set cube, bool *sets)
{
    bool has_model[SETS] = {0};
    for (uint32_t row = 0; row < 1 << VARS; row++) {
        if (count_true(row, cube) < cube.size ||
            count_true(row, problem->facts) < problem->facts.size ||
            !satisfies(row, &problem->clauses))
            continue;
        uint32_t set = 0;
        for (uint32_t member = 0; member < MEMBERS; member++)
            set |= count_true(row, SET(problem->assumed.at[member])) << member;
        has_model[set] = true;
    }
    for (uint32_t set = SETS; set--;) {
        for (uint32_t member = 0; member < MEMBERS; member++)
            has_model[set] |= has_model[set | 1U << member];
        sets[set] &= has_model[set];
    }
}

static void find_minimal_sets(struct trial *trial, enum problem_kind kind)
{
    const struct problem *problem = &trial->problem;
    bool is_consistent[SETS], allows_denial[SETS], qualifies[SETS];
    memset(is_consistent, true, SETS);
    memset(allows_denial, true, SETS);
    keep_consistent(problem, (struct set){0}, is_consistent);
    keep_consistent(problem, SET(lit_not(problem->goal)), allows_denial);
    for (size_t i = 0; i < family_size(&problem->scenarios); i++)
        keep_consistent(problem, family_at(&problem->scenarios, i), is_consistent);
    for (uint32_t set = 0; set < SETS; set++) {
        qualifies[set] = kind == PROBLEM_DIAGNOSES ? is_consistent[SETS - 1 - set]
                         : kind == PROBLEM_NOGOODS ? !is_consistent[set]
                                                   : is_consistent[set] && !allows_denial[set];
        trial->is_minimal[set] = qualifies[set];
        for (uint32_t bit = 1; bit < SETS; bit *= 2)
            trial->is_minimal[set] &= !(set & bit && qualifies[set ^ bit]);
    }
}

static struct weights make_weights(struct trial *trial)
{
    static const double chances[] = {0, 1, 0.5, 0.3, 0.1, 0.9, 0.9, 0.99, 0.99, 0.7, 0.8, 0.6};
    double *in = pool_make(trial->pool, double, 2 * MEMBERS), *out = in + MEMBERS;
    enum ties ties = roll(trial, 3);
    for (uint32_t member = 0; member < MEMBERS; member++) {
        double chance = chances[roll(trial, 12)];
        in[member] = ties == TIES_ABSOLUTE ? -log1p(-chance)
                                           : (1 + roll(trial, 3)) * (ties == TIES_EXACT ? 1 : 0.1);
        out[member] = -log(chance);
    }
    return (struct weights){in, ties == TIES_ABSOLUTE && roll(trial, 3) ? out : NULL, ties};
}

static void make_selection(struct trial *trial)
{
    struct selection *selection = &trial->options.selection;
    uint32_t *levels = pool_make(trial->pool, uint32_t, MEMBERS);
    for (uint32_t member = 0; member < MEMBERS; member++)
        levels[member] = 1 + 2 * roll(trial, 3);
    *selection = (struct selection){.has_max_size = !roll(trial, 4),
                                    .max_size = roll(trial, 5),
                                    .preference = roll(trial, 3) ? roll(trial, 5) : PREFERENCE_NONE,
                                    .preferred = make_weights(trial),
                                    .levels = levels};
    while (!roll(trial, 3))
        family_add(trial->pool, &selection->where,
                   some_literals(trial, 1 + roll(trial, 2), MEMBERS));
    if (roll(trial, 2))
        selection->order = make_weights(trial);
}

static double score_of(const struct weights *weights, uint32_t set)
{
    double score = 0;
    for (uint32_t member = 0; member < MEMBERS; member++)
        score += set >> member & 1 ? weights->in[member] : weights->out ? weights->out[member] : 0;
    return score;
}

static uint32_t levels_of(const struct selection *selection, uint32_t set)
{
    uint32_t levels = 0;
    for (uint32_t member = 0; member < MEMBERS; member++)
        levels |= (set >> member & 1) << selection->levels[member];
    return levels;
}

static bool is_lower(uint32_t levels, uint32_t others)
{
    return __builtin_clz(levels | 1) > __builtin_clz(others | 1);
}

static bool beats(const struct selection *selection, uint32_t e, uint32_t f)
{
    switch (selection->preference) {
    case PREFERENCE_WEIGHTS:
        return weights_tie_bound(&selection->preferred, score_of(&selection->preferred, e)) <
               score_of(&selection->preferred, f);
    case PREFERENCE_WORST_IN:
        return is_lower(levels_of(selection, e), levels_of(selection, f));
    case PREFERENCE_WEAK_WORST_IN:
        return levels_of(selection, e) < levels_of(selection, f);
    case PREFERENCE_ELITIST:
        return is_lower(levels_of(selection, e & ~f), levels_of(selection, f & ~e));
    default:
        return false;
    }
}

static size_t find_wanted_sets(struct trial *trial)
{
    const struct selection *selection = &trial->options.selection;
    numbers passing = {0};
    for (uint32_t set = 0; set < SETS; set++)
        if (trial->is_minimal[set] && satisfies(set, &selection->where) &&
            (!selection->has_max_size || (size_t)__builtin_popcount(set) <= selection->max_size))
            array_push(trial->pool, &passing, set);
    memset(trial->is_wanted, false, SETS);
    size_t count = 0;
    array_each (set, &passing) {
        bool is_beaten = false;
        array_each (other, &passing)
            is_beaten |= beats(selection, *other, *set);
        count += trial->is_wanted[*set] = !is_beaten;
    }
    return count;
}

static uint32_t bits_of(struct set set)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < set.size; i++)
        bits |= 1U << set.at[i];
    assert_int_equal(__builtin_popcount(bits), set.size);
    return bits;
}

static void check_engine(struct trial *trial, enum engine engine)
{
    size_t count = find_wanted_sets(trial);
    struct collector found = collector_make(trial->pool), conflicts = collector_make(trial->pool);
    struct engine_report report = {0};
    trial->options.engine = engine;
    trial->options.found_conflicts = &conflicts.sink;
    engine_run(trial->pool, &trial->problem, &trial->options, &found.sink, &report);
    assert_true(engine == ENGINE_AUTO ? report.engine != ENGINE_AUTO : report.engine == engine);
    assert_int_equal(family_size(&found.sets), count);
    const struct weights *order = &trial->options.selection.order;
    for (size_t i = 0; i < count; i++) {
        uint32_t set = bits_of(family_at(&found.sets, i));
        assert_true(trial->is_wanted[set]);
        trial->is_wanted[set] = false;
        if (i && order->in)
            assert_true(score_of(order, bits_of(family_at(&found.sets, i - 1))) <=
                        score_of(order, set) + 1e-9);
    }
    /* Later calls start from these, so a false one would show. */
    for (size_t i = 0; i < family_size(&conflicts.sets); i++)
        family_add(trial->pool, &trial->options.known_conflicts, family_at(&conflicts.sets, i));
}

static void check_suspects(struct trial *trial)
{
    find_minimal_sets(trial, PROBLEM_NOGOODS);
    uint32_t expected = 0;
    for (uint32_t set = 0; set < SETS; set++)
        expected |= trial->is_minimal[set] ? set : 0;
    numbers suspects = engine_suspects(trial->pool, &trial->problem, &(struct engine_report){0});
    assert_int_equal(bits_of(set_of(&suspects)), expected);
}

static void every_engine_agrees_with_truth_tables(struct pool *pool)
{
    const char *rounds = getenv("ROUNDS");
    for (long round = 0; round < (rounds ? strtol(rounds, NULL, 10) : 700); round++) {
        struct trial trial = {.pool = pool_child(pool), .seed = (uint64_t)round * 7919};
        make_problem(&trial);
        find_minimal_sets(&trial, trial.problem.kind);
        for (int selection = 0; selection < 5; selection++, make_selection(&trial))
            for (enum engine engine = ENGINE_AUTO; engine <= ENGINE_DIAGRAM; engine++)
                if (engine != ENGINE_DIAGRAM || diagram_serves(&trial.problem))
                    check_engine(&trial, engine);
        check_suspects(&trial);
        pool_delete(trial.pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {pool_unit_test(every_engine_agrees_with_truth_tables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
