#include "tests/unit/harness.h"

#include <stdlib.h>

struct run {
    pool_test *function;
    struct pool *pool;
};

static void call(void *argument)
{
    struct run *run = argument;
    run->function(run->pool);
}

void harness_run(void **state)
{
    struct budget budget = {0};
    struct run run = {*(pool_test **)*state, pool_new(&budget, NULL)};
    assert_non_null(run.pool);
    enum stop stop = budget_try(&budget, call, &run);
    pool_delete(run.pool);
    if (stop != STOP_NONE)
        fail_msg("the test unwound with stop %d: %s", stop, budget.error.message);
}

long harness_rounds(long usual)
{
    const char *effort = getenv("ATMS_TEST_EFFORT");
    return effort ? usual * strtol(effort, NULL, 10) : usual;
}

uint32_t random_below(uint64_t *seed, uint32_t bound)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*seed >> 32) * bound >> 32);
}
