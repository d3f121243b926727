#include "core/theory/conflict_cache.h"

enum { MOST_CHAPTERS = 32, MOST_CONFLICTS = 512, MOST_LITERALS = 1 << 15 };

/* The conflicts found under one state of the observations. */
struct chapter {
    struct family vectors; /* each scenario with the given literals, sorted */
    struct family conflicts;
    bool holds; /* under the present observations */
};

struct lessons {
    struct pool *pool;
    ARRAY(struct chapter) chapters; /* the present one is last */
};

struct lessons *lessons_new(struct pool *pool)
{
    struct pool *own = pool_child(pool);
    struct lessons *lessons = pool_make(own, struct lessons, 1);
    lessons->pool = own;
    return lessons;
}

void lessons_delete(struct lessons *lessons)
{
    if (lessons)
        pool_delete(lessons->pool);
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

static struct chapter take_out(struct lessons *lessons, size_t index)
{
    struct chapter *at = &lessons->chapters.at[index], chapter = *at;
    memmove(at, at + 1, (--lessons->chapters.size - index) * sizeof *at);
    return chapter;
}

static void drop(struct lessons *lessons, size_t index)
{
    struct chapter chapter = take_out(lessons, index);
    family_free(lessons->pool, &chapter.vectors);
    family_free(lessons->pool, &chapter.conflicts);
}

static void open_chapter(struct lessons *lessons, const struct family *vectors)
{
    struct pool *pool = lessons->pool;
    for (size_t i = 0; i < lessons->chapters.size; i++)
        if (lessons->chapters.at[i].holds &&
            are_implied(pool_budget(pool), vectors, &lessons->chapters.at[i].vectors)) {
            struct chapter same = take_out(lessons, i);
            array_push(pool, &lessons->chapters, same);
            return;
        }
    if (lessons->chapters.size && !family_size(&array_last(&lessons->chapters).conflicts))
        drop(lessons, lessons->chapters.size - 1);
    if (lessons->chapters.size == MOST_CHAPTERS)
        drop(lessons, 0);
    struct chapter chapter = {.holds = true};
    for (size_t i = 0; i < family_size(vectors); i++)
        family_add(pool, &chapter.vectors, family_at(vectors, i));
    array_push(pool, &lessons->chapters, chapter);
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

struct family lessons_recall(struct lessons *lessons, const struct query *query,
                             const struct family *scenarios)
{
    struct budget *budget = pool_budget(query->pool);
    struct family vectors = list_vectors(query->pool, query->given, scenarios), known = {0};
    array_each (chapter, &lessons->chapters)
        chapter->holds = are_implied(budget, &chapter->vectors, &vectors);
    open_chapter(lessons, &vectors);
    /* Later observations give smaller conflicts, so the newest come first. */
    for (size_t i = lessons->chapters.size; i--;) {
        const struct chapter *chapter = &lessons->chapters.at[i];
        for (size_t j = 0; chapter->holds && j < family_size(&chapter->conflicts); j++) {
            struct set conflict = family_at(&chapter->conflicts, j);
            if (has_room(&known, conflict) && !is_subsumed(&known, conflict))
                family_add(query->pool, &known, conflict);
            budget_spend(budget, family_size(&known));
        }
    }
    return known;
}

void lessons_add(struct lessons *lessons, struct set conflict)
{
    struct family *conflicts = &array_last(&lessons->chapters).conflicts;
    if (has_room(conflicts, conflict) && !is_subsumed(conflicts, conflict))
        family_add(lessons->pool, conflicts, conflict);
}
