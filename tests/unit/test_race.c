/* The race between strategies, with strategies that are made to stall, to win and to run out of
 * memory. */
#include "core/engine/race.h"
#include "tests/unit/brute_force.h"
#include "tests/unit/harness.h"

#include "tests/unit/spare_thread.h"

enum { ALL = 100 };

static void give_range(const struct search *search, uint32_t from, uint32_t to, bool is_reversed)
{
    for (uint32_t i = from; i < to; i++)
        search->sink->take(search->sink, is_reversed ? SET(ALL + i, i) : SET(i, ALL + i));
}

static void spend(const struct search *search, uint64_t ticks)
{
    for (; ticks >= 1000; ticks -= 1000)
        budget_spend(pool_budget(search->pool), 1000);
}

static void stall_after_some(const struct search *search)
{
    give_range(search, 10, 40, false);
    spend(search, UINT64_MAX);
}

static void finish_after_a_while(const struct search *search)
{
    search->report->engine = ENGINE_DUAL;
    give_range(search, 0, ALL / 2, true);
    spend(search, 20000000);
    give_range(search, ALL / 2, ALL, true);
}

static void exhaust_memory(const struct search *search)
{
    give_range(search, 20, 70, false);
    pool_alloc(search->pool, SIZE_MAX / 2, 1);
}

static void assert_each_set_comes_once(struct pool *pool, struct strategies strategies,
                                       struct spare *spare)
{
    struct collector found = collector_make(pool);
    struct counter counter = counter_make(pool);
    struct engine_report report = {.engine = ENGINE_MPL};
    race(strategies,
         &(struct search){.pool = pool, .sink = &found.sink, .report = &report, .spare = spare});
    assert_int_equal(family_size(&found.sets), ALL);
    numbers_make_set(&found.sets.items);
    assert_int_equal(found.sets.items.size, 2 * ALL);
    assert_int_equal(report.engine, ENGINE_DUAL);
    race(strategies,
         &(struct search){.pool = pool, .sink = &counter.sink, .report = &report, .spare = spare});
    assert_int_equal(count_clamped(&counter.total), ALL);
}

static void whoever_finishes_no_set_is_repeated(struct pool *pool)
{
    struct spare_thread thread = spare_thread_make();
    const struct strategies fields[] = {
        {.at = {stall_after_some, NULL, finish_after_a_while}},
        {.at = {finish_after_a_while, stall_after_some}},
        {.at = {exhaust_memory, finish_after_a_while}},
        {.at = {stall_after_some, exhaust_memory, finish_after_a_while}}};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        assert_each_set_comes_once(pool, fields[i], NULL);
        assert_each_set_comes_once(pool, fields[i], &thread.spare);
    }
    assert_true(thread.starts > 0);
    assert_int_equal(thread.starts, thread.joins);
}

enum { WIDTH = 1000, MANY = 10000 };

static void give_too_many_to_hold(const struct search *search)
{
    uint32_t *wide = pool_make(search->pool, uint32_t, WIDTH);
    give_range(search, 0, ALL, false);
    for (uint32_t i = 0; i < WIDTH; i++)
        wide[i] = i;
    for (wide[WIDTH - 1] = WIDTH; wide[WIDTH - 1] < WIDTH + MANY; wide[WIDTH - 1]++)
        search->sink->take(search->sink, (struct set){wide, WIDTH});
}

static void a_rival_with_more_than_it_can_hold_takes_the_lead(struct pool *pool)
{
    struct collector found = collector_make(pool);
    race((struct strategies){.at = {stall_after_some, give_too_many_to_hold}},
         &(struct search){.pool = pool,
                          .sink = &found.sink,
                          .report = &(struct engine_report){0},
                          .spare = NULL});
    assert_int_equal(family_size(&found.sets), ALL + MANY);
}

static void race_for_ever(void *search)
{
    race((struct strategies){.at = {stall_after_some, stall_after_some}}, search);
}

static void a_stopped_race_keeps_its_count_and_joins_its_thread(struct pool *pool)
{
    struct spare_thread thread = spare_thread_make();
    struct counter counter = counter_make(pool);
    struct search search = {.pool = pool,
                            .sink = &counter.sink,
                            .report = &(struct engine_report){0},
                            .spare = &thread.spare};
    assert_int_equal(budget_attempt(pool_budget(pool), 5000000, race_for_ever, &search),
                     STOP_STALLED);
    assert_int_equal(count_clamped(&counter.total), 30);
    assert_true(thread.starts > 0);
    assert_int_equal(thread.starts, thread.joins);
    assert_null(pool_budget(pool)->pulse);
}

static void finish_late(const struct search *search)
{
    spend(search, 300000000);
    finish_after_a_while(search);
}

static void race_within(const struct search *search)
{
    race((struct strategies){.at = {stall_after_some, finish_late}}, search);
}

struct slow_sink {
    struct sink sink;
    const struct search *search;
    size_t taken;
    bool is_busy;
};

static void take_slowly(struct sink *sink, struct set set)
{
    (void)set;
    struct slow_sink *slow = (struct slow_sink *)sink;
    assert_false(slow->is_busy);
    slow->is_busy = true;
    spend(slow->search, 100000000);
    slow->taken++;
    slow->is_busy = false;
}

static void an_inner_race_rests_while_the_outer_one_delivers(struct pool *pool)
{
    struct search search = {
        .pool = pool, .sink = NULL, .report = &(struct engine_report){0}, .spare = NULL};
    struct slow_sink slow = {.sink = {.take = take_slowly}, .search = &search};
    search.sink = &slow.sink;
    race((struct strategies){.at = {race_within, finish_after_a_while}}, &search);
    assert_int_equal(slow.taken, ALL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(whoever_finishes_no_set_is_repeated),
        pool_unit_test(a_rival_with_more_than_it_can_hold_takes_the_lead),
        pool_unit_test(a_stopped_race_keeps_its_count_and_joins_its_thread),
        pool_unit_test(an_inner_race_rests_while_the_outer_one_delivers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
