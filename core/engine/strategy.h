/* The strategies that solve a problem. Each gives the same sets; they differ in what they are quick
 * at. */
#ifndef CORE_ENGINE_STRATEGY_H
#define CORE_ENGINE_STRATEGY_H

#include "core/engine/engine.h"

typedef void strategy(const struct search *search);

/* These take a normal problem (simplify.h) of their own kind, and choose how to go about it. */
strategy solve_diagnoses, solve_nogoods, solve_label;

/* Any problem that the diagram engine serves. */
strategy solve_by_diagram;

#endif
