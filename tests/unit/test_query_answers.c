/* How answers end: limits, counts, streams, time, memory, and their order. */
#include "core/answer/gather.h"
#include "tests/unit/rounds.h"
#include "tests/unit/text_base.h"

/* 2^pairs diagnoses, each with one of every pair. */
static struct text_base load_pairs(struct pool *pool, uint32_t pairs)
{
    return text_base_load(pool, "base", text_base_repeat(pool, "A@ B@ ->;", pairs));
}

static void check_pair_diagnoses(const struct query *query, const struct family *sets,
                                 uint32_t pairs)
{
    for (size_t i = 0; i < family_size(sets); i += 1 + i / 16) {
        struct set set = family_at(sets, i);
        uint64_t seen = 0;
        for (size_t j = 0; j < set.size; j++)
            seen |= UINT64_C(1) << lit_var(set.at[j]) / 2;
        assert_int_equal(set.size, pairs);
        assert_int_equal(seen, (UINT64_C(1) << pairs) - 1);
        assert_true(rounds_are_sorted(query, set));
    }
}

static void counts_go_past_64_bits(struct pool *pool)
{
    struct text_base kb = load_pairs(pool, 70);
    struct query query = text_base_query(&kb);
    struct answer answer = {.count_only = true};
    assert_int_equal(query_run(query_interpretations, &query, &answer), STOP_NONE);
    assert_string_equal(count_text(pool, &answer.count), "1180591620717411303424");
    answer = (struct answer){.count_only = true, .has_limit = true, .limit = 1000};
    assert_int_equal(query_run(query_diagnoses, &query, &answer), STOP_LIMIT);
    assert_string_equal(count_text(pool, &answer.count), "1000");
    base_delete(kb.base);
}

/* Finds one set, and then nothing for ever. */
static void find_one_and_stall(const struct query *query, struct answer *answer)
{
    gather_set(answer, SET(0));
    for (;;)
        budget_spend(pool_budget(query->pool), 100);
}

static void the_search_past_a_limit_is_brief(struct pool *pool)
{
    struct text_base kb = load_pairs(pool, 1);
    struct query query = text_base_query(&kb);
    struct answer answer = {.has_limit = true, .limit = 1};
    assert_int_equal(query_run(find_one_and_stall, &query, &answer), STOP_LIMIT);
    assert_string_equal(text_base_spell_sets(&query, &answer.sets), "{A1}");
    base_delete(kb.base);
}

struct reader {
    const struct query *query;
    size_t batches, sets;
    size_t last_batch; /* at which to leave */
};

static void read_batch(struct answer *answer, void *argument)
{
    struct reader *reader = argument;
    if (reader->batches == reader->last_batch)
        budget_stop(pool_budget(answer->pool), STOP_TIMEOUT);
    check_pair_diagnoses(reader->query, &answer->sets, 14);
    reader->batches++;
    reader->sets += family_size(&answer->sets);
}

static void a_stream_counts_just_what_it_sent(struct pool *pool)
{
    struct text_base kb = load_pairs(pool, 14);
    struct query query = text_base_query(&kb);
    struct reader reader = {.query = &query, .last_batch = SIZE_MAX};
    struct answer answer = {.flush = read_batch, .flush_argument = &reader};
    assert_int_equal(query_run(query_diagnoses, &query, &answer), STOP_NONE);
    assert_int_equal(reader.sets, 1 << 14);
    assert_int_equal(count_clamped(&answer.count), 1 << 14);

    reader = (struct reader){.query = &query, .last_batch = 3};
    answer = (struct answer){.flush = read_batch, .flush_argument = &reader};
    assert_int_equal(query_run(query_diagnoses, &query, &answer), STOP_TIMEOUT);
    assert_int_equal(count_clamped(&answer.count), reader.sets);
    assert_int_equal(family_size(&answer.sets), 0);
    base_delete(kb.base);
}

static void cancel_on_first_batch(struct answer *answer, void *argument)
{
    *(size_t *)argument += family_size(&answer->sets);
    budget_cancel(pool_budget(answer->pool));
}

static void a_slow_search_still_delivers(struct pool *pool)
{
    struct text_base kb = load_pairs(pool, 1);
    struct query query = text_base_query(&kb);
    size_t sets = 0;
    struct answer answer = {.flush = cancel_on_first_batch, .flush_argument = &sets};
    assert_int_equal(query_run(find_one_and_stall, &query, &answer), STOP_CANCELLED);
    assert_int_equal(sets, 1);
    base_delete(kb.base);
}

static void end_time_after_some_sets(void *answer)
{
    if (family_size(&((struct answer *)answer)->sets) > 1000)
        pool_budget(((struct answer *)answer)->pool)->deadline = 1e-9;
}

static void sets_outlast_time_and_memory(struct pool *pool)
{
    struct text_base kb = load_pairs(pool, 40);
    for (int runs_out_of_time = 0; runs_out_of_time < 2; runs_out_of_time++) {
        struct answer answer = {0};
        struct budget budget = {.memory_limit = runs_out_of_time ? 0 : 4 << 20,
                                .yield = runs_out_of_time ? end_time_after_some_sets : NULL,
                                .yield_argument = &answer};
        struct query query = text_base_query(&kb);
        query.pool = pool_new(&budget, NULL);
        assert_int_equal(query_run(query_diagnoses, &query, &answer),
                         runs_out_of_time ? STOP_TIMEOUT : STOP_MEMORY);
        assert_true(family_size(&answer.sets) > 1000);
        assert_int_equal(count_clamped(&answer.count), family_size(&answer.sets));
        check_pair_diagnoses(&query, &answer.sets, 40);
        pool_delete(query.pool);
    }
    base_delete(kb.base);
}

static uint64_t fingerprint(const struct family *sets)
{
    uint64_t total = 0;
    for (size_t i = 0; i < family_size(sets); i++) {
        uint64_t sum = 0;
        for (size_t j = 0; j < family_at(sets, i).size; j++)
            sum += (family_at(sets, i).at[j] + 1) * UINT64_C(0x9E3779B97F4A7C15) >> 20;
        total += sum * sum;
    }
    return total;
}

static void large_families_are_sorted_by_bytes(struct pool *pool)
{
    struct text_base kb =
        text_base_load(pool, "base", text_base_repeat(pool, "-> @ a_rather_long_name_@;", 700));
    struct query query = text_base_query(&kb);
    struct family sets = {0};
    uint64_t seed = 1;
    for (numbers set = {0}; family_size(&sets) < 3000; set.size = 0) {
        bool shares_start = random_below(&seed, 2);
        for (uint32_t i = 0; shares_start && i < 12; i++)
            array_push(pool, &set, 4 * i + 1);
        for (uint32_t i = random_below(&seed, 1 << random_below(&seed, 7)); i; i--)
            array_push(pool, &set, random_below(&seed, 2800));
        numbers_make_set(&set);
        family_add(pool, &sets, set_of(&set));
    }
    uint64_t before = fingerprint(&sets);
    query_sort_sets(&query, &sets);
    assert_int_equal(fingerprint(&sets), before);
    for (size_t i = 1; i < family_size(&sets); i++) {
        assert_true(rounds_are_sorted(&query, family_at(&sets, i)));
        assert_false(rounds_comes_before(&query, family_at(&sets, i), family_at(&sets, i - 1)));
    }
    base_delete(kb.base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(counts_go_past_64_bits),
        pool_unit_test(the_search_past_a_limit_is_brief),
        pool_unit_test(a_stream_counts_just_what_it_sent),
        pool_unit_test(a_slow_search_still_delivers),
        pool_unit_test(sets_outlast_time_and_memory),
        pool_unit_test(large_families_are_sorted_by_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
