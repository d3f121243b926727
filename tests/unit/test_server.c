/* The server's parts that need no socket: outboxes, the cache, directories and workers. */
#include "server/state/cache.h"
#include "server/state/outbox.h"
#include "server/util/directory.h"
#include "server/workers/workers.h"
#include "tests/unit/harness.h"

#include <semaphore.h>
#include <stdio.h>

static void take_some(struct outbox *outbox, size_t most, struct writer *taken)
{
    struct iovec pieces[3];
    size_t count = outbox_peek(outbox, pieces, 3), total = 0;
    for (size_t i = 0; i < count; i++) {
        size_t size = pieces[i].iov_len < most - total ? pieces[i].iov_len : most - total;
        write_bytes(taken, pieces[i].iov_base, size);
        total += size;
    }
    outbox_drop(outbox, total);
}

/* With a limit of one byte nothing can be copied, and every reply goes out from where it is. */
static void an_outbox_keeps_its_bytes_in_order_with_or_without_memory(struct pool *pool)
{
    struct budget *budget = pool_budget(pool);
    uint64_t seed = 3;
    for (size_t limit = 0; limit < 2; limit++) {
        struct meter meter = {.limit = limit};
        struct outbox outbox = {0};
        struct writer expected = {.pool = pool}, taken = {.pool = pool};
        for (int i = 0; i < 400; i++) {
            struct reply *reply = reply_new(budget, NULL);
            reply->body = body_new(budget, NULL);
            for (uint32_t count = random_below(&seed, i % 9 ? 9 : 3000) + 1; count--;)
                write_whole(&reply->body->writer, i);
            write_raw(&expected, "<{\"jsonrpc\":\"2.0\",\"id\":null,\"result\":{");
            write_bytes(&expected, reply->body->writer.bytes.at, reply->body->writer.bytes.size);
            write_raw(&expected, ">");
            outbox_add(&outbox, reply, "<", ">", budget, &meter);
            take_some(&outbox, random_below(&seed, 900), &taken);
        }
        while (outbox.size)
            take_some(&outbox, SIZE_MAX, &taken);
        assert_int_equal(taken.bytes.size, expected.bytes.size);
        assert_memory_equal(taken.bytes.at, expected.bytes.at, taken.bytes.size);
        assert_int_equal(meter.used, 0);
    }
}

static struct cache_key key_of(struct cache *cache, const char *params, uint64_t version)
{
    struct document document = json_read(cache->pool, params, strlen(params), ERROR_PARSE);
    struct request request;
    request_read(&request, &document, method_find("nogoods", 7), document.root);
    return cache_make_key(cache, cache->pool, &request, version);
}

static bool is_kept(struct cache *cache, const char *params, uint64_t version)
{
    struct body *body = cache_find(cache, key_of(cache, params, version));
    body_release(body);
    return body;
}

static void the_cache_tells_requests_apart_and_drops_the_stalest(struct pool *pool)
{
    static const uint64_t secret[2] = {1, 2};
    const char *params = "{\"scenarios\":[[\"a\"],[\"b\"]],\"limit\":1}";
    struct cache cache = {.pool = pool, .secret = secret, .limit = 1 << 20};
    struct link of_base = {0}, of_session = {0};
    struct body *body = body_new(pool_budget(pool), NULL);
    for (uint64_t version = 0; version < 200; version++)
        cache_add(&cache, key_of(&cache, params, version), body, &of_base,
                  version == 199 ? &of_session : NULL);
    assert_true(is_kept(&cache, "{\"limit\":1,\"scenarios\":[[\"\\u0061\"], [\"b\"]]}", 0));
    assert_false(is_kept(&cache, "{\"scenarios\":[[\"a\",\"b\"]],\"limit\":1}", 0));
    assert_false(is_kept(&cache, "{\"scenarios\":[[\"a\"],[\"b\"]],\"max_size\":1}", 0));
    cache_shrink(&cache, cache.bytes / 2);
    assert_true(is_kept(&cache, params, 0) && is_kept(&cache, params, 199));
    assert_false(is_kept(&cache, params, 1));
    cache_purge_session(&cache, &of_session);
    assert_true(is_kept(&cache, params, 198) && !is_kept(&cache, params, 199));
    cache_purge_base(&cache, &of_base);
    assert_int_equal(cache.bytes, 0);
    assert_int_equal(body->references, 1);
    body_release(body);
}

static void a_directory_stays_sorted(struct pool *pool)
{
    char names[100][3];
    directory sorted = {0};
    for (unsigned i = 0; i < 100; i++) {
        snprintf(names[i], sizeof names[i], "%02u", i * 37 % 100);
        directory_add(pool, &sorted, names[i], names[i]);
    }
    directory_remove(&sorted, "37");
    directory_remove(&sorted, "absent");
    assert_int_equal(sorted.size, 99);
    for (size_t i = 1; i < sorted.size; i++)
        assert_true(strcmp(sorted.at[i - 1].name, sorted.at[i].name) < 0);
    assert_null(directory_find(&sorted, "37"));
    assert_ptr_equal(directory_find(&sorted, "74"), names[2]);
}

struct task {
    struct job job;
    double seconds; /* to work for; 0 for ever */
    bool is_done, has_borrowed, was_helped;
};

static void help(void *task)
{
    ((struct task *)task)->was_helped = true;
}

static void spin(void *argument)
{
    struct task *task = argument;
    if ((task->has_borrowed = task->job.spare.start(&task->job.spare, help, task)))
        task->job.spare.join(&task->job.spare);
    for (double end = budget_now() + task->seconds; task->seconds == 0 || budget_now() < end;)
        budget_spend(&task->job.budget, 100);
}

static void note_done(struct job *job)
{
    ((struct task *)job)->is_done = true;
}

static void ring(void *bell)
{
    sem_post(bell);
}

static void start_task(struct workers *workers, struct task *task, double seconds)
{
    *task = (struct task){.job = {.work = spin, .done = note_done}, .seconds = seconds};
    workers_submit(workers, &task->job);
}

static enum stop wait_for(struct workers *workers, sem_t *bell, const struct task *task)
{
    while (!task->is_done && !sem_wait(bell))
        workers_collect(workers);
    return task->job.stop;
}

static void a_short_job_gets_past_endless_ones(struct pool *pool)
{
    (void)pool;
    sem_t bell;
    sem_init(&bell, 0, 0);
    struct workers *workers = workers_start(2, ring, &bell);
    struct task endless[6], brief;
    start_task(workers, &brief, 0.001);
    assert_int_equal(wait_for(workers, &bell, &brief), STOP_NONE);
    assert_true(brief.has_borrowed && brief.was_helped);

    for (size_t i = 0; i < 6; i++)
        start_task(workers, &endless[i], 0);
    start_task(workers, &brief, 0.02);
    assert_int_equal(wait_for(workers, &bell, &brief), STOP_NONE);
    assert_false(brief.has_borrowed);
    for (size_t i = 0; i < 6; i++) {
        workers_cancel(&endless[i].job);
        assert_int_equal(wait_for(workers, &bell, &endless[i]), STOP_CANCELLED);
    }
    assert_int_equal(workers_running(workers), 0);
    workers_stop(workers);
    sem_destroy(&bell);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(an_outbox_keeps_its_bytes_in_order_with_or_without_memory),
        pool_unit_test(the_cache_tells_requests_apart_and_drops_the_stalest),
        pool_unit_test(a_directory_stays_sorted),
        pool_unit_test(a_short_job_gets_past_endless_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
