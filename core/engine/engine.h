/* The entrance to the engines: solves a problem with the engine asked for, or chooses one. */
#ifndef CORE_ENGINE_ENGINE_H
#define CORE_ENGINE_ENGINE_H

#include "core/sat/problem.h"
#include "core/sat/sat.h"
#include "core/sets/selection.h"
#include "core/sets/sink.h"
#include "core/util/spare.h"

enum engine { ENGINE_AUTO, ENGINE_MPL, ENGINE_DUAL, ENGINE_DIAGRAM };

/* Kept up to date as the search goes, so it is right after an unwinding too. */
struct engine_report {
    enum engine engine; /* the one at work; never ENGINE_AUTO */
    struct sat_statistics statistics;
};

/* A problem, which of its sets are wanted, and where they go. The first four fields are needed;
 * with the rest zeroed it asks for every set, from the engine that suits best. It is only read. */
struct search {
    struct pool *pool;
    const struct problem *problem;
    struct sink *sink;
    struct engine_report *report;
    enum engine engine;
    struct selection selection;
    struct spare *spare;
    /* Sets of members known to be inconsistent, minimal or not. They give a search a head start. */
    struct family known_conflicts;
    /* It is given more such sets as the search comes upon them. It must not stop the search. */
    struct sink *found_conflicts;
    /* For the engines: only sets that are consistent in this normal problem count, and the search
     * is for the nogoods of that problem with its goal denied. */
    const struct problem *guard;
};

/* Gives the sink the selected sets of members, each once. It returns only when there are no more.
 * ENGINE_DIAGRAM fails with ERROR_UNSUPPORTED on a problem that it cannot serve. */
void engine_run(const struct search *search);

/* Gives the sink each member that is in at least one nogood, whatever the problem's kind, as a set
 * of its own and as soon as it is known. */
void engine_suspects(struct pool *pool, const struct problem *problem, struct sink *sink,
                     struct engine_report *report);

#endif
