#include "core/chance/lanes.h"

#include "core/sets/transpose.h"

enum { LANES = 64, MOST_BLOCKS = 4 };

/* What holds under one word of candidates. A lane in which both literals of a variable do is dead.
 */
struct block {
    uint64_t *holds; /* for each literal */
    uint64_t alive;
};

struct lanes {
    struct pool *pool;
    const struct leading *leading;
    gauges *outputs;
    size_t literals, blocks;
    struct family clauses, occurrences;
    struct block settled[MOST_BLOCKS], now[MOST_BLOCKS]; /* before the vector, and with it */
    numbers queue;                                       /* clauses */
    bool *is_queued, *flags;
};

static void set_true(struct lanes *lanes, struct block *block, lit literal, uint64_t mask)
{
    mask &= block->alive & ~block->holds[literal];
    if (!mask)
        return;
    block->holds[literal] |= mask;
    block->alive &= ~(mask & block->holds[lit_not(literal)]);
    struct set clauses = family_at(&lanes->occurrences, lit_not(literal));
    for (size_t i = 0; i < clauses.size; i++)
        if (!lanes->is_queued[clauses.at[i]]) {
            lanes->is_queued[clauses.at[i]] = true;
            array_push(lanes->pool, &lanes->queue, clauses.at[i]);
        }
}

static void propagate(struct lanes *lanes, struct block *block)
{
    for (size_t next = 0; next < lanes->queue.size; next++) {
        lanes->is_queued[lanes->queue.at[next]] = false;
        struct set clause = family_at(&lanes->clauses, lanes->queue.at[next]);
        uint64_t one = 0, two = 0, satisfied = 0; /* literals that are not false; and a true one */
        for (size_t i = 0; i < clause.size; i++) {
            uint64_t open = ~block->holds[lit_not(clause.at[i])];
            two |= one & open;
            one |= open;
            satisfied |= block->holds[clause.at[i]];
        }
        budget_spend(pool_budget(lanes->pool), 1 + clause.size / 4);
        block->alive &= one;
        uint64_t unit = block->alive & ~two & ~satisfied;
        for (size_t i = 0; unit && i < clause.size; i++)
            set_true(lanes, block, clause.at[i], unit & ~block->holds[lit_not(clause.at[i])]);
    }
    lanes->queue.size = 0;
}

static size_t lanes_in(const struct lanes *lanes, size_t block)
{
    size_t left = lanes->leading->count - LANES * block;
    return left < LANES ? left : LANES;
}

static void adopt_candidates(struct lanes *lanes, size_t index)
{
    const struct leading *leading = lanes->leading;
    struct block *block = &lanes->settled[index];
    uint64_t *departed = pool_make(lanes->pool, uint64_t, leading->usual.size);
    block->alive = UINT64_MAX >> (LANES - lanes_in(lanes, index));
    for (size_t lane = 0; lane < lanes_in(lanes, index); lane++) {
        struct set departures = family_at(&leading->sets, LANES * index + lane);
        for (size_t i = 0; i < departures.size; i++) {
            departed[leading_place(leading, departures.at[i])] |= UINT64_C(1) << lane;
            if (leading->literals)
                set_true(lanes, block, leading->literals[departures.at[i]], UINT64_C(1) << lane);
        }
    }
    for (size_t place = 0; place < leading->usual.size; place++)
        set_true(lanes, block, leading->usual.at[place], ~departed[place]);
    array_each (fact, &leading->theory->facts)
        set_true(lanes, block, *fact, UINT64_MAX);
    for (size_t c = 0; c < family_size(&lanes->clauses); c++)
        if (family_at(&lanes->clauses, c).size == 1)
            set_true(lanes, block, family_at(&lanes->clauses, c).at[0], UINT64_MAX);
    propagate(lanes, block);
    pool_free(lanes->pool, departed);
}

struct lanes *lanes_new(const struct leading *leading, gauges *outputs)
{
    struct pool *pool = leading->theory->query->pool;
    const struct family *clauses = &leading->theory->encoding->clauses;
    size_t literals = 2 * (size_t)theory_vars(leading->theory);
    struct lanes *lanes = pool_make(pool, struct lanes, 1);
    *lanes = (struct lanes){.pool = pool,
                            .leading = leading,
                            .outputs = outputs,
                            .literals = literals,
                            .clauses = *clauses,
                            .occurrences = family_transpose(pool, clauses, literals),
                            .is_queued = pool_make(pool, bool, family_size(clauses)),
                            .flags = pool_make(pool, bool, literals)};
    for (; lanes->blocks < MOST_BLOCKS && LANES * lanes->blocks < leading->count; lanes->blocks++) {
        lanes->settled[lanes->blocks].holds = pool_make(pool, uint64_t, literals);
        lanes->now[lanes->blocks].holds = pool_make(pool, uint64_t, literals);
        adopt_candidates(lanes, lanes->blocks);
    }
    return lanes;
}

/* Whether the living candidates differ on any value. Most outputs are the same under all. */
static bool is_split(const struct lanes *lanes, const struct gauge *gauge)
{
    for (size_t i = 0; i < gauge->values.size; i++) {
        uint64_t excluded = 0, left = 0;
        for (const struct block *block = lanes->now; block < lanes->now + lanes->blocks; block++) {
            excluded |= block->alive & block->holds[lit_not(gauge->values.at[i])];
            left |= block->alive & ~block->holds[lit_not(gauge->values.at[i])];
        }
        if (excluded && left)
            return true;
    }
    return false;
}

static double estimate_gain(struct lanes *lanes, struct gauge *gauge)
{
    budget_spend(pool_budget(lanes->pool), gauge->values.size);
    if (!is_split(lanes, gauge))
        return 0;
    for (size_t b = 0; b < lanes->blocks; b++)
        for (uint64_t rest = lanes->now[b].alive; rest; rest &= rest - 1) {
            size_t lane = (size_t)__builtin_ctzll(rest);
            double weight = lanes->leading->weights[LANES * b + lane];
            for (size_t i = 0; i < gauge->values.size; i++) {
                lit denial = lit_not(gauge->values.at[i]);
                lanes->flags[denial] = lanes->now[b].holds[denial] >> lane & 1;
            }
            budget_spend(pool_budget(lanes->pool), gauge->values.size / 2);
            if (weight > 0)
                gauge_vote(gauge, lanes->flags, weight);
        }
    return gauge_conclude(gauge);
}

struct merit lanes_estimate(struct lanes *lanes, struct set vector)
{
    struct merit merit = {0};
    for (size_t b = 0; b < lanes->blocks; b++) {
        struct block *block = &lanes->now[b];
        budget_spend(pool_budget(lanes->pool), 16 + lanes->literals / 16);
        array_copy_bytes(block->holds, lanes->settled[b].holds, lanes->literals * sizeof(uint64_t));
        block->alive = lanes->settled[b].alive;
        for (size_t i = 0; i < vector.size; i++)
            set_true(lanes, block, vector.at[i], UINT64_MAX);
        propagate(lanes, block);
        for (size_t lane = 0; lane < lanes_in(lanes, b); lane++)
            merit.refuted +=
                block->alive >> lane & 1 ? 0 : lanes->leading->weights[LANES * b + lane];
    }
    array_each (gauge, lanes->outputs)
        merit.gain += estimate_gain(lanes, gauge);
    return merit;
}
