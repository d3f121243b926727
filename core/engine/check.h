/* For the checking flavour: a fresh solver confirms that each set is true and minimal. */
#ifndef CORE_ENGINE_CHECK_H
#define CORE_ENGINE_CHECK_H

#include "core/sat/problem.h"
#include "core/sets/sink.h"

/* A sink that aborts on a set that is no answer to `problem`, and gives `next` the others. Its work
 * counts towards no budget. Other flavours get `next` itself. */
#ifdef ATMS_CHECK
struct sink *checked_sink(struct pool *pool, const struct problem *problem, struct sink *next);
#else
#define checked_sink(pool, problem, next) (next)
#endif

#endif
