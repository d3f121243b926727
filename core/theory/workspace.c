#include "core/theory/workspace.h"

#include "core/theory/conflict_cache.h"
#include "core/theory/encoding.h"

#include <stdlib.h>

struct workspace {
    atomic_size_t references;
    atomic_bool busy;
    atomic_size_t bytes;
    struct meter *meter;

    struct kept {
        struct pool *pool;
        struct pool *encoding_pool; /* holds the solver too */
        struct encoding *encoding;
        struct sat *solver;
        struct conflict_cache *cache;
        /* What they were made from. */
        uint64_t lineage, revision;
        struct snapshot_extent extent;
        struct focus focus;
    } kept;
};

struct workspace *workspace_new(struct meter *meter)
{
    struct workspace *workspace = calloc(1, sizeof *workspace);
    if (workspace) {
        atomic_init(&workspace->references, 1);
        workspace->meter = meter;
    }
    return workspace;
}

struct workspace *workspace_retain(struct workspace *workspace)
{
    if (workspace)
        atomic_fetch_add(&workspace->references, 1);
    return workspace;
}

static void forget(struct workspace *workspace)
{
    pool_delete(workspace->kept.pool);
    workspace->kept = (struct kept){0};
    workspace->bytes = 0;
}

size_t workspace_bytes(const struct workspace *workspace)
{
    return workspace->bytes;
}

void workspace_release(struct workspace *workspace)
{
    if (workspace && atomic_fetch_sub(&workspace->references, 1) == 1) {
        forget(workspace);
        free(workspace);
    }
}

void workspace_evict(struct workspace *workspace)
{
    if (workspace && !atomic_exchange(&workspace->busy, true)) {
        forget(workspace);
        atomic_store(&workspace->busy, false);
    }
}

bool workspace_enter(struct workspace *workspace, struct budget *budget)
{
    if (atomic_exchange(&workspace->busy, true))
        return false;
    if (!workspace->kept.pool)
        workspace->kept.pool = pool_new(budget, workspace->meter);
    if (!workspace->kept.pool) {
        atomic_store(&workspace->busy, false);
        return false;
    }
    pool_bind(workspace->kept.pool, budget);
    return true;
}

void workspace_leave(struct workspace *workspace, enum stop stop)
{
    assert(workspace->busy);
    if (stop == STOP_MEMORY || !workspace->kept.encoding)
        forget(workspace);
    struct sat *solver = workspace->kept.solver;
    if (solver && (stop == STOP_NONE || stop == STOP_LIMIT)) {
        sat_report_to(solver, NULL);
    } else if (solver) { /* it may have been left with preferences */
        sat_delete(solver);
        workspace->kept.solver = NULL;
    }
    workspace->bytes = workspace->kept.pool ? pool_bytes(workspace->kept.pool) : 0;
    atomic_store(&workspace->busy, false);
}

static bool same_list(struct optional_set a, struct optional_set b)
{
    return a.present == b.present && a.set.size == b.set.size &&
           (!a.set.size || !memcmp(a.set.at, b.set.at, a.set.size * sizeof *a.set.at));
}

static bool same_focus(const struct focus *a, const struct focus *b)
{
    return same_list(a->symbols, b->symbols) && same_list(a->assumptions, b->assumptions) &&
           a->others_trusted == b->others_trusted;
}

static struct optional_set copy_list(struct pool *pool, struct optional_set list)
{
    list.set.at = pool_copy(pool, list.set.at, list.set.size * sizeof *list.set.at);
    return list;
}

/* Conflicts stay conflicts when K only grows. Trusted assumptions are part of K too. */
static bool has_only_grown(struct encoding *before, const struct query *query)
{
    struct statement statement;
    array_each (slot, &before->statements)
        if (*slot >= snapshot_statement_slots(query->snapshot) ||
            !snapshot_statement(query->snapshot, *slot, &statement))
            return false;
    return !query->focus.others_trusted;
}

static void note_revision(struct kept *kept, const struct snapshot *snapshot)
{
    kept->revision = snapshot_revision(snapshot);
    kept->extent =
        (struct snapshot_extent){snapshot_statement_slots(snapshot), snapshot_retractions(snapshot),
                                 snapshot_assumption_slots(snapshot)};
}

/* If this unwinds, workspace_leave finds no encoding and frees the half-changed one. */
static bool pass_over_writes(struct kept *kept, const struct query *query)
{
    struct encoding *encoding = kept->encoding;
    if (!query->focus.symbols.present || kept->revision > snapshot_revision(query->snapshot))
        return false;
    kept->encoding = NULL;
    bool passes = encoding_pass_over(encoding, query, kept->extent);
    kept->encoding = encoding;
    if (passes)
        note_revision(kept, query->snapshot);
    return passes;
}

static void encode_afresh(struct kept *kept, const struct query *query)
{
    pool_delete(kept->encoding_pool);
    *kept = (struct kept){.pool = kept->pool, .cache = kept->cache};
    struct pool *pool = kept->encoding_pool = pool_child(kept->pool);
    kept->lineage = snapshot_lineage(query->snapshot);
    note_revision(kept, query->snapshot);
    kept->focus =
        (struct focus){copy_list(pool, query->focus.symbols),
                       copy_list(pool, query->focus.assumptions), query->focus.others_trusted};
    kept->encoding = encoding_new(pool, query);
}

struct encoding *workspace_encoding(const struct query *query)
{
    assert(query->workspace->busy);
    struct kept *kept = &query->workspace->kept;
    bool related = kept->encoding && kept->lineage == snapshot_lineage(query->snapshot) &&
                   same_focus(&kept->focus, &query->focus);
    if (related) {
        encoding_rewind(kept->encoding);
        if (kept->revision == snapshot_revision(query->snapshot) || pass_over_writes(kept, query))
            return kept->encoding;
    }
    if (!related || !has_only_grown(kept->encoding, query)) {
        conflict_cache_delete(kept->cache);
        kept->cache = NULL;
    }
    encode_afresh(kept, query);
    return kept->encoding;
}

struct sat *workspace_solver(struct workspace *workspace)
{
    struct kept *kept = &workspace->kept;
    if (kept->solver)
        return kept->solver;
    /* If this unwinds, workspace_leave finds no encoding and frees the half-made solver. */
    struct encoding *encoding = kept->encoding;
    kept->encoding = NULL;
    struct family own = encoding->clauses;
    family_truncate(&own, encoding->origins.size);
    struct sat *solver = sat_new(kept->encoding_pool, encoding->own_vars);
    sat_add_all(solver, &own);
    kept->encoding = encoding;
    return kept->solver = solver;
}

struct conflict_cache *workspace_conflicts(struct workspace *workspace)
{
    if (!workspace->kept.cache)
        workspace->kept.cache = conflict_cache_new(workspace->kept.pool);
    return workspace->kept.cache;
}
