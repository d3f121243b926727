/* Cores: following reasons back to the assumptions, which are the only decisions so far. */
#include "core/sat/internal.h"

static void reach(struct sat *sat, lit falsified)
{
    if (sat->marks[lit_var(falsified)] || !sat_level_of(sat, falsified))
        return;
    sat->marks[lit_var(falsified)] = MARK_SEEN;
    array_push(sat->pool, &sat->stack, falsified);
}

static void reach_antecedents(struct sat *sat, uint32_t reason)
{
    lit single;
    struct set antecedents = sat_antecedents(sat, reason, &single);
    for (size_t i = 0; i < antecedents.size; i++)
        reach(sat, antecedents.at[i]);
    sat->ticks += 1 + antecedents.size / 2;
}

static void collect_assumptions(struct sat *sat)
{
    for (size_t i = 0; i < sat->stack.size; i++) {
        lit falsified = sat->stack.at[i];
        uint32_t reason = sat->assignments[lit_var(falsified)].reason;
        if (reason == NO_REASON)
            array_push(sat->pool, &sat->core, lit_not(falsified));
        else
            reach_antecedents(sat, reason);
    }
    while (sat->stack.size)
        sat->marks[lit_var(array_pop(&sat->stack))] = MARK_NONE;
}

void sat_core_of_conflict(struct sat *sat)
{
    reach(sat, sat->conflict_other);
    reach_antecedents(sat, sat->conflict);
    collect_assumptions(sat);
}

void sat_core_of_assumption(struct sat *sat, lit assumption)
{
    array_push(sat->pool, &sat->core, assumption);
    reach(sat, assumption);
    collect_assumptions(sat);
}
