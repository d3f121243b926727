#include "core/chance/lanes.h"

#include "core/sets/transpose.h"

struct lanes {
    struct pool *pool;
    const struct leading *leading;
    size_t literals;
    struct family clauses, occurrences;
    numbers queue; /* clauses */
    bool *is_queued;
};

struct lanes *lanes_new(const struct leading *leading)
{
    struct pool *pool = leading->theory->query->pool;
    const struct family *clauses = &leading->theory->encoding->clauses;
    size_t literals = 2 * (size_t)theory_vars(leading->theory);
    struct lanes *lanes = pool_make(pool, struct lanes, 1);
    *lanes = (struct lanes){.pool = pool,
                            .leading = leading,
                            .literals = literals,
                            .clauses = *clauses,
                            .occurrences = family_transpose(pool, clauses, literals),
                            .is_queued = pool_make(pool, bool, family_size(clauses))};
    return lanes;
}

struct block lanes_block(const struct lanes *lanes)
{
    return (struct block){.holds = pool_make(lanes->pool, uint64_t, lanes->literals)};
}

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

void lanes_adopt(struct lanes *lanes, struct block *block, size_t first, struct set facts)
{
    const struct leading *leading = lanes->leading;
    assert(first < leading->count);
    size_t count = leading->count - first < LANES ? leading->count - first : LANES;
    uint64_t *departed = pool_make(lanes->pool, uint64_t, leading->usual.size);
    memset(block->holds, 0, lanes->literals * sizeof *block->holds);
    block->alive = UINT64_MAX >> (LANES - count);
    for (size_t lane = 0; lane < count; lane++) {
        struct set departures = family_at(&leading->sets, first + lane);
        for (size_t i = 0; i < departures.size; i++) {
            departed[leading_place(leading, departures.at[i])] |= UINT64_C(1) << lane;
            if (leading->literals)
                set_true(lanes, block, leading->literals[departures.at[i]], UINT64_C(1) << lane);
        }
    }
    for (size_t place = 0; place < leading->usual.size; place++)
        set_true(lanes, block, leading->usual.at[place], ~departed[place]);
    for (size_t c = 0; c < family_size(&lanes->clauses); c++)
        if (family_at(&lanes->clauses, c).size == 1)
            set_true(lanes, block, family_at(&lanes->clauses, c).at[0], UINT64_MAX);
    lanes_assume(lanes, block, facts);
    pool_free(lanes->pool, departed);
}

void lanes_copy(const struct lanes *lanes, struct block *to, const struct block *from)
{
    budget_spend(pool_budget(lanes->pool), 16 + lanes->literals / 16);
    array_copy_bytes(to->holds, from->holds, lanes->literals * sizeof *to->holds);
    to->alive = from->alive;
}

void lanes_assume(struct lanes *lanes, struct block *block, struct set literals)
{
    for (size_t i = 0; i < literals.size; i++)
        set_true(lanes, block, literals.at[i], UINT64_MAX);
    propagate(lanes, block);
}

void lanes_guess(struct lanes *lanes, struct block *block, lit literal, uint64_t mask)
{
    set_true(lanes, block, literal, mask & lanes_open(block, literal));
    propagate(lanes, block);
}

struct set lanes_clauses_with(const struct lanes *lanes, lit literal)
{
    return family_at(&lanes->occurrences, literal);
}

void lanes_complete(struct lanes *lanes, struct block *block, struct set hints)
{
    budget_spend(pool_budget(lanes->pool), hints.size + lanes->literals / 8);
    for (size_t i = 0; block->alive && i < hints.size + lanes->literals / 2; i++) {
        lit literal = i < hints.size ? hints.at[i] : lit_make((uint32_t)(i - hints.size), true);
        lanes_guess(lanes, block, literal, UINT64_MAX);
    }
}
