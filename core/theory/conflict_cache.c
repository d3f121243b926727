#include "core/theory/conflict_cache.h"

enum { MOST_ENTRIES = 32, MOST_CONFLICTS = 512, MOST_LITERALS = 1 << 15 };

/* The conflicts found under one state of the observations. */
struct cache_entry {
    struct family vectors; /* each scenario with the given literals, sorted */
    struct family conflicts;
    bool holds; /* under the present observations */
};

struct conflict_cache {
    struct pool *pool;
    ARRAY(struct cache_entry) entries; /* the present one is last */
};

struct conflict_cache *conflict_cache_new(struct pool *pool)
{
    struct pool *own = pool_child(pool);
    struct conflict_cache *cache = pool_make(own, struct conflict_cache, 1);
    cache->pool = own;
    return cache;
}

void conflict_cache_delete(struct conflict_cache *cache)
{
    if (cache)
        pool_delete(cache->pool);
}

/* Both are sorted. */
static bool is_subset(struct set part, struct set whole)
{
    size_t found = 0;
    for (size_t i = 0; found < part.size && part.size - found <= whole.size - i; i++) {
        if (whole.at[i] > part.at[found])
            return false;
        found += whole.at[i] == part.at[found];
    }
    return found == part.size;
}

/* Whether each of the vectors `then` lies within one of `now`, which so refute all that they do. */
static bool are_implied(struct budget *budget, const struct family *then, const struct family *now)
{
    size_t count = family_size(now);
    for (size_t i = 0; i < family_size(then); i++) {
        size_t tried = 0;
        while (tried < count && !is_subset(family_at(then, i), family_at(now, (i + tried) % count)))
            tried++;
        budget_spend(budget, 1 + tried);
        if (tried == count)
            return false;
    }
    return true;
}

static struct family list_vectors(struct pool *pool, struct set given,
                                  const struct family *scenarios)
{
    struct family vectors = {0};
    numbers vector = {0};
    for (size_t i = 0; !i || i < family_size(scenarios); i++) {
        struct set scenario = family_size(scenarios) ? family_at(scenarios, i) : (struct set){0};
        vector.size = 0;
        array_append(pool, &vector, given.at, given.size);
        array_append(pool, &vector, scenario.at, scenario.size);
        numbers_make_set(&vector);
        family_add(pool, &vectors, set_of(&vector));
        budget_spend(pool_budget(pool), 1 + vector.size);
    }
    return vectors;
}

static struct cache_entry take_out(struct conflict_cache *cache, size_t index)
{
    struct cache_entry *at = &cache->entries.at[index], entry = *at;
    memmove(at, at + 1, (--cache->entries.size - index) * sizeof *at);
    return entry;
}

static void drop(struct conflict_cache *cache, size_t index)
{
    struct cache_entry entry = take_out(cache, index);
    family_free(cache->pool, &entry.vectors);
    family_free(cache->pool, &entry.conflicts);
}

static void open_entry(struct conflict_cache *cache, const struct family *vectors)
{
    struct pool *pool = cache->pool;
    for (size_t i = 0; i < cache->entries.size; i++)
        if (cache->entries.at[i].holds &&
            are_implied(pool_budget(pool), vectors, &cache->entries.at[i].vectors)) {
            struct cache_entry same = take_out(cache, i);
            array_push(pool, &cache->entries, same);
            return;
        }
    if (cache->entries.size && !family_size(&array_last(&cache->entries).conflicts))
        drop(cache, cache->entries.size - 1);
    if (cache->entries.size == MOST_ENTRIES)
        drop(cache, 0);
    struct cache_entry entry = {.holds = true};
    for (size_t i = 0; i < family_size(vectors); i++)
        family_add(pool, &entry.vectors, family_at(vectors, i));
    array_push(pool, &cache->entries, entry);
}

static bool has_room(const struct family *conflicts, struct set conflict)
{
    return family_size(conflicts) < MOST_CONFLICTS &&
           conflicts->items.size + conflict.size <= MOST_LITERALS;
}

static bool is_subsumed(const struct family *conflicts, struct set conflict)
{
    for (size_t i = 0; i < family_size(conflicts); i++)
        if (is_subset(family_at(conflicts, i), conflict))
            return true;
    return false;
}

struct family conflict_cache_recall(struct conflict_cache *cache, const struct query *query,
                                    const struct family *scenarios)
{
    struct budget *budget = pool_budget(query->pool);
    struct family vectors = list_vectors(query->pool, query->given, scenarios), known = {0};
    array_each (entry, &cache->entries)
        entry->holds = are_implied(budget, &entry->vectors, &vectors);
    open_entry(cache, &vectors);
    /* Later observations give smaller conflicts, so the newest come first. */
    for (size_t i = cache->entries.size; i--;) {
        const struct cache_entry *entry = &cache->entries.at[i];
        for (size_t j = 0; entry->holds && j < family_size(&entry->conflicts); j++) {
            struct set conflict = family_at(&entry->conflicts, j);
            if (has_room(&known, conflict) && !is_subsumed(&known, conflict))
                family_add(query->pool, &known, conflict);
            budget_spend(budget, family_size(&known));
        }
    }
    return known;
}

void conflict_cache_add(struct conflict_cache *cache, struct set conflict)
{
    struct family *conflicts = &array_last(&cache->entries).conflicts;
    if (has_room(conflicts, conflict) && !is_subsumed(conflicts, conflict))
        family_add(cache->pool, conflicts, conflict);
}
