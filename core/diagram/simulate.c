#include "core/diagram/simulate.h"

#include "core/diagram/bounded.h"
#include "core/diagram/keys.h"
#include "core/diagram/minimal.h"
#include "core/diagram/sift.h"
#include "core/sets/transpose.h"

enum {
    FIRST_SIFTING = 4000, /* nodes */
    GROWTH_BETWEEN_SIFTINGS = 4,
};

struct simulation {
    struct nodes *nodes;
    const struct schedule *schedule;
    /* The BDD of each gate, and after them the operands that the gate at hand has yet to join. */
    numbers values;
    bool *is_preset;
    struct minimal *minimal; /* if the values are truncated ZDDs */
    struct bounded *bounded; /* if they are truncated BDDs */
    const uint32_t *limits;
    numbers *order;        /* if it may sift */
    struct sifter *sifter; /* while it does */
    uint64_t sift_at;      /* nodes in the store */
    uint64_t sifted_step;
    uint32_t shrinkage;
    keys sorted;
    struct progress progress;
    uint32_t start, end; /* the stretch at hand */
    /* Within a stretch, a change spreads depth first, but a gate is evaluated only once a round. */
    numbers now, later;
    bool *is_stale;
    uint32_t *last_round, round;
};

struct schedule schedule_make(struct pool *pool, const struct circuit *circuit)
{
    uint32_t count = (uint32_t)circuit->gates.size;
    struct schedule schedule = {
        .circuit = circuit,
        .users = family_transpose(pool, &circuit->inputs, count),
        .stretch_end = pool_make(pool, uint32_t, count),
        .needed_until = pool_make(pool, uint32_t, count),
    };
    for (uint32_t start = 0, end = 1; start < count; start = end++) {
        for (uint32_t gate = start; gate < end; gate++) {
            struct set inputs = circuit_inputs(circuit, gate);
            for (size_t i = 0; i < inputs.size; i++)
                end = inputs.at[i] >= end ? inputs.at[i] + 1 : end;
        }
        for (uint32_t gate = start; gate < end; gate++) {
            schedule.stretch_end[gate] = end;
            struct set inputs = circuit_inputs(circuit, gate);
            for (size_t i = 0; i < inputs.size; i++)
                schedule.needed_until[inputs.at[i]] = end;
        }
    }
    for (size_t r = 0; r < circuit->roots.size; r++)
        schedule.needed_until[circuit->roots.at[r]] = NO_GATE;
    return schedule;
}

bool schedule_has_cycle(const struct schedule *schedule)
{
    for (uint32_t gate = 0; gate < schedule->circuit->gates.size; gate++)
        if (schedule->stretch_end[gate] > gate + 1)
            return true;
    return false;
}

struct simulation *simulation_new(struct nodes *nodes, const struct schedule *schedule,
                                  struct set order)
{
    struct pool *pool = nodes->pool;
    size_t count = schedule->circuit->gates.size;
    struct simulation *simulation = pool_make(pool, struct simulation, 1);
    *simulation = (struct simulation){
        .nodes = nodes,
        .schedule = schedule,
        .end = GATE_TRUE + 1,
        .is_preset = pool_make(pool, bool, count),
        .is_stale = pool_make(pool, bool, count),
        .last_round = pool_make(pool, uint32_t, count),
    };
    array_reserve(pool, &simulation->values, count);
    for (size_t gate = 0; gate < count; gate++)
        array_push(pool, &simulation->values, schedule->circuit->is_dual ? NODE_TRUE : NODE_FALSE);
    simulation->values.at[GATE_FALSE] = NODE_FALSE;
    simulation->values.at[GATE_TRUE] = NODE_TRUE;
    for (uint32_t level = 0; level < order.size; level++)
        simulation->values.at[order.at[level]] = bdd_node(nodes, level, NODE_FALSE, NODE_TRUE);
    return simulation;
}

void simulation_preset(struct simulation *simulation, uint32_t gate, uint32_t bdd)
{
    simulation->is_preset[gate] = true;
    simulation->values.at[gate] = bdd;
}

/* A constant and a lone variable have the same node in both kinds of diagram. */
void simulation_truncate(struct simulation *simulation, const uint32_t *sizes,
                         const bool *is_inverted, const uint32_t *limits)
{
    if (is_inverted)
        simulation->bounded = bounded_new(simulation->nodes, sizes, is_inverted);
    else
        simulation->minimal = minimal_new(simulation->nodes, sizes);
    simulation->limits = limits;
}

void simulation_allow_sifting(struct simulation *simulation, numbers *order)
{
    simulation->order = order;
    simulation->sift_at = budget_patience(simulation->nodes->budget, FIRST_SIFTING);
}

static uint32_t join(struct simulation *simulation, struct gate gate, uint32_t a, uint32_t b)
{
    enum operation operation = gate.kind == GATE_AND ? BDD_AND : BDD_OR;
    if (simulation->bounded)
        return bounded_apply(simulation->bounded, operation, a, b, simulation->limits[gate.item]);
    if (!simulation->minimal)
        return nodes_apply(simulation->nodes, operation, a, b);
    return gate.kind == GATE_AND
               ? minimal_and(simulation->minimal, a, b, simulation->limits[gate.item])
               : minimal_or(simulation->minimal, a, b);
}

static void collect_garbage(struct simulation *simulation)
{
    const struct schedule *schedule = simulation->schedule;
    for (uint32_t gate = 0; gate < simulation->start; gate++)
        if (schedule->needed_until[gate] <= simulation->start)
            simulation->values.at[gate] = NODE_FALSE;
    nodes_collect(simulation->nodes, simulation->values.at, simulation->values.size);
}

/* What an operation leaves when it is stopped says nothing new of the order. */
static void sift_if_due(struct simulation *simulation)
{
    struct nodes *nodes = simulation->nodes;
    if (!simulation->sifter) {
        if (!simulation->order || nodes->size < simulation->sift_at ||
            simulation->progress.steps == simulation->sifted_step)
            return;
        collect_garbage(simulation);
        simulation->sifter =
            sifter_new(nodes, &simulation->values, (uint32_t)simulation->order->size);
    }
    uint32_t was = nodes->size;
    sifter_run(simulation->sifter, simulation->order->at);
    simulation->sifter = NULL;
    simulation->shrinkage = was / nodes->size;
    simulation->sifted_step = simulation->progress.steps;
    uint64_t next = GROWTH_BETWEEN_SIFTINGS * (uint64_t)nodes->size;
    simulation->sift_at = next > 2 * simulation->sift_at ? next : 2 * simulation->sift_at;
}

/* The operand that starts lowest is joined first, so that each of the others goes on top. */
static void push_operands(struct simulation *simulation, struct set inputs)
{
    struct nodes *nodes = simulation->nodes;
    numbers *values = &simulation->values;
    simulation->sorted.size = 0;
    for (size_t i = 0; i < inputs.size; i++) {
        uint32_t value = values->at[inputs.at[i]];
        array_push(nodes->pool, &simulation->sorted, key_make(nodes->at[value].level, value));
    }
    keys_sort(nodes->budget, &simulation->sorted);
    array_each (key, &simulation->sorted)
        array_push(nodes->pool, values, key_number(*key));
}

static uint32_t gate_value(struct simulation *simulation, uint32_t gate)
{
    const struct circuit *circuit = simulation->schedule->circuit;
    numbers *values = &simulation->values;
    if (circuit_kind(circuit, gate) == GATE_NOT)
        return nodes_apply(simulation->nodes, BDD_AND_NOT, NODE_TRUE,
                           values->at[circuit_inputs(circuit, gate).at[0]]);
    if (values->size == circuit->gates.size)
        push_operands(simulation, circuit_inputs(circuit, gate));
    for (; values->size > circuit->gates.size + 1; values->size--) {
        sift_if_due(simulation);
        if (nodes_want_collecting(simulation->nodes))
            collect_garbage(simulation);
        uint32_t *pair = &values->at[values->size - 2];
        pair[0] = join(simulation, circuit->gates.at[gate], pair[0], pair[1]);
        simulation->progress = (struct progress){
            simulation->progress.steps + 1, simulation->nodes->collected + simulation->nodes->size};
    }
    return array_pop(values);
}

static void wake_users(struct simulation *simulation, uint32_t gate)
{
    struct set users = family_at(&simulation->schedule->users, gate);
    for (size_t i = 0; i < users.size && users.at[i] < simulation->end; i++) {
        uint32_t user = users.at[i];
        if (simulation->is_stale[user] || simulation->is_preset[user])
            continue;
        simulation->is_stale[user] = true;
        numbers *list = simulation->last_round[user] == simulation->round ? &simulation->later
                                                                          : &simulation->now;
        array_push(simulation->nodes->pool, list, user);
    }
}

/* Fills `now` with the next round of this stretch, or the first of the next. False at the end. */
static bool begin_round(struct simulation *simulation)
{
    const struct schedule *schedule = simulation->schedule;
    numbers empty = simulation->now;
    simulation->now = simulation->later;
    simulation->later = empty;
    simulation->round++;
    while (!simulation->now.size) {
        simulation->start = simulation->end;
        if (simulation->start == schedule->circuit->gates.size)
            return false;
        simulation->end = schedule->stretch_end[simulation->start];
        for (uint32_t gate = simulation->end; gate-- > simulation->start;)
            if (circuit_kind(schedule->circuit, gate) != GATE_LEAF &&
                !simulation->is_preset[gate]) {
                simulation->is_stale[gate] = true;
                array_push(simulation->nodes->pool, &simulation->now, gate);
            }
    }
    return true;
}

void simulation_run(struct simulation *simulation)
{
    while (simulation->now.size || begin_round(simulation)) {
        uint32_t gate = array_last(&simulation->now), value = gate_value(simulation, gate);
        simulation->now.size--;
        simulation->is_stale[gate] = false;
        simulation->last_round[gate] = simulation->round;
        if (value != simulation->values.at[gate]) {
            simulation->values.at[gate] = value;
            wake_users(simulation, gate);
        }
    }
}

struct progress simulation_progress(const struct simulation *simulation)
{
    return simulation->progress;
}

uint32_t simulation_shrinkage(const struct simulation *simulation)
{
    return simulation->shrinkage;
}

uint32_t simulation_value(const struct simulation *simulation, uint32_t gate)
{
    return simulation->values.at[gate];
}
