/* Counts the basic blocks that a query has run since it last polled its budget. Past a bound it
 * prints the stack, for addr2line, and aborts. */
#include "core/util/budget.h"

#include <execinfo.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Some 50 ms of the release build. */
enum { MOST_BLOCKS = 60000000 };

static _Thread_local uint64_t blocks;
static _Thread_local unsigned timed_tries;

// NOLINTBEGIN(bugprone-reserved-identifier): the compiler and the linker choose these names
void __sanitizer_cov_trace_pc(void);
void __real_budget_check(struct budget *budget);
void __wrap_budget_check(struct budget *budget);
void __real_budget_check_cancel(struct budget *budget);
void __wrap_budget_check_cancel(struct budget *budget);
enum stop __real_budget_try(struct budget *budget, budget_work *work, void *argument);
enum stop __wrap_budget_try(struct budget *budget, budget_work *work, void *argument);

void __sanitizer_cov_trace_pc(void)
{
    if (++blocks != MOST_BLOCKS || !timed_tries)
        return;
    void *frames[12];
    fputs("a query has gone too long without polling its budget, at:\n", stderr);
    backtrace_symbols_fd(frames, backtrace(frames, 12), STDERR_FILENO);
    abort();
}

void __wrap_budget_check(struct budget *budget)
{
    blocks = 0;
    __real_budget_check(budget);
}

void __wrap_budget_check_cancel(struct budget *budget)
{
    blocks = 0;
    __real_budget_check_cancel(budget);
}

enum stop __wrap_budget_try(struct budget *budget, budget_work *work, void *argument)
{
    bool is_timed = budget->deadline > 0;
    if (is_timed && !timed_tries)
        blocks = 0;
    timed_tries += is_timed;
    enum stop stop = __real_budget_try(budget, work, argument);
    timed_tries -= is_timed;
    return stop;
}
// NOLINTEND(bugprone-reserved-identifier)
