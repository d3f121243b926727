/* The conflicts that a session has found, each with the observations that it was found under. All
 * literals here are over symbols. It keeps a bounded number, and drops the oldest first. */
#ifndef CORE_THEORY_CONFLICT_CACHE_H
#define CORE_THEORY_CONFLICT_CACHE_H

#include "core/theory/query.h"

struct conflict_cache;

/* In a new child of `pool`. */
struct conflict_cache *conflict_cache_new(struct pool *pool);

/* NULL is allowed. */
void conflict_cache_delete(struct conflict_cache *cache);

/* Returns, in the query's pool, the conflicts that hold under its given literals and `scenarios`.
 * Conflicts added from now on are filed under these observations. */
struct family conflict_cache_recall(struct conflict_cache *cache, const struct query *query,
                                    const struct family *scenarios);

/* Keeps `conflict`, which is sorted, unless it is known or there is no room. */
void conflict_cache_add(struct conflict_cache *cache, struct set conflict);

#endif
