/* The queries of chance, and each way to compile events, against truth tables. */
#include "core/chance/events.h"
#include "tests/unit/devices.h"
#include "tests/unit/harness.h"

#include <inttypes.h>

static uint64_t present_seed;

/* Relative, since small chances must keep their digits. NAN equals NAN. */
#define assert_near(got, want, slack) check_near((double)(got), want, slack, __LINE__)
static void check_near(double got, double want, double slack, int line)
{
    if (isnan(want) ? !isnan(got) : !(fabs(got - want) <= 1e-12 * fabs(want) + slack))
        fail_msg("line %d, seed %" PRIu64 ": %.17g is not %.17g", line, present_seed, got, want);
}

static void play(struct pool *pool, long rounds, void (*check)(struct device *, states *))
{
    for (present_seed = 1; present_seed <= (uint64_t)harness_rounds(rounds); present_seed++) {
        struct pool *scratch = pool_child(pool);
        struct device device = device_make(scratch, present_seed);
        states possible = device_states(&device);
        pool_budget(pool)->haste = present_seed % 4 * 7;
        check(&device, &possible);
        base_delete(device.kb.base);
        pool_delete(scratch);
    }
}

static struct answer ask(query_function *function, const struct query *query, bool count_only)
{
    struct answer answer = {.count_only = count_only};
    assert_near(query_run(function, query, &answer), STOP_NONE, 0);
    return answer;
}

static bool entails(const struct state *state, struct worlds goal)
{
    return !worlds_any(worlds_and(state->now, worlds_not(goal)));
}

/* Of the states that entail all of `goal`, or with `allowing` are consistent with it. */
static double mass(const states *kept, struct worlds goal, bool allowing)
{
    double sum = 0;
    array_each (state, kept)
        if (allowing ? !entails(state, worlds_not(goal)) : entails(state, goal))
            sum += state->prior;
    return sum;
}

static double total(const states *kept)
{
    return mass(kept, worlds_not((struct worlds){0}), false);
}

static void add_evidence(struct device *device, struct family *goals, bool proved, states *kept)
{
    struct worlds goal;
    if (random_below(&device->seed, 4))
        return;
    family_add(device->kb.pool, goals, device_goal(device, &goal));
    size_t size = 0;
    array_each (state, kept)
        if (entails(state, goal) == proved)
            kept->at[size++] = *state;
    kept->size = size;
}

static void check_probability(struct device *device, states *kept)
{
    struct query query = device_query(device);
    add_evidence(device, &query.proved, true, kept);
    add_evidence(device, &query.unproved, false, kept);
    struct worlds goals[3];
    query.has_goals = random_below(&device->seed, 3);
    for (size_t i = 0; query.has_goals && i < 3; i++)
        family_add(query.pool, &query.goals, device_goal(device, &goals[i]));
    struct answer answer = ask(query_probability, &query, false);
    double evidence = total(kept);
    size_t values = 0;
    for (uint32_t i = 0; i < device->random_count; i++)
        values += device->random[i].size;
    assert_near(answer.evidence, evidence, 0);
    assert_near(exp(answer.log_evidence), evidence, 0);
    assert_int_equal(answer.estimates.size, query.has_goals ? 3 : values);
    for (size_t i = 0; i < answer.estimates.size; i++) {
        struct estimate got = answer.estimates.at[i];
        struct worlds goal =
            query.has_goals ? goals[i] : worlds_of(device_from_base(device, got.value));
        assert_near(got.probability, kept->size ? mass(kept, goal, false) / evidence : NAN, 0);
        assert_near(got.upper, kept->size ? mass(kept, goal, true) / evidence : NAN, 0);
    }
}

static void probability_is_a_share_of_the_kept_states(struct pool *pool)
{
    play(pool, 500, check_probability);
}

static void check_diagram(const struct mdd *mdd, const struct variables *variables,
                          const struct device *device, const states *kept, struct worlds goal)
{
    struct chances chances = {variables, mdd, .weights = mdd_weigh(mdd, variables->priors.at)};
    assert_near(chance_given(chances_of_root(&chances, 0), chance_of(1)), total(kept), 0);
    assert_near(chance_given(chances_of_root(&chances, 2), chance_of(1)), mass(kept, goal, true),
                0);
    const struct odds *marginals = chances_marginals(&chances, 1);
    for (size_t i = 0; i < 2 * variables->literals.size; i++) {
        lit literal = variables->literals.at[i / 2] ^ i % 2;
        lit own = device_from_base(device, theory_symbolic(variables->theory, literal));
        assert_near(chance_given(chances_with(&chances, marginals, literal), chance_of(1)),
                    mass(kept, worlds_and(goal, worlds_of(own)), false), 0);
    }
    struct count count = mdd_count(mdd, variables->priors.at, mdd->roots.at[0]);
    assert_int_equal(count_clamped(&count), kept->size);

    amount costs[MOST_RANDOM * MOST_VALUES];
    double last = 1, sum = 0;
    for (size_t value = 0; value < variables->priors.size; value++)
        costs[value] = -log(variables->priors.at[value]);
    struct collector ways = collector_make(mdd->pool);
    mdd_list_in_order(mdd, costs, mdd->roots.at[0], &ways.sink);
    assert_int_equal(family_size(&ways.sets), kept->size);
    for (size_t s = 0; s < kept->size; s++) {
        double prior = 1;
        for (size_t i = 0; i < family_at(&ways.sets, s).size; i++)
            prior *= variables->priors.at[family_at(&ways.sets, s).at[i]];
        assert_true(prior <= last * (1 + 1e-12));
        sum += last = prior;
    }
    assert_near(sum, total(kept), 0);
}

static void check_every_way(struct device *device, states *kept)
{
    struct query query = device_query(device);
    struct pool *pool = query.pool;
    struct worlds goal;
    struct set code = device_goal(device, &goal);
    struct variables variables = variables_find(chance_theory(&query, true));
    struct events events = {.variables = &variables, .report = &(struct engine_report){0}};
    array_push(pool, &events.asked, event_of_entailing(variables.theory, code));
    array_push(pool, &events.asked, event_of_allowing(variables.theory, code));
    check_diagram(events_compile(&events), &variables, device, kept, goal);
    const struct mdd *ways[] = {events_by_gates(pool, &events, LISTING_NOGOODS),
                                events_by_gates(pool, &events, LISTING_DIAGNOSES),
                                events_by_elimination(pool, &events, plan_by_sweep),
                                events_by_elimination(pool, &events, plan_by_min_degree)};
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        check_diagram(ways[i], &variables, device, kept, goal);
}

static void every_way_compiles_the_same_events(struct pool *pool)
{
    play(pool, 300, check_every_way);
}

static void check_importance(struct device *device, states *kept)
{
    struct query query = device_query(device);
    struct worlds goal;
    query.goal = device_goal(device, &goal);
    struct answer answer = ask(query_importance, &query, false);
    assert_near(answer.probability, kept->size ? mass(kept, goal, false) / total(kept) : NAN, 0);
    assert_int_equal(answer.importances.size, snapshot_assumption_count(query.snapshot));
    array_each (row, &answer.importances)
        for (lit flip = 0; flip < 2; flip++) {
            struct worlds given = worlds_of(device_from_base(device, row->literal ^ flip));
            double whole = mass(kept, given, false);
            assert_near(flip ? row->without : row->with,
                        whole > 0 ? mass(kept, worlds_and(goal, given), false) / whole : NAN, 0);
        }
}

static void importance_is_probability_once_a_literal_is_given(struct pool *pool)
{
    play(pool, 200, check_importance);
}

static void check_states(struct device *device, states *possible)
{
    struct query query = device_query(device);
    struct answer answer = ask(query_states, &query, true);
    assert_int_equal(count_clamped(&answer.count), possible->size);
    answer = ask(query_states, &query, false);
    assert_near(family_size(&answer.sets), (double)possible->size, 0);
    for (size_t i = 0; i < possible->size; i++) {
        struct set set = family_at(&answer.sets, i);
        uint32_t departures = 0;
        for (size_t j = 0; j < set.size; j++)
            departures |= 1U << device_from_base(device, set.at[j]);
        double prior = 0;
        array_each (state, possible)
            if (state->departures == departures) {
                prior = state->prior;
                state->prior = 0;
            }
        assert_near(exp((double)answer.scores.at[i]), prior, 0);
    }
    struct answer best = {.has_limit = true, .limit = 3};
    query_run(query_states, &query, &best);
    assert_int_equal(best.scores.size, possible->size < 3 ? possible->size : 3);
    for (size_t i = 0; i < best.scores.size; i++)
        assert_near(best.scores.at[i], (double)answer.scores.at[i], 1e-12);
}

static void states_come_best_first(struct pool *pool)
{
    play(pool, 300, check_states);
}

static uint32_t count_left(struct worlds worlds, const struct die *die)
{
    uint32_t left = 0;
    for (uint32_t i = 0; i < die->size; i++)
        left += worlds_any(worlds_and(worlds, worlds_of(die->values[i])));
    return left;
}

static struct die die_of_symbol(uint32_t symbol)
{
    return (struct die){2, .values = {lit_make(symbol, false), lit_make(symbol, true)}};
}

/* The named choice that has the reading as a value, or else its symbol. */
static struct die die_of_reading(const struct device *device, lit reading)
{
    for (uint32_t d = 0; d <= device->random_count; d++) {
        const struct die *die = d ? &device->random[d - 1] : &device->dial;
        for (uint32_t i = 0; i < die->size; i++)
            if (die->values[i] == reading)
                return *die;
    }
    return die_of_symbol(lit_var(reading));
}

static double count_ways(const struct device *device, struct worlds *worlds, struct set readings)
{
    double ways = 1;
    for (size_t i = 0; i < readings.size; i++) {
        struct die die = die_of_reading(device, readings.at[i]);
        ways *= count_left(*worlds, &die);
        *worlds = worlds_and(*worlds, worlds_of(readings.at[i]));
    }
    return ways;
}

static void apply_bayes(const struct device *device, states *possible)
{
    array_each (state, possible) {
        struct worlds given = state->alone;
        state->prior /= count_ways(device, &given, set_of(&device->given));
        for (size_t s = 0; s < family_size(&device->scenarios); s++) {
            struct worlds own = given;
            state->prior /= count_ways(device, &own, family_at(&device->scenarios, s));
        }
    }
}

static double gain_of(const states *possible, const struct die *die, double *shares)
{
    double gain = 0, sum = total(possible);
    array_each (state, possible) {
        uint32_t left = count_left(state->now, die);
        gain -= state->prior / sum * log2(left);
        for (uint32_t i = 0; i < die->size; i++)
            if (worlds_any(worlds_and(state->now, worlds_of(die->values[i]))))
                shares[i] += state->prior / sum / left;
    }
    for (uint32_t i = 0; i < die->size; i++)
        gain -= shares[i] > 0 ? shares[i] * log2(shares[i]) : 0;
    return gain;
}

static void check_probe(struct device *device, states *possible)
{
    struct query query = device_query(device);
    uint32_t dear = lit_var(device_to_base(device, lit_make(DEVICE_SYMBOLS - 1, false)));
    query.among_states = true;
    query.leading = 1000;
    query.bayes = random_below(&device->seed, 3);
    array_push(query.pool, &query.costs, (struct probe_cost){dear, 2.5});
    if (query.bayes)
        apply_bayes(device, possible);
    struct answer answer = ask(query_probe, &query, false);
    size_t rows = DEVICE_SYMBOLS - device->first_wire + (device->dial.size > 0);
    assert_int_equal(answer.probes.size, possible->size ? rows : 0);
    double last_worth = INFINITY;
    array_each (probe, &answer.probes) {
        double shares[MOST_VALUES] = {0};
        struct die die = device->dial;
        if (!probe->choice)
            die = die_of_symbol(lit_var(device_from_base(device, lit_make(probe->symbol, false))));
        assert_near(probe->gain, gain_of(possible, &die, shares), 1e-12);
        for (uint32_t i = 0; i < (probe->choice ? die.size : 1); i++)
            assert_near(probe->choice ? probe->shares[i] : probe->p_true, shares[i], 0);
        double worth = probe->gain / (!probe->choice && probe->symbol == dear ? 2.5 : 1);
        assert_true(worth <= last_worth);
        last_worth = worth;
    }
}

static void probes_split_the_states(struct pool *pool)
{
    play(pool, 300, check_probe);
}

/* The gain over the last two wires in a new scenario, and in `refuted` the priors that it rules
 * out.
 */
static double gain_of_vector(const struct device *device, const states *possible, struct set vector,
                             double *refuted)
{
    states after = {0};
    array_each (state, possible) {
        struct state own = {.prior = state->prior, .now = state->alone};
        count_ways(device, &own.now, set_of(&device->given));
        count_ways(device, &own.now, vector);
        if (worlds_any(own.now))
            array_push(device->kb.pool, &after, own);
        else
            *refuted += own.prior;
    }
    double gain = 0;
    for (uint32_t symbol = DEVICE_SYMBOLS - 2; symbol < DEVICE_SYMBOLS; symbol++) {
        struct die die = die_of_symbol(symbol);
        gain += gain_of(&after, &die, (double[2]){0});
    }
    return gain;
}

/* With two controls it must find the best vector. With seven it may miss it, but not misjudge it.
 */
static void check_next_test(struct device *device, states *possible)
{
    struct query query = device_query(device);
    uint32_t count = random_below(&device->seed, 2) ? 2 : 7, first = DEVICE_SYMBOLS - 2 - count;
    uint32_t symbols[DEVICE_SYMBOLS];
    for (uint32_t s = 0; s < DEVICE_SYMBOLS; s++)
        symbols[s] = lit_var(device_to_base(device, lit_make(s, false)));
    query.among_states = true;
    query.leading = 1000;
    query.controls = (struct set){symbols + first, count};
    query.outputs = (struct set){symbols + first + count, 2};
    struct answer answer = ask(query_next_test, &query, false);
    assert_int_equal(answer.literals.size, possible->size ? count : 0);
    array_each (literal, &answer.literals)
        *literal = device_from_base(device, *literal);
    double refuted = 0, gain = gain_of_vector(device, possible, set_of(&answer.literals), &refuted);
    assert_near(answer.gain, possible->size ? gain : NAN, 1e-12);
    for (uint32_t bits = 0; count == 2 && bits < 4; bits++) {
        double own_refuted = 0;
        double own = gain_of_vector(device, possible,
                                    SET(lit_make(first, bits & 1), lit_make(first + 1, bits >> 1)),
                                    &own_refuted);
        assert_true(own_refuted > 0 || (refuted < 1e-9 && own < gain + 1e-9));
    }
}

static void the_next_test_has_the_gain_that_it_states(struct pool *pool)
{
    play(pool, 150, check_next_test);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(probability_is_a_share_of_the_kept_states),
        pool_unit_test(every_way_compiles_the_same_events),
        pool_unit_test(importance_is_probability_once_a_literal_is_given),
        pool_unit_test(states_come_best_first),
        pool_unit_test(probes_split_the_states),
        pool_unit_test(the_next_test_has_the_gain_that_it_states),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
