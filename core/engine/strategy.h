/* The strategies that solve a problem. Each gives the same sets; they differ in what they are quick
 * at. */
#ifndef CORE_ENGINE_STRATEGY_H
#define CORE_ENGINE_STRATEGY_H

#include "core/engine/engine.h"

/* What to solve. It is only read, so two threads can share it. */
struct task {
    const struct problem *problem;
    const struct selection *selection;
    enum engine engine;                   /* the one asked for */
    const struct family *known_conflicts; /* or NULL */
    /* If set, only sets that are consistent in this normal problem count, and the task is to find
     * the nogoods of that problem with its goal denied. */
    const struct problem *guard;
};

/* Where it is solved. */
struct lane {
    struct pool *pool;
    struct sink *sink;
    struct engine_report *report;
    struct spare *spare;    /* or NULL */
    struct sink *conflicts; /* or NULL */
};

typedef void strategy(const struct task *task, const struct lane *lane);

/* These take a normal problem (simplify.h) of their own kind, and choose how to go about it. */
strategy solve_diagnoses, solve_nogoods, solve_label;

/* Any problem that the diagram engine serves. */
strategy solve_by_diagram;

#endif
