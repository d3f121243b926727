/* Every query with a single answer against truth tables, on changing bases and sessions. */
#include "tests/unit/rounds.h"

#include <math.h>

static cube read_literals(const struct query *query, const struct answer *answer)
{
    expect(rounds_are_sorted(query, set_of(&answer->literals)));
    return cube_of(set_of(&answer->literals));
}

static bool allows(struct table table, cube literals)
{
    return table_any(table_and(table, table_of_cube(literals)));
}

static cube symbols_of(cube literals)
{
    return (literals | cube_negate(literals)) & TRUTH_POSITIVE;
}

static cube last_scenario(const struct query *query)
{
    size_t count = family_size(&query->scenarios);
    return count ? cube_of(family_at(&query->scenarios, count - 1)) : 0;
}

static void check_consistent(struct generator *random)
{
    struct query query = generator_query(random);
    query.environment = generator_assumptions(random, 8);
    generator_add_scenarios(random, &query);
    struct truth truth = truth_make(random->pool, &query);
    struct answer answer = rounds_ask(query_consistent, &query);
    cube environment = cube_of(query.environment), got = read_literals(&query, &answer);
    expect(answer.holds == truth_is_consistent(&truth, environment));
    if (answer.holds) {
        expect(symbols_of(got) == truth.s);
        expect(allows(truth.k, got | environment | last_scenario(&query)));
        return;
    }
    expect(!(got & ~environment) && !truth_is_consistent(&truth, got));
    array_each (literal, &answer.literals)
        expect(truth_is_consistent(&truth, got & ~(1U << *literal)));
}

static void check_entails(struct generator *random)
{
    struct query query = generator_query(random);
    query.environment = generator_assumptions(random, 3);
    query.goal = generator_goal(random);
    query.policy = generator_below(random, 6);
    if (query.policy >= POLICY_CCWA) {
        query.minimize = (struct optional_set){true, generator_symbols(random, 8)};
        query.fixed = generator_symbols(random, 2);
    }
    struct truth truth = truth_make(random->pool, &query);
    struct table counter = table_and(truth_world(&truth), table_not(table_of_code(query.goal)));
    struct answer answer = rounds_ask(query_entails, &query);
    cube got = read_literals(&query, &answer);
    expect(answer.holds == !table_any(counter));
    expect(answer.holds || (allows(counter, got) &&
                            symbols_of(got) == (truth.s | symbols_of(cube_of(query.goal)))));
}

static void check_context_suspects_and_cone(struct generator *random)
{
    struct query query = generator_query(random), context = query, cone = query;
    context.environment = generator_assumptions(random, 4);
    context.negative = generator_below(random, 2);
    struct truth truth = truth_make(random->pool, &context);
    struct answer answer = rounds_ask(query_context, &context);
    expect(answer.holds == truth_is_consistent(&truth, cube_of(context.environment)));
    expect(read_literals(&query, &answer) == truth_context(&truth, cube_of(context.environment)));

    cone.symbols = (struct optional_set){true, generator_symbols(random, 2)};
    truth = truth_make(random->pool, &cone);
    answer = rounds_ask(query_cone, &cone);
    expect(read_literals(&query, &answer) == truth_cone(&truth));

    generator_add_scenarios(random, &query);
    truth = truth_make(random->pool, &query);
    numbers nogoods = truth_sets(&truth, query_nogoods);
    cube suspects = 0;
    array_each (nogood, &nogoods)
        suspects |= *nogood;
    answer = rounds_ask(query_suspects, &query);
    expect(read_literals(&query, &answer) == suspects);
}

static struct table meaning_of(const struct truth *truth, uint64_t id)
{
    struct statement statement;
    expect(snapshot_find_statement(truth->query->snapshot, id, &statement));
    expect(truth_has_in_focus(truth, &statement));
    return table_of_statement(&statement);
}

static bool is_enough(const struct truth *truth, const struct answer *answer, struct table counter,
                      uint64_t left_out)
{
    array_each (id, &answer->statements)
        if (*id != left_out)
            counter = table_and(counter, meaning_of(truth, *id));
    return !table_any(counter);
}

/* Each step follows from what is known by then, and the last ones leave no way out. */
static void check_steps(const struct truth *truth, const struct answer *answer, cube known,
                        struct table counter)
{
    array_each (step, &answer->steps) {
        cube result = step->literal == NO_LIT ? 0 : 1U << step->literal;
        bool is_listed = false;
        array_each (id, &answer->statements)
            is_listed |= *id == step->statement;
        expect(is_listed && rounds_are_sorted(truth->query, step->from));
        expect(!(cube_of(step->from) & ~known) && !(result & known));
        expect(
            !allows(meaning_of(truth, step->statement), cube_of(step->from) | cube_negate(result)));
        known |= result ? result : 3;
    }
    expect(!answer->steps.size || !allows(counter, known));
}

static void check_explain(struct generator *random)
{
    struct query query = generator_query(random);
    query.environment = generator_assumptions(random, 8);
    if (generator_below(random, 4))
        query.goal = generator_goal(random);
    struct truth truth = truth_make(random->pool, &query);
    cube known = truth.given | cube_of(query.environment);
    struct table counter = table_and(table_of_cube(known), table_not(table_of_code(query.goal)));
    struct answer answer = rounds_ask(query_explain, &query);
    expect(answer.holds == !table_any(table_and(truth.k, counter)));
    expect(answer.holds ? is_enough(&truth, &answer, counter, 0) : !answer.statements.size);
    for (size_t i = 0; i < answer.statements.size; i++) {
        expect(!is_enough(&truth, &answer, counter, answer.statements.at[i]));
        expect(!i || answer.statements.at[i - 1] < answer.statements.at[i]);
    }
    check_steps(&truth, &answer, known, counter);
    bool is_forward = random->is_horn && !(known & ~TRUTH_POSITIVE) &&
                      (!query.goal.size || (query.goal.size == 1 && !(query.goal.at[0] & 1)));
    expect(!is_forward || answer.steps.size == answer.statements.size);
}

static double chance_of(const struct truth *truth, cube diagnosis)
{
    return truth_score(truth, query_diagnoses, MEASURE_PROBABILITY, diagnosis);
}

static void check_weights(const struct truth *truth, const struct answer *answer)
{
    numbers all = truth_sets(truth, query_diagnoses);
    size_t leading = truth->query->leading, count = family_size(&answer->sets), found = 0;
    double total = 0, least = 1, best_left = 0;
    array_each (diagnosis, &all) {
        bool is_listed = false;
        for (size_t i = 0; i < count; i++)
            is_listed |= cube_of(family_at(&answer->sets, i)) == *diagnosis;
        double chance = chance_of(truth, *diagnosis);
        found += is_listed;
        total += is_listed ? chance : 0;
        least = is_listed ? fmin(least, chance) : least;
        best_left = is_listed ? best_left : fmax(best_left, chance);
    }
    expect(found == count && answer->scores.size == count && best_left <= least * (1 + 1e-9));
    expect(total > 0 ? count == (leading < all.size ? leading : all.size) : best_left == 0);
    for (size_t i = 0; i < count; i++)
        expect(rounds_are_near(answer->scores.at[i],
                               chance_of(truth, cube_of(family_at(&answer->sets, i))) / total));
}

static struct probe true_probe(const struct truth *truth, const struct answer *answer,
                               uint32_t symbol)
{
    double entailed = 0, open = 0;
    for (size_t i = 0; i < family_size(&answer->sets); i++) {
        cube held =
            (truth->h & ~cube_of(family_at(&answer->sets, i))) | last_scenario(truth->query);
        if (!allows(truth->k, held | 1U << lit_make(symbol, true)))
            entailed += answer->scores.at[i];
        else if (allows(truth->k, held | 1U << lit_make(symbol, false)))
            open += answer->scores.at[i];
    }
    double p = entailed + open / 2;
    return (struct probe){
        symbol, p, .gain = (p > 0 && p < 1 ? -p * log2(p) - (1 - p) * log2(1 - p) : 0) - open};
}

static void check_probe(struct generator *random)
{
    struct query query = generator_query(random);
    generator_add_scenarios(random, &query);
    query.leading = generator_below(random, 2) ? 100 : 1 + generator_below(random, 3);
    if (!generator_below(random, 3))
        query.symbols = (struct optional_set){true, generator_symbols(random, 8)};
    struct truth truth = truth_make(random->pool, &query);
    struct answer answer = {.has_limit = generator_below(random, 2)};
    answer.limit = generator_below(random, 3);
    enum stop stop = query_run(query_probe, &query, &answer);
    expect(stop == (rounds_lack_probability(&truth) ? STOP_ERROR : STOP_NONE));
    if (stop)
        return;
    check_weights(&truth, &answer);
    cube left = query.symbols.present ? 0 : truth.s & ~symbols_of(truth.h);
    for (size_t i = 0; i < query.symbols.set.size; i++)
        left |= 1U << lit_make(query.symbols.set.at[i], false);
    size_t count = family_size(&answer.sets) ? (size_t)__builtin_popcount(left) : 0;
    expect(answer.probes.size == (answer.has_limit && answer.limit < count ? answer.limit : count));
    array_each (probe, &answer.probes) {
        struct probe wanted = true_probe(&truth, &answer, probe->symbol);
        expect(left >> lit_make(probe->symbol, false) & 1);
        left &= ~(1U << lit_make(probe->symbol, false));
        expect(rounds_are_near(probe->p_true, wanted.p_true));
        expect(rounds_are_near(probe->gain, wanted.gain));
        for (cube rest = left; rest; rest &= rest - 1)
            expect(true_probe(&truth, &answer, lit_var(__builtin_ctz(rest))).gain <=
                   probe->gain + 1e-9);
    }
}

static void check_belief(struct generator *random)
{
    struct query query = generator_query(random);
    query.goal = generator_goal(random);
    struct truth truth = truth_make(random->pool, &query);
    struct answer answer = {0};
    enum stop stop = query_run(query_belief, &query, &answer);
    expect(stop == (rounds_lack_probability(&truth) ? STOP_ERROR : STOP_NONE));
    if (stop)
        return;
    struct table goal = table_of_code(query.goal);
    double sound = 0, proving = 0, allowing = 0;
    cube held = 0;
    do {
        double chance = allows(truth.k, held) ? chance_of(&truth, truth.h & ~held) : 0;
        sound += chance;
        proving += allows(table_and(truth.k, table_not(goal)), held) ? 0 : chance;
        allowing += allows(table_and(truth.k, goal), held) ? chance : 0;
        held = (held - truth.h) & truth.h;
    } while (held);
    expect(rounds_are_near(answer.conflict, 1 - sound));
    expect(sound > 0 ? rounds_are_near(answer.belief, proving / sound) &&
                           rounds_are_near(answer.plausibility, allowing / sound)
                     : isnan(answer.belief) && isnan(answer.plausibility));
}

static void consistency_matches(struct pool *pool)
{
    rounds_play(pool, 100, check_consistent);
}

static void entailment_matches_under_each_policy(struct pool *pool)
{
    rounds_play(pool, 200, check_entails);
}

static void contexts_suspects_and_cones_match(struct pool *pool)
{
    rounds_play(pool, 100, check_context_suspects_and_cone);
}

static void explanations_are_minimal_and_their_steps_follow(struct pool *pool)
{
    rounds_play(pool, 300, check_explain);
}

static void probes_match(struct pool *pool)
{
    rounds_play(pool, 100, check_probe);
}

static void beliefs_match(struct pool *pool)
{
    rounds_play(pool, 60, check_belief);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(consistency_matches),
        pool_unit_test(entailment_matches_under_each_policy),
        pool_unit_test(contexts_suspects_and_cones_match),
        pool_unit_test(explanations_are_minimal_and_their_steps_follow),
        pool_unit_test(probes_match),
        pool_unit_test(beliefs_match),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
