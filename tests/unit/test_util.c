#include "core/sets/count.h"
#include "tests/unit/harness.h"

static void spend_for_ever(void *budget)
{
    for (;;)
        budget_spend(budget, 100);
}

static void a_budget_stops_when_late_or_cancelled(void **state)
{
    (void)state;
    struct budget late = {.deadline = budget_now()}, parent = {0}, child = {.parent = &parent};
    assert_int_equal(budget_try(&late, spend_for_ever, &late), STOP_TIMEOUT);
    assert_int_equal(late.error.kind, ERROR_TIMEOUT);
    budget_cancel(&parent);
    assert_int_equal(budget_try(&child, spend_for_ever, &child), STOP_CANCELLED);
}

static void attempt_again_and_again(void *budget)
{
    for (;;)
        assert_int_equal(budget_attempt(budget, 1000, spend_for_ever, budget), STOP_STALLED);
}

static void an_outer_attempt_ends_the_inner_ones(struct pool *pool)
{
    struct budget *budget = pool_budget(pool);
    assert_int_equal(budget_attempt(budget, 50000, attempt_again_and_again, budget), STOP_STALLED);
    assert_in_range(budget->ticks, 50000, 50200);
}

static void fail_at_length(void *budget)
{
    char name[4001] = {0};
    for (size_t i = 0; i < sizeof name - 1; i++)
        name[i] = "\xC3\xA9"[i % 2];
    budget_fail_at(budget, ERROR_SYNTAX, 3, 7, "%s", name);
}

static void a_shortened_name_ends_on_a_whole_character(void **state)
{
    (void)state;
    struct error error;
    error_set(&error, ERROR_PARAMS, "[%.3s] [%.5s] [%.4s]", "éé", "€€", "éé");
    assert_string_equal(error.message, "[é] [€] [éé]");
    error_set(&error, ERROR_PARAMS, "[\xA0] [\xC0\x80] [\xED\xA0\x80] [\xF4\x90\x80\x80] [😀]");
    assert_string_equal(error.message, "[] [] [] [] [😀]");
}

static void a_long_message_ends_on_a_whole_character(void **state)
{
    (void)state;
    struct budget budget = {0};
    assert_int_equal(budget_try(&budget, fail_at_length, &budget), STOP_ERROR);
    assert_int_equal(budget.error.line, 3);
    assert_int_equal(budget.error.column, 7);
    assert_int_equal(strlen(budget.error.message), sizeof budget.error.message - 2);
}

static void fill_a_child(void *pool)
{
    numbers array = {0};
    for (struct pool *child = pool_child(pool);;)
        array_push(child, &array, 1);
}

static void memory_limits_name_their_settings(void **state)
{
    (void)state;
    struct budget budget = {.memory_limit = 100000};
    struct meter meter = {0};
    struct pool *pool = pool_new(&budget, &meter);
    assert_int_equal(budget_try(&budget, fill_a_child, pool), STOP_MEMORY);
    assert_non_null(strstr(budget.error.message, "max_query_memory"));
    assert_int_equal(meter.used, pool_bytes(pool));
    meter.limit = meter.used + 1000;
    assert_int_equal(budget_try(&budget, fill_a_child, pool), STOP_MEMORY);
    assert_non_null(strstr(budget.error.message, "max_memory"));
    pool_delete(pool);
    assert_int_equal(meter.used, 0);
}

static void numbers_become_a_sorted_set(struct pool *pool)
{
    for (uint32_t size = 10; size <= 1000; size *= 10) {
        numbers array = {0};
        for (uint32_t i = 0; i < 2 * size; i++)
            array_push(pool, &array, 7 * i % size);
        numbers_make_set(&array);
        assert_int_equal(array.size, size);
        for (uint32_t i = 0; i < size; i++)
            assert_int_equal(array.at[i], i);
    }
}

static void counts_go_past_64_bits(struct pool *pool)
{
    struct count count = {0}, other = {0};
    assert_string_equal(count_text(pool, &count), "0");
    count_set(pool, &count, UINT64_MAX - 1);
    assert_true(count_clamped(&count) == UINT64_MAX - 1);
    count_set(pool, &other, 2);
    count_add(pool, &count, &other);
    assert_string_equal(count_text(pool, &count), "18446744073709551616");
    count_set(pool, &other, 10000000000000000000U);
    count_multiply(pool, &count, &other);
    assert_string_equal(count_text(pool, &count), "184467440737095516160000000000000000000");
    assert_true(count_clamped(&count) == UINT64_MAX);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_budget_stops_when_late_or_cancelled),
        pool_unit_test(an_outer_attempt_ends_the_inner_ones),
        cmocka_unit_test(a_shortened_name_ends_on_a_whole_character),
        cmocka_unit_test(a_long_message_ends_on_a_whole_character),
        cmocka_unit_test(memory_limits_name_their_settings),
        pool_unit_test(numbers_become_a_sorted_set),
        pool_unit_test(counts_go_past_64_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
