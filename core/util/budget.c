#include "core/util/budget.h"

#include <stdlib.h>
#include <time.h>

double budget_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

enum stop budget_try(struct budget *budget, budget_work *work, void *argument)
{
    jmp_buf handler;
    jmp_buf *outer = budget->handler;
    const struct pulse *pulse = budget->pulse;
    budget->handler = &handler;
    if (!setjmp(handler)) {
        work(argument);
        budget->stop = STOP_NONE;
    }
    budget->handler = outer;
    budget->pulse = pulse;
    return budget->stop;
}

enum stop budget_try_with_pulse(struct budget *budget, budget_work *work, budget_work *beat,
                                void *argument)
{
    struct pulse pulse = {beat, argument, budget->pulse};
    budget->pulse = &pulse;
    enum stop stop = budget_try(budget, work, argument);
    budget->pulse = pulse.outer;
    return stop;
}

void budget_inherit(struct budget *budget, const struct budget *parent, bool same_thread)
{
    budget->parent = parent;
    budget->deadline = parent->deadline;
    budget->haste = parent->haste;
    budget->yield = same_thread ? parent->yield : NULL;
    budget->yield_argument = parent->yield_argument;
}

enum stop budget_attempt(struct budget *budget, uint64_t ticks, budget_work *work, void *argument)
{
    uint64_t outer = budget->stall_at;
    uint64_t own = ticks < UINT64_MAX - 1 - budget->ticks ? budget->ticks + ticks + 1 : UINT64_MAX;
    bool outer_is_nearer = outer && outer <= own;
    budget->stall_at = outer_is_nearer ? outer : own;
    if (budget->next_check > budget->stall_at)
        budget->next_check = budget->stall_at;
    enum stop stop = budget_try(budget, work, argument);
    budget->stall_at = outer;
    if (stop == STOP_NONE || stop == STOP_MEMORY || (stop == STOP_STALLED && !outer_is_nearer))
        return stop;
    budget_stop(budget, stop);
}

void budget_stop(struct budget *budget, enum stop stop)
{
    assert(stop != STOP_NONE && budget->handler);
    if (!budget->handler)
        abort(); /* a bug: work that can fail ran outside any try */
    budget->stop = stop;
    longjmp(*budget->handler, 1);
}

void budget_fail(struct budget *budget, enum error_kind kind, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    error_set_list(&budget->error, kind, format, values);
    va_end(values);
    budget_stop(budget, STOP_ERROR);
}

void budget_fail_at(struct budget *budget, enum error_kind kind, size_t line, size_t column,
                    const char *format, ...)
{
    va_list values;
    va_start(values, format);
    error_set_list(&budget->error, kind, format, values);
    va_end(values);
    budget->error.line = line;
    budget->error.column = column;
    budget_stop(budget, STOP_ERROR);
}

void budget_cancel(struct budget *budget)
{
    atomic_store(&budget->cancelled, true);
}

static bool is_cancelled(const struct budget *budget)
{
    for (; budget; budget = budget->parent)
        if (atomic_load_explicit(&budget->cancelled, memory_order_relaxed))
            return true;
    return false;
}

/* Outermost first. If one unwinds, the try that catches it puts the budget's pulse right. */
static void beat(struct budget *budget, const struct pulse *pulse)
{
    if (!pulse)
        return;
    beat(budget, pulse->outer);
    budget->pulse = pulse->outer;
    pulse->beat(pulse->argument);
    budget->pulse = pulse;
}

void budget_check_cancel(struct budget *budget)
{
    budget->finishing_ticks = 0;
    if (budget->yield)
        budget->yield(budget->yield_argument);
    if (is_cancelled(budget)) {
        error_set(&budget->error, ERROR_CANCELLED, "the query was cancelled");
        budget_stop(budget, STOP_CANCELLED);
    }
}

void budget_check(struct budget *budget)
{
    budget_check_cancel(budget);
    if (budget->deadline > 0 && budget_now() >= budget->deadline) {
        error_set(&budget->error, ERROR_TIMEOUT, "the query ran out of time (timeout_ms)");
        budget_stop(budget, STOP_TIMEOUT);
    }
    if (budget->stall_at && budget->ticks >= budget->stall_at)
        budget_stop(budget, STOP_STALLED);
    budget->next_check = budget->ticks + budget_patience(budget, TICKS_BETWEEN_CHECKS);
    if (budget->stall_at && budget->next_check > budget->stall_at)
        budget->next_check = budget->stall_at;
    beat(budget, budget->pulse);
}
