/* Every query that returns sets against truth tables, on changing bases and sessions. */
#include "tests/unit/rounds.h"

#include <math.h>

struct trial {
    query_function *function;
    const struct query *query;
    struct truth truth;
    numbers wanted;
    numbers got; /* in the order given */
};

static double score(const struct trial *trial, cube set)
{
    return truth_score(&trial->truth, trial->function, trial->query->choice.order, set);
}

static void read_sets(struct answer *answer, void *argument)
{
    struct trial *trial = argument;
    enum measure order = trial->query->choice.order;
    size_t count = family_size(&answer->sets);
    expect(answer->scores.size == (order > MEASURE_SIZE ? count : 0));
    expect(family_size(&answer->contexts) == (trial->function == query_extensions ? count : 0));
    for (size_t i = 0; i < count; i++) {
        struct set set = family_at(&answer->sets, i);
        array_push(trial->query->pool, &trial->got, cube_of(set));
        expect(rounds_are_sorted(trial->query, set));
        expect(order || !i ||
               rounds_comes_before(trial->query, family_at(&answer->sets, i - 1), set));
        if (answer->scores.size)
            expect(rounds_are_near(order == MEASURE_COST ? answer->scores.at[i]
                                                         : exp(answer->scores.at[i]),
                                   score(trial, cube_of(set))));
        if (trial->function == query_extensions) {
            struct set context = family_at(&answer->contexts, i);
            expect(rounds_are_sorted(trial->query, context));
            expect(cube_of(context) == truth_context(&trial->truth, cube_of(set)));
        }
    }
}

/* Each set that was given is a true one, comes once, and is as good as any not yet given. */
static void check_members(struct trial *trial)
{
    enum measure order = trial->query->choice.order;
    numbers left = {0};
    array_append(trial->query->pool, &left, trial->wanted.at, trial->wanted.size);
    array_each (set, &trial->got) {
        size_t kept = 0;
        array_each (other, &left) {
            double mine = score(trial, *set), theirs = order ? score(trial, *other) : mine;
            expect(!order || rounds_are_near(mine, theirs) ||
                   (mine > theirs) == (order == MEASURE_PROBABILITY));
            if (*other != *set)
                left.at[kept++] = *other;
        }
        expect(kept + 1 == left.size);
        left.size = kept;
    }
}

static struct answer draw_requests(struct generator *random, struct trial *trial)
{
    struct answer answer = {.flush_argument = trial};
    answer.has_limit = !generator_below(random, 4);
    answer.limit = generator_below(random, 4);
    answer.count_only = !generator_below(random, 6);
    answer.flush = !answer.count_only && !generator_below(random, 5) ? read_sets : NULL;
    return answer;
}

/* What minimal models are judged by, in place of H. */
static cube traced_symbols(const struct truth *truth)
{
    const struct query *query = truth->query;
    cube symbols = query->minimize.present ? 0 : truth->s;
    for (size_t i = 0; i < query->minimize.set.size; i++)
        symbols |= 1U << lit_make(query->minimize.set.at[i], false);
    for (size_t i = 0; i < query->fixed.size; i++)
        symbols |= 1U << lit_make(query->fixed.at[i], false);
    return symbols;
}

static void check_sets(struct generator *random, query_function *function,
                       const struct query *query)
{
    struct trial trial = {function, query, truth_make(random->pool, query), {0}, {0}};
    if (function == query_minimal_models)
        trial.truth.h = traced_symbols(&trial.truth);
    struct answer answer = draw_requests(random, &trial);
    enum stop stop = query_run(function, query, &answer);
    enum error_kind error = stop == STOP_ERROR ? pool_budget(random->pool)->error.kind : ERROR_NONE;
    const struct choice *choice = &query->choice;
    if ((choice->order == MEASURE_PROBABILITY || choice->preferred == MEASURE_PROBABILITY) &&
        rounds_lack_probability(&trial.truth) &&
        (error || function != query_minimal_models)) { /* a symbol out of focus needs none */
        expect(error == ERROR_PARAMS);
        return;
    }
    if (error == ERROR_UNSUPPORTED && query->engine == ENGINE_DIAGRAM) {
        expect(!random->is_horn || query->over.present || query->over_all || query->goal.size > 1 ||
               (query->goal.size && lit_is_negated(query->goal.at[0])) || query->given.size ||
               family_size(&query->scenarios));
        return;
    }
    trial.wanted = truth_choose(&trial.truth, function, truth_sets(&trial.truth, function));
    bool is_cut = answer.has_limit && answer.limit < trial.wanted.size;
    size_t count = is_cut ? answer.limit : trial.wanted.size;
    expect(stop == (is_cut ? STOP_LIMIT : STOP_NONE));
    expect(count_clamped(&answer.count) == count);
    expect(!query->engine || answer.report.engine == query->engine);
    expect(!answer.flush || !family_size(&answer.sets));
    read_sets(&answer, &trial);
    expect(trial.got.size == (answer.count_only ? 0 : count));
    check_members(&trial);
    expect(function != query_decide || answer.utility == truth_utility(&trial.truth));
}

static void check_environments(struct generator *random, bool chooses)
{
    static query_function *const functions[] = {query_label, query_nogoods, query_diagnoses,
                                                query_interpretations};
    query_function *function = functions[generator_below(random, 4)];
    struct query query = generator_query(random);
    query.engine = generator_below(random, 2) ? generator_below(random, 4) : ENGINE_AUTO;
    if (!chooses || !generator_below(random, 3))
        generator_add_over(random, &query);
    if (function == query_label)
        query.goal = generator_goal(random);
    else
        generator_add_scenarios(random, &query);
    if (chooses && !query.over_all)
        generator_add_choice(random, &query);
    check_sets(random, function, &query);
}

static void check_plain_environments(struct generator *random)
{
    check_environments(random, false);
}

static void check_chosen_environments(struct generator *random)
{
    check_environments(random, true);
}

static void check_extensions(struct generator *random)
{
    struct query query = generator_query(random);
    query.negative = generator_below(random, 2);
    check_sets(random, query_extensions, &query);
}

static void check_cover(const struct query *query, const struct truth *truth)
{
    struct answer answer = rounds_ask(query_implicants, query);
    struct table left = truth->k;
    for (size_t i = 0; i < family_size(&answer.sets); i++) {
        struct table covered = table_of_cube(cube_of(family_at(&answer.sets, i)));
        expect(table_any(covered) && !table_any(table_and(covered, table_not(left))));
        left = table_and(left, table_not(covered));
    }
    expect(!table_any(left));
}

static void check_implicants(struct generator *random)
{
    struct query query = generator_query(random);
    query.kind = generator_below(random, 3);
    generator_add_over(random, &query);
    if (query.kind != IMPLICANTS_COVER && generator_below(random, 3))
        generator_add_choice(random, &query);
    struct truth truth = truth_make(random->pool, &query);
    if (query.kind == IMPLICANTS_COVER)
        check_cover(&query, &truth);
    else
        check_sets(random, query_implicants, &query);
}

static void check_implicates_and_kernels(struct generator *random)
{
    struct query query = generator_query(random);
    if (!generator_below(random, 3))
        check_sets(random, query_kernel_diagnoses, &query);
    generator_add_over(random, &query);
    if (generator_below(random, 3))
        generator_add_choice(random, &query);
    check_sets(random, query_implicates, &query);
}

static void check_closed_worlds(struct generator *random)
{
    struct query query = generator_query(random);
    query.policy = generator_below(random, 6);
    if (!query.policy || query.policy >= POLICY_CCWA) {
        if (generator_below(random, 4))
            query.minimize = (struct optional_set){true, generator_symbols(random, 8)};
        query.fixed = generator_symbols(random, 2);
    }
    check_sets(random, query.policy ? query_closed_world : query_minimal_models, &query);
}

static void check_chosen_minimal_models(struct generator *random)
{
    struct query query = generator_query(random);
    if (generator_below(random, 4))
        query.minimize = (struct optional_set){true, generator_symbols(random, 8)};
    query.fixed = generator_symbols(random, 3);
    generator_add_choice(random, &query);
    check_sets(random, query_minimal_models, &query);
}

static void check_acceptance(struct generator *random)
{
    struct query query = generator_query(random);
    if (!generator_below(random, 3))
        generator_add_over(random, &query);
    query.goal = generator_goal(random);
    generator_add_choice(random, &query);
    query.choice =
        (struct choice){.preference = query.choice.preference, .preferred = query.choice.preferred};
    struct truth truth = truth_make(random->pool, &query);
    if (query.choice.preferred == MEASURE_PROBABILITY && rounds_lack_probability(&truth)) {
        expect(query_run(query_accepted, &query, &(struct answer){0}) == STOP_ERROR);
        return;
    }
    numbers preferred =
        truth_choose(&truth, query_interpretations, truth_sets(&truth, query_interpretations));
    struct table against = table_and(truth.k, table_not(table_of_code(query.goal)));
    size_t entailing = 0;
    array_each (interpretation, &preferred)
        entailing += !table_any(table_and(against, table_of_cube(*interpretation)));
    struct answer answer = rounds_ask(query_accepted, &query);
    expect(answer.holds == (entailing == preferred.size));
    expect(answer.holds_in_some == (entailing > 0));
}

static void check_decisions(struct generator *random)
{
    struct query query = generator_query(random);
    numbers levels = {0};
    query.pessimistic = generator_below(random, 2);
    query.levels = 1 + generator_below(random, 6);
    for (uint32_t i = generator_below(random, 5); i; i--) {
        family_add(random->pool, &query.preferences, generator_goal(random));
        array_push(random->pool, &levels, 1 + generator_below(random, query.levels));
    }
    query.preference_levels = set_of(&levels);
    check_sets(random, query_decide, &query);
}

static void environments_match(struct pool *pool)
{
    rounds_play(pool, 200, check_plain_environments);
}

static void filters_preferences_and_orders_match(struct pool *pool)
{
    rounds_play(pool, 400, check_chosen_environments);
}

static void extensions_match(struct pool *pool)
{
    rounds_play(pool, 60, check_extensions);
}

static void implicants_match(struct pool *pool)
{
    rounds_play(pool, 100, check_implicants);
}

static void implicates_and_kernel_diagnoses_match(struct pool *pool)
{
    rounds_play(pool, 80, check_implicates_and_kernels);
}

static void minimal_models_and_closed_worlds_match(struct pool *pool)
{
    rounds_play(pool, 200, check_closed_worlds);
}

static void chosen_minimal_models_match(struct pool *pool)
{
    rounds_play(pool, 100, check_chosen_minimal_models);
}

static void acceptance_matches(struct pool *pool)
{
    rounds_play(pool, 300, check_acceptance);
}

static void decisions_match(struct pool *pool)
{
    rounds_play(pool, 100, check_decisions);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(environments_match),
        pool_unit_test(filters_preferences_and_orders_match),
        pool_unit_test(extensions_match),
        pool_unit_test(implicants_match),
        pool_unit_test(implicates_and_kernel_diagnoses_match),
        pool_unit_test(minimal_models_and_closed_worlds_match),
        pool_unit_test(chosen_minimal_models_match),
        pool_unit_test(acceptance_matches),
        pool_unit_test(decisions_match),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
