/* Bayes's rule, where a candidate gives each value that it leaves possible the same chance. Most
 * values are refuted by propagation or have a model that needs no search, so the lanes go first. */
#include "core/chance/lanes.h"

#include <math.h>

struct reader {
    struct adopter adopter;
    const struct one_of **choices; /* for each literal, the named choice that has it, or NULL */
    struct lanes *lanes;
    size_t first; /* the candidate in the first lane */
    struct block given, now, trial;
    numbers read; /* the readings that `now` has */
};

static bool allows(struct reader *reader, size_t lane, lit value)
{
    struct prover *prover = &reader->adopter.prover;
    adopter_take(&reader->adopter, family_at(&reader->adopter.leading->sets, reader->first + lane));
    prover_assume(prover, set_of(&reader->read));
    array_push(prover->pool, &prover->assumed, value);
    return prover_solve(prover);
}

/* The lanes that leave `value` possible. */
static uint64_t find_allowing(struct reader *reader, lit value, struct set later_readings)
{
    struct block *trial = &reader->trial;
    if (!(reader->now.alive & ~reader->now.holds[lit_not(value)]))
        return 0;
    lanes_copy(reader->lanes, trial, &reader->now);
    lanes_assume(reader->lanes, trial, (struct set){&value, 1});
    uint64_t allowing = trial->alive;
    lanes_complete(reader->lanes, trial, later_readings);
    for (uint64_t unsure = allowing & ~trial->alive; unsure; unsure &= unsure - 1)
        if (!allows(reader, (size_t)__builtin_ctzll(unsure), value))
            allowing ^= unsure & (0 - unsure);
    return allowing;
}

static void read_in_turn(struct reader *reader, struct set readings, double *log_weights)
{
    struct pool *pool = reader->adopter.prover.pool;
    for (size_t r = 0; r < readings.size; r++) {
        lit reading = readings.at[r], opposite = lit_not(reading);
        const struct one_of *choice = reader->choices[reading];
        struct set values = choice ? choice->values : (struct set){&opposite, 1};
        struct set later = {readings.at + r + 1, readings.size - r - 1};
        uint32_t others[LANES] = {0};
        budget_spend(pool_budget(pool), LANES + values.size);
        for (size_t i = 0; i < values.size; i++)
            for (uint64_t rest =
                     values.at[i] == reading ? 0 : find_allowing(reader, values.at[i], later);
                 rest; rest &= rest - 1)
                others[__builtin_ctzll(rest)]++;
        for (size_t lane = 0; lane < LANES; lane++)
            if (others[lane])
                log_weights[reader->first + lane] -= log(1.0 + others[lane]);
        lanes_assume(reader->lanes, &reader->now, (struct set){&reading, 1});
        array_push(pool, &reader->read, reading);
    }
}

void leading_apply_bayes(const struct leading *leading, double *log_weights, struct answer *answer)
{
    struct theory before = *leading->theory;
    const struct query *query = before.query;
    before.facts.size -= query->given.size;
    struct set given = {query->given.size ? before.facts.at + before.facts.size : NULL,
                        query->given.size};
    struct lanes *lanes = lanes_new(leading);
    struct reader reader = {
        adopter_make(leading, prover_make(&before, answer)),
        pool_make(query->pool, const struct one_of *, 2 * (size_t)theory_vars(&before)),
        lanes,
        .given = lanes_block(lanes),
        .now = lanes_block(lanes),
        .trial = lanes_block(lanes)};
    array_each (choice, &leading->choices)
        for (size_t i = 0; choice->name && i < choice->values.size; i++)
            reader.choices[choice->values.at[i]] = choice;
    for (; reader.first < leading->count; reader.first += LANES) {
        reader.read.size = 0;
        lanes_adopt(lanes, &reader.now, reader.first, set_of(&before.facts));
        read_in_turn(&reader, given, log_weights);
        lanes_copy(lanes, &reader.given, &reader.now);
        for (size_t s = 0; s < family_size(&before.scenarios); s++) {
            reader.read.size = given.size;
            lanes_copy(lanes, &reader.now, &reader.given);
            read_in_turn(&reader, family_at(&before.scenarios, s), log_weights);
        }
    }
}
