/* The entrance to the engines: solves a problem with the engine asked for, or chooses one. */
#ifndef CORE_ENGINE_ENGINE_H
#define CORE_ENGINE_ENGINE_H

#include "core/sat/problem.h"
#include "core/sat/sat.h"
#include "core/sets/selection.h"
#include "core/sets/sink.h"
#include "core/util/spare.h"

enum engine { ENGINE_AUTO, ENGINE_MPL, ENGINE_DUAL, ENGINE_DIAGRAM };

/* Zeroed, it asks for every set, from the engine that suits best. */
struct engine_options {
    enum engine engine;
    struct selection selection;
    struct spare *spare; /* or NULL */
    /* Sets of members known to be inconsistent, minimal or not. They give a search a head start. */
    struct family known_conflicts;
    /* If set, it is given more such sets as a search comes upon them. It must not stop the search.
     */
    struct sink *found_conflicts;
};

/* Kept up to date as the search goes, so it is right after an unwinding too. */
struct engine_report {
    enum engine engine; /* the one at work; never ENGINE_AUTO */
    struct sat_statistics statistics;
};

/* Gives `sink` the selected sets of members, each once. It returns only when there are no more.
 * ENGINE_DIAGRAM fails with ERROR_UNSUPPORTED on a problem that it cannot serve. */
void engine_run(struct pool *pool, const struct problem *problem,
                const struct engine_options *options, struct sink *sink,
                struct engine_report *report);

/* The members that are in at least one nogood, whatever the problem's kind, in rising order. */
numbers engine_suspects(struct pool *pool, const struct problem *problem,
                        struct engine_report *report);

#endif
