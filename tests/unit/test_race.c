/* The race between ways, with ways that are made to stall, to win and to run out of memory. */
#include "core/engine/race.h"
#include "tests/unit/harness.h"
#include "tests/unit/masks.h"

#include <pthread.h>

enum { ALL = 100 };

static void give_range(const struct lane *lane, uint32_t from, uint32_t to, bool is_reversed)
{
    for (uint32_t i = from; i < to; i++)
        lane->sink->take(lane->sink, is_reversed ? SET(ALL + i, i) : SET(i, ALL + i));
}

static void spend(const struct lane *lane, uint64_t ticks)
{
    for (; ticks >= 1000; ticks -= 1000)
        budget_spend(pool_budget(lane->pool), 1000);
}

static void stall_after_some(const struct task *task, const struct lane *lane)
{
    (void)task;
    give_range(lane, 10, 40, false);
    spend(lane, UINT64_MAX);
}

static void finish_after_a_while(const struct task *task, const struct lane *lane)
{
    (void)task;
    lane->report->engine = ENGINE_DUAL;
    give_range(lane, 0, ALL / 2, true);
    spend(lane, 20000000);
    give_range(lane, ALL / 2, ALL, true);
}

static void run_out_of_memory(const struct task *task, const struct lane *lane)
{
    (void)task;
    give_range(lane, 20, 70, false);
    pool_alloc(lane->pool, SIZE_MAX / 2, 1);
}

struct thread {
    struct spare spare;
    pthread_t id;
    void (*work)(void *);
    void *argument;
    int starts, joins;
};

static void *run_thread(void *argument)
{
    struct thread *thread = argument;
    thread->work(thread->argument);
    return NULL;
}

static bool start_thread(struct spare *spare, void (*work)(void *), void *argument)
{
    struct thread *thread = (struct thread *)spare;
    assert_int_equal(thread->starts++, thread->joins);
    thread->work = work;
    thread->argument = argument;
    return !pthread_create(&thread->id, NULL, run_thread, thread);
}

static void join_thread(struct spare *spare)
{
    struct thread *thread = (struct thread *)spare;
    pthread_join(thread->id, NULL);
    thread->joins++;
}

static void assert_each_set_comes_once(struct pool *pool, struct ways ways, struct spare *spare)
{
    struct collector found = collector_make(pool);
    struct counter counter = counter_make(pool);
    struct engine_report report = {.engine = ENGINE_MPL};
    race(ways, NULL, &(struct lane){pool, &found.sink, &report, spare, NULL});
    assert_int_equal(family_size(&found.sets), ALL);
    numbers_make_set(&found.sets.items);
    assert_int_equal(found.sets.items.size, 2 * ALL);
    assert_int_equal(report.engine, ENGINE_DUAL);
    race(ways, NULL, &(struct lane){pool, &counter.sink, &report, spare, NULL});
    assert_int_equal(count_clamped(&counter.total), ALL);
}

static void whoever_finishes_no_set_is_repeated(struct pool *pool)
{
    struct thread thread = {.spare = {start_thread, join_thread}};
    const struct ways fields[] = {{{stall_after_some, NULL, finish_after_a_while}},
                                  {{finish_after_a_while, stall_after_some}},
                                  {{run_out_of_memory, finish_after_a_while}},
                                  {{stall_after_some, run_out_of_memory, finish_after_a_while}}};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        assert_each_set_comes_once(pool, fields[i], NULL);
        assert_each_set_comes_once(pool, fields[i], &thread.spare);
    }
    assert_true(thread.starts > 0);
    assert_int_equal(thread.starts, thread.joins);
}

enum { WIDTH = 1000, MANY = 10000 };

static void give_too_many_to_hold(const struct task *task, const struct lane *lane)
{
    (void)task;
    uint32_t *wide = pool_make(lane->pool, uint32_t, WIDTH);
    give_range(lane, 0, ALL, false);
    for (uint32_t i = 0; i < WIDTH; i++)
        wide[i] = i;
    for (wide[WIDTH - 1] = WIDTH; wide[WIDTH - 1] < WIDTH + MANY; wide[WIDTH - 1]++)
        lane->sink->take(lane->sink, (struct set){wide, WIDTH});
}

static void a_rival_with_more_than_it_can_hold_takes_the_lead(struct pool *pool)
{
    struct collector found = collector_make(pool);
    race((struct ways){{stall_after_some, give_too_many_to_hold}}, NULL,
         &(struct lane){pool, &found.sink, &(struct engine_report){0}, NULL, NULL});
    assert_int_equal(family_size(&found.sets), ALL + MANY);
}

static void race_for_ever(void *lane)
{
    race((struct ways){{stall_after_some, stall_after_some}}, NULL, lane);
}

static void a_stopped_race_keeps_its_count_and_joins_its_thread(struct pool *pool)
{
    struct thread thread = {.spare = {start_thread, join_thread}};
    struct counter counter = counter_make(pool);
    struct lane lane = {pool, &counter.sink, &(struct engine_report){0}, &thread.spare, NULL};
    assert_int_equal(budget_attempt(pool_budget(pool), 5000000, race_for_ever, &lane),
                     STOP_STALLED);
    assert_int_equal(count_clamped(&counter.total), 30);
    assert_true(thread.starts > 0);
    assert_int_equal(thread.starts, thread.joins);
    assert_null(pool_budget(pool)->pulse);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(whoever_finishes_no_set_is_repeated),
        pool_unit_test(a_rival_with_more_than_it_can_hold_takes_the_lead),
        pool_unit_test(a_stopped_race_keeps_its_count_and_joins_its_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
