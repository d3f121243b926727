/* The budget of one piece of work (time, memory, cancel), and the one way that work fails.
 *
 * Work runs inside budget_try. Running out of budget, or budget_fail, unwinds straight to the
 * innermost try. Nothing leaks, since all memory belongs to a pool (pool.h) that the caller of the
 * try deletes. So code under a try holds no other resource, and whatever outlives the try must be
 * whole at every allocation and every budget_spend.
 *
 * A budget belongs to one thread. Only budget_cancel may come from another. */
#ifndef CORE_UTIL_BUDGET_H
#define CORE_UTIL_BUDGET_H

#include "core/util/error.h"

#include <assert.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { TICKS_BETWEEN_CHECKS = 8192 };

/* Why work ended. */
enum stop {
    STOP_NONE,  /* it finished */
    STOP_LIMIT, /* the taker of the sets has enough */
    STOP_TIMEOUT,
    STOP_MEMORY,
    STOP_CANCELLED,
    STOP_STALLED,   /* the ticks of a budget_attempt ran out */
    STOP_ERROR,     /* budget_fail */
    STOP_PREEMPTED, /* by a pulse, whose owner alone catches it and knows why */
};

/* Work that is done about every 0.1 ms, in the midst of the work that it watches over. */
struct pulse {
    void (*beat)(void *argument); /* it may unwind */
    void *argument;
    const struct pulse *outer;
};

/* A zeroed budget is ready, and has no limits. */
struct budget {
    double deadline;             /* on budget_now's clock; 0 for none */
    size_t memory_limit;         /* bytes in any one tree of pools bound to it; 0 for none */
    size_t overdraft;            /* bytes by which it may pass a meter's limit, up to its ceiling */
    const struct budget *parent; /* cancelling that one cancels this one too */
    void (*yield)(void *);       /* if set, called at each check, for the host to share its cores */
    void *yield_argument;
    unsigned haste; /* halves, this many times, each wait before a change of method; for tests */
    struct error error; /* set for STOP_ERROR, STOP_TIMEOUT, STOP_MEMORY and STOP_CANCELLED */

    uint64_t ticks;        /* work done so far; a tick is roughly 10 ns */
    uint64_t rivals_ticks; /* those of them that went to a race's rivals, in the midst of it */
    uint64_t next_check, stall_at, finishing_ticks;
    atomic_bool cancelled;
    enum stop stop;
    jmp_buf *handler;
    const struct pulse *pulse; /* the innermost */
};

typedef void budget_work(void *argument);

/* Seconds on a monotonic clock. */
double budget_now(void);

/* Runs `work` and says how it ended. Tries nest. */
enum stop budget_try(struct budget *budget, budget_work *work, void *argument);

/* budget_try, with `beat` as a pulse. Both are given `argument`. While a pulse beats, it and the
 * pulses inside it rest: the work that they watch over is not the work being done. */
enum stop budget_try_with_pulse(struct budget *budget, budget_work *work, budget_work *beat,
                                void *argument);

/* Makes `budget` one for a part of the work of `parent`, on the same thread or another. */
void budget_inherit(struct budget *budget, const struct budget *parent, bool same_thread);

/* Runs `work` for about `ticks` at most. Returns STOP_NONE, STOP_STALLED or STOP_MEMORY, after
 * which another way may still succeed. Any other stop unwinds further, as does the stall of an
 * attempt around this one. */
enum stop budget_attempt(struct budget *budget, uint64_t ticks, budget_work *work, void *argument);

/* Unwinds to the innermost try, leaving `error` as it is. It also passes on a stop just caught. */
_Noreturn void budget_stop(struct budget *budget, enum stop stop);

/* Sets `error` and unwinds with STOP_ERROR. */
__attribute__((format(printf, 3, 4))) _Noreturn void
budget_fail(struct budget *budget, enum error_kind kind, const char *format, ...);

/* The same, for a fault at a place in a text. */
__attribute__((format(printf, 5, 6))) _Noreturn void budget_fail_at(struct budget *budget,
                                                                    enum error_kind kind,
                                                                    size_t line, size_t column,
                                                                    const char *format, ...);

/* Asks the work to stop at its next check. Safe from any thread. */
void budget_cancel(struct budget *budget);

/* Unwinds if the work is cancelled, late or stalled. */
void budget_check(struct budget *budget);

/* Yields the core if the host wants it, and unwinds only if the work is cancelled. */
void budget_check_cancel(struct budget *budget);

/* How long to wait, in any unit, before a change of method that is due after `usual`. */
static inline uint64_t budget_patience(const struct budget *budget, uint64_t usual)
{
    return 1 + (usual >> budget->haste);
}

/* The clock by which methods share out turns. It stands still while a rival runs. */
static inline uint64_t budget_own_ticks(const struct budget *budget)
{
    return budget->ticks - budget->rivals_ticks;
}

/* Counts work done, and checks now and then. Every loop that can run long calls it. */
static inline void budget_spend(struct budget *budget, uint64_t ticks)
{
    budget->ticks += ticks;
    if (budget->ticks >= budget->next_check)
        budget_check(budget);
}

/* The same for work that is to be finished however late it is, such as sorting an answer. */
static inline void budget_spend_finishing(struct budget *budget, uint64_t ticks)
{
    budget->finishing_ticks += ticks;
    if (budget->finishing_ticks >= TICKS_BETWEEN_CHECKS)
        budget_check_cancel(budget);
}

#endif
