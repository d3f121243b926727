#include "tests/unit/spare_thread.h"

#include "tests/unit/harness.h"

static void *run(void *argument)
{
    struct spare_thread *thread = argument;
    thread->work(thread->argument);
    return NULL;
}

static bool start(struct spare *spare, void (*work)(void *), void *argument)
{
    struct spare_thread *thread = (struct spare_thread *)spare;
    assert_int_equal(thread->starts++, thread->joins);
    thread->work = work;
    thread->argument = argument;
    return !pthread_create(&thread->id, NULL, run, thread);
}

static void join(struct spare *spare)
{
    struct spare_thread *thread = (struct spare_thread *)spare;
    pthread_join(thread->id, NULL);
    thread->joins++;
}

struct spare_thread spare_thread_make(void)
{
    return (struct spare_thread){.spare = {start, join}};
}
