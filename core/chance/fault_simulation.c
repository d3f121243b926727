#include "core/chance/fault_simulation.h"

#include "core/chance/lanes.h"

enum { MOST_BLOCKS = 4 };

struct simulator {
    struct pool *pool;
    const struct leading *leading;
    struct lanes *lanes;
    gauges *outputs;
    size_t blocks;
    struct block settled[MOST_BLOCKS], now[MOST_BLOCKS]; /* before the vector, and with it */
    bool *flags;                                         /* for each literal */
};

struct simulator *simulator_new(const struct leading *leading, gauges *outputs)
{
    const struct theory *theory = leading->theory;
    struct pool *pool = theory->query->pool;
    struct lanes *lanes = lanes_new(leading);
    struct simulator *simulator = pool_make(pool, struct simulator, 1);
    *simulator =
        (struct simulator){pool, leading, lanes, outputs,
                           .flags = pool_make(pool, bool, 2 * (size_t)theory_vars(theory))};
    for (size_t b = 0; b < MOST_BLOCKS && LANES * b < leading->count; simulator->blocks = ++b) {
        simulator->settled[b] = lanes_block(lanes);
        simulator->now[b] = lanes_block(lanes);
        lanes_adopt(lanes, &simulator->settled[b], LANES * b, set_of(&theory->facts));
    }
    return simulator;
}

/* Whether the living candidates differ on any value. Most outputs are the same under all. */
static bool is_split(const struct simulator *simulator, const struct gauge *gauge)
{
    for (size_t i = 0; i < gauge->values.size; i++) {
        uint64_t excluded = 0, left = 0;
        for (const struct block *block = simulator->now; block < simulator->now + simulator->blocks;
             block++) {
            excluded |= block->alive & block->holds[lit_not(gauge->values.at[i])];
            left |= block->alive & ~block->holds[lit_not(gauge->values.at[i])];
        }
        if (excluded && left)
            return true;
    }
    return false;
}

static double estimate_gain(struct simulator *simulator, struct gauge *gauge)
{
    budget_spend(pool_budget(simulator->pool), gauge->values.size);
    if (!is_split(simulator, gauge))
        return 0;
    for (size_t b = 0; b < simulator->blocks; b++)
        for (uint64_t rest = simulator->now[b].alive; rest; rest &= rest - 1) {
            size_t lane = (size_t)__builtin_ctzll(rest);
            double weight = simulator->leading->weights[LANES * b + lane];
            for (size_t i = 0; i < gauge->values.size; i++) {
                lit denial = lit_not(gauge->values.at[i]);
                simulator->flags[denial] = simulator->now[b].holds[denial] >> lane & 1;
            }
            budget_spend(pool_budget(simulator->pool), gauge->values.size / 2);
            if (weight > 0)
                gauge_vote(gauge, simulator->flags, weight);
        }
    return gauge_conclude(gauge);
}

struct merit simulator_estimate(struct simulator *simulator, struct set vector)
{
    struct merit merit = {0};
    for (size_t b = 0; b < simulator->blocks; b++) {
        struct block *block = &simulator->now[b];
        lanes_copy(simulator->lanes, block, &simulator->settled[b]);
        lanes_assume(simulator->lanes, block, vector);
        for (uint64_t dead = simulator->settled[b].alive & ~block->alive; dead; dead &= dead - 1)
            merit.refuted += simulator->leading->weights[LANES * b + (size_t)__builtin_ctzll(dead)];
    }
    array_each (gauge, simulator->outputs)
        merit.gain += estimate_gain(simulator, gauge);
    return merit;
}
