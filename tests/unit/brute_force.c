#include "tests/unit/brute_force.h"

#include "tests/unit/harness.h"

#include <math.h>

uint32_t mask_of(struct set set)
{
    uint32_t mask = 0;
    for (size_t i = 0; i < set.size; i++) {
        assert_false(mask >> set.at[i] & 1);
        mask |= 1U << set.at[i];
    }
    return mask;
}

numbers brute_force_minimal(struct pool *pool, const bool *holds, uint32_t members)
{
    numbers minimal = {0};
    for (uint32_t mask = 0; mask < 1U << members; mask++) {
        bool is_minimal = holds[mask];
        for (uint32_t rest = mask; rest && is_minimal; rest &= rest - 1)
            is_minimal = !holds[mask ^ (rest & -rest)];
        if (is_minimal)
            array_push(pool, &minimal, mask);
    }
    return minimal;
}

static size_t count_true(struct set literals, uint32_t assignment)
{
    size_t count = 0;
    for (size_t i = 0; i < literals.size; i++)
        count += (assignment >> lit_var(literals.at[i]) & 1) != lit_is_negated(literals.at[i]);
    return count;
}

static bool satisfies(const struct family *clauses, uint32_t assignment)
{
    for (size_t c = 0; c < family_size(clauses); c++)
        if (!count_true(family_at(clauses, c), assignment))
            return false;
    return true;
}

bool *brute_force_conflicts(struct pool *pool, const struct problem *problem, struct set literals)
{
    size_t members = problem->assumed.size;
    bool *conflicts = pool_make(pool, bool, 1U << members);
    memset(conflicts, true, 1U << members);
    for (uint32_t assignment = 0; assignment < 1U << problem->vars; assignment++) {
        if (count_true(problem->facts, assignment) < problem->facts.size ||
            count_true(literals, assignment) < literals.size ||
            !satisfies(&problem->clauses, assignment))
            continue;
        uint32_t mask = 0;
        for (size_t m = 0; m < members; m++)
            mask |= count_true((struct set){&problem->assumed.at[m], 1}, assignment) << m;
        conflicts[mask] = false;
    }
    for (uint32_t mask = 1U << members; mask--;)
        for (uint32_t rest = mask; rest && !conflicts[mask]; rest &= rest - 1)
            conflicts[mask ^ (rest & -rest)] = false;
    return conflicts;
}

/* Whole costs, costs with near ties on both sides of the tolerance, or probabilities. */
static struct weights random_weights(struct pool *pool, uint64_t *seed, uint32_t members)
{
    static const double chances[] = {0.5, 0.5, 0.9, 0.9, 0.1, 0.1, 0.3, 0.99, 1e-15, 0.25, 0, 1};
    enum ties ties = random_below(seed, 3);
    amount *in = pool_make(pool, amount, members), *out = pool_make(pool, amount, members);
    amount least = random_below(seed, 4) > 0;
    if (ties == TIES_EXACT && !random_below(seed, 3))
        least = floorl(AMOUNT_EXACT_BELOW / (members + 1));
    for (uint32_t m = 0; m < members; m++) {
        double chance = chances[random_below(seed, sizeof chances / sizeof *chances)];
        in[m] = ties == TIES_ABSOLUTE ? -log(chance) : least + random_below(seed, 3);
        out[m] = -log1p(-chance);
        if (ties == TIES_RELATIVE)
            in[m] += 1.37e-9 * random_below(seed, 3);
    }
    return (struct weights){in, ties == TIES_ABSOLUTE && random_below(seed, 2) ? out : NULL, ties};
}

struct selection brute_force_random_selection(struct pool *pool, uint64_t *seed, uint32_t members)
{
    struct selection selection = {.preference = random_below(seed, PREFERENCE_ELITIST + 1)};
    for (uint32_t clauses = random_below(seed, 2) * random_below(seed, 4); members && clauses--;) {
        for (uint32_t size = (1 + random_below(seed, 24) + 6) / 8; size--;)
            array_push(pool, &selection.where.items, random_below(seed, 2 * members));
        array_push(pool, &selection.where.ends, selection.where.items.size);
    }
    selection.has_max_size = !random_below(seed, 3);
    selection.max_size = random_below(seed, members / 2 + 2);
    selection.preferred = random_weights(pool, seed, members);
    uint32_t *levels = pool_make(pool, uint32_t, members), steps = 1 + random_below(seed, 4);
    for (uint32_t m = 0; m < members; m++)
        levels[m] = 1 + random_below(seed, steps);
    selection.levels = levels;
    if (random_below(seed, 2))
        selection.order = random_weights(pool, seed, members);
    return selection;
}

static amount score(const struct weights *weights, uint32_t members, uint32_t mask)
{
    amount sum = 0;
    for (uint32_t m = 0; m < members; m++)
        sum += mask >> m & 1 ? weights->in[m] : weights->out ? weights->out[m] : 0;
    return sum;
}

/* The levels that the set touches, as a mask. */
static uint32_t touched(const uint32_t *levels, uint32_t mask)
{
    uint32_t all = 0;
    for (; mask; mask &= mask - 1)
        all |= 1U << levels[__builtin_ctz(mask)];
    return all;
}

static bool is_lower(uint32_t levels, uint32_t others)
{
    return __builtin_clz(levels | 1) > __builtin_clz(others | 1);
}

static bool beats(const struct selection *selection, uint32_t members, uint32_t e, uint32_t f)
{
    const uint32_t *levels = selection->levels;
    const struct weights *weights = &selection->preferred;
    switch (selection->preference) {
    case PREFERENCE_WEIGHTS:
        return weights_tie_bound(weights, score(weights, members, e)) < score(weights, members, f);
    case PREFERENCE_WORST_IN:
        return is_lower(touched(levels, e), touched(levels, f));
    case PREFERENCE_WEAK_WORST_IN:
        return touched(levels, e) < touched(levels, f);
    case PREFERENCE_ELITIST:
        return is_lower(touched(levels, e & ~f), touched(levels, f & ~e));
    default:
        return false;
    }
}

static numbers select_masks(struct pool *pool, numbers all, uint32_t members,
                            const struct selection *selection)
{
    numbers passed = {0}, kept = {0};
    array_each (mask, &all)
        if (satisfies(&selection->where, *mask) &&
            (!selection->has_max_size || (size_t)__builtin_popcount(*mask) <= selection->max_size))
            array_push(pool, &passed, *mask);
    array_each (f, &passed) {
        bool is_beaten = false;
        for (size_t e = 0; selection->preference && e < passed.size && !is_beaten; e++)
            is_beaten = beats(selection, members, passed.at[e], *f);
        if (!is_beaten)
            array_push(pool, &kept, *f);
    }
    return kept;
}

static void add_count(struct sink *sink, const struct count *count)
{
    struct counter *counter = (struct counter *)sink;
    count_add(counter->pool, &counter->total, count);
}

static void add_one(struct sink *sink, struct set set)
{
    (void)set;
    add_count(sink, &(struct count){{&(uint32_t){1}, 1, 1}});
}

struct counter counter_make(struct pool *pool)
{
    return (struct counter){{.take = add_one, .take_count = add_count}, .pool = pool};
}

struct first_few {
    struct sink sink;
    struct pool *pool;
    brute_force_search *search;
    const void *subject;
    const struct selection *selection;
    struct family sets;
};

static void take_until_enough(struct sink *sink, struct set set)
{
    struct first_few *few = (struct first_few *)sink;
    family_add(few->pool, &few->sets, set);
    if (family_size(&few->sets) == sink->most)
        budget_stop(pool_budget(few->pool), STOP_LIMIT);
}

static void search_for_few(void *argument)
{
    struct first_few *few = argument;
    few->search(few->pool, few->subject, few->selection, &few->sink);
}

struct family brute_force_first_sets(struct pool *pool, brute_force_search *search,
                                     const void *subject, const struct selection *selection,
                                     uint64_t most)
{
    struct first_few few = {
        {.take = take_until_enough, .most = most}, pool, search, subject, .selection = selection};
    enum stop stop = budget_try(pool_budget(pool), search_for_few, &few);
    assert_int_equal(stop, most && family_size(&few.sets) == most ? STOP_LIMIT : STOP_NONE);
    return few.sets;
}

/* Each set must be wanted and new, and under an order as good as all that are still to come. */
static void check_listed(struct pool *pool, const struct family *got, numbers wanted,
                         uint32_t members, const struct weights *order)
{
    numbers left = {0};
    array_append(pool, &left, wanted.at, wanted.size);
    for (size_t s = 0; s < family_size(got); s++) {
        uint32_t mask = mask_of(family_at(got, s));
        size_t place = left.size;
        for (size_t i = 0; i < left.size; i++) {
            place = left.at[i] == mask ? i : place;
            if (order->in)
                assert_true(score(order, members, mask) <=
                            score(order, members, left.at[i]) + 1e-12);
        }
        assert_true(place < left.size);
        left.at[place] = array_pop(&left);
    }
}

void brute_force_check(struct pool *pool, brute_force_search *search, const void *subject,
                       numbers all, uint32_t members, const struct selection *selection)
{
    pool = pool_child(pool);
    numbers wanted = select_masks(pool, all, members, selection);
    for (uint64_t most = 0; most <= 2; most += 2) {
        struct family got = brute_force_first_sets(pool, search, subject, selection, most);
        assert_int_equal(family_size(&got), most && most < wanted.size ? most : wanted.size);
        check_listed(pool, &got, wanted, members, &selection->order);
    }
    struct counter counter = counter_make(pool);
    search(pool, subject, selection, &counter.sink);
    assert_int_equal(count_clamped(&counter.total), wanted.size);
    pool_delete(pool);
}
