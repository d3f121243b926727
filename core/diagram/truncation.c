/* A module with one user shares no member with that user's other inputs, so their sizes add up. Of
 * the inputs that may overlap, only the largest counts. */
#include "core/diagram/truncation.h"

#include "core/diagram/minimal.h"

struct bounder {
    const struct modules *modules;
    struct truncation truncation;
    uint32_t *uses; /* for each gate */
};

static bool is_private(const struct bounder *bounder, uint32_t gate)
{
    return bounder->modules->is_module[gate] && bounder->uses[gate] == 1;
}

/* What an AND's inputs take at least. */
struct demand {
    uint64_t private, shared;
};

static struct demand demand_of(const struct bounder *bounder, struct set inputs)
{
    struct demand demand = {0};
    for (size_t i = 0; i < inputs.size; i++) {
        uint32_t size = bounder->truncation.sizes[inputs.at[i]];
        if (is_private(bounder, inputs.at[i]))
            demand.private += size;
        else if (size > demand.shared)
            demand.shared = size;
    }
    return demand;
}

static uint32_t least_size(const struct bounder *bounder, uint32_t gate)
{
    const struct circuit *circuit = bounder->modules->circuit;
    struct set inputs = circuit_inputs(circuit, gate);
    if (circuit_kind(circuit, gate) == GATE_LEAF)
        return 1;
    if (circuit_kind(circuit, gate) == GATE_AND) {
        struct demand demand = demand_of(bounder, inputs);
        uint64_t sum = demand.private + demand.shared;
        return sum < MINIMAL_MOST_SIZE ? (uint32_t)sum : MINIMAL_MOST_SIZE;
    }
    uint32_t least = MINIMAL_MOST_SIZE;
    for (size_t i = 0; i < inputs.size; i++)
        if (bounder->truncation.sizes[inputs.at[i]] < least)
            least = bounder->truncation.sizes[inputs.at[i]];
    return least;
}

static void pass_limit_down(const struct bounder *bounder, uint32_t gate)
{
    const struct circuit *circuit = bounder->modules->circuit;
    uint32_t *limits = bounder->truncation.limits;
    struct set inputs = circuit_inputs(circuit, gate);
    bool is_and = circuit_kind(circuit, gate) == GATE_AND;
    struct demand demand = is_and ? demand_of(bounder, inputs) : (struct demand){0};
    for (size_t i = 0; i < inputs.size; i++) {
        uint32_t input = inputs.at[i];
        uint64_t others = is_and && is_private(bounder, input)
                              ? demand.private + demand.shared - bounder->truncation.sizes[input]
                              : demand.private;
        if (limits[gate] > others + limits[input])
            limits[input] = limits[gate] - (uint32_t)others;
    }
}

/* Returns false if there is a cycle. */
static bool count_uses(const struct bounder *bounder, struct set order)
{
    const struct circuit *circuit = bounder->modules->circuit;
    for (size_t g = 0; g < order.size; g++) {
        struct set inputs = circuit_inputs(circuit, order.at[g]);
        for (size_t i = 0; i < inputs.size; i++)
            bounder->uses[inputs.at[i]]++;
        if (bounder->uses[order.at[g]])
            return false;
    }
    for (size_t r = 0; r < circuit->roots.size; r++)
        bounder->uses[circuit->roots.at[r]]++;
    return true;
}

struct truncation truncation_make(struct pool *pool, const struct modules *modules, uint32_t limit,
                                  bool is_monotone)
{
    assert(limit < MINIMAL_MOST_SIZE);
    const struct circuit *circuit = modules->circuit;
    size_t count = circuit->gates.size;
    struct pool *scratch = pool_child(pool);
    struct bounder bounder = {modules,
                              {pool_make(pool, uint32_t, count), pool_make(pool, uint32_t, count),
                               is_monotone ? NULL : pool_make(pool, bool, count)},
                              pool_make(scratch, uint32_t, count)};
    budget_spend(pool_budget(pool), count + circuit->inputs.items.size);
    numbers order = depth_first_order(scratch, &circuit->inputs, set_of(&circuit->roots));
    if (is_monotone && count_uses(&bounder, set_of(&order))) {
        array_each (gate, &order)
            bounder.truncation.sizes[*gate] = least_size(&bounder, *gate);
        for (size_t r = 0; r < circuit->roots.size; r++)
            bounder.truncation.limits[circuit->roots.at[r]] = limit;
        while (order.size)
            pass_limit_down(&bounder, array_pop(&order));
    } else {
        array_each (gate, &order)
            bounder.truncation.limits[*gate] = limit;
    }
    pool_delete(scratch);
    return bounder.truncation;
}
