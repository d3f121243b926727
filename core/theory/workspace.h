/* What the queries of one session keep for each other: the encoded focus, a solver, and the
 * conflicts found. It is only a cache. It notices by itself when the base, the focus or the
 * observations have changed, so its host has nothing to tell it. One workspace serves one base. */
#ifndef CORE_THEORY_WORKSPACE_H
#define CORE_THEORY_WORKSPACE_H

#include "core/theory/query.h"

/* An empty workspace with one reference, or NULL when there is no memory. `meter` may be NULL. */
struct workspace *workspace_new(struct meter *meter);

/* Any thread may call these. Hold a reference while a query has the workspace. Queries may share
 * one: a query that finds it busy does without. NULL is allowed. */
struct workspace *workspace_retain(struct workspace *workspace);
void workspace_release(struct workspace *workspace);

/* Frees what it keeps, unless a query is using it. Any thread may call it. */
void workspace_evict(struct workspace *workspace);

/* The memory that it held when the last query left it. Any thread may call it. */
size_t workspace_bytes(const struct workspace *workspace);

/* The rest is for core/query. */

/* Takes it for work under `budget`, unless it is busy. The work then ends with workspace_leave. */
bool workspace_enter(struct workspace *workspace, struct budget *budget);
void workspace_leave(struct workspace *workspace, enum stop stop);

/* The encoding of the query's snapshot and focus, free of other queries' additions. */
struct encoding *workspace_encoding(const struct query *query);

/* A solver with that encoding's own clauses. The caller may add variables, but no clauses. */
struct sat *workspace_solver(struct workspace *workspace);

/* The conflicts found with that encoding. */
struct conflict_cache *workspace_conflicts(struct workspace *workspace);

#endif
