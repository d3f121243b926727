#include "core/diagram/simulate.h"

#include "core/diagram/keys.h"
#include "core/sets/transpose.h"

struct evaluation {
    struct nodes *nodes;
    const struct schedule *schedule;
    /* The BDD of each gate, and after them the operands that the gate at hand has yet to join. */
    numbers values;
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

struct evaluation *evaluation_new(struct nodes *nodes, const struct schedule *schedule,
                                  struct set order)
{
    struct pool *pool = nodes->pool;
    size_t count = schedule->circuit->gates.size;
    struct evaluation *evaluation = pool_make(pool, struct evaluation, 1);
    *evaluation = (struct evaluation){
        .nodes = nodes,
        .schedule = schedule,
        .end = GATE_TRUE + 1,
        .is_stale = pool_make(pool, bool, count),
        .last_round = pool_make(pool, uint32_t, count),
    };
    array_reserve(pool, &evaluation->values, count);
    for (size_t gate = 0; gate < count; gate++)
        array_push(pool, &evaluation->values, schedule->circuit->is_dual ? NODE_TRUE : NODE_FALSE);
    evaluation->values.at[GATE_FALSE] = NODE_FALSE;
    evaluation->values.at[GATE_TRUE] = NODE_TRUE;
    for (uint32_t level = 0; level < order.size; level++)
        evaluation->values.at[order.at[level]] = bdd_node(nodes, level, NODE_FALSE, NODE_TRUE);
    return evaluation;
}

static void collect_garbage(struct evaluation *evaluation)
{
    const struct schedule *schedule = evaluation->schedule;
    for (uint32_t gate = 0; gate < evaluation->start; gate++)
        if (schedule->needed_until[gate] <= evaluation->start)
            evaluation->values.at[gate] = NODE_FALSE;
    nodes_collect(evaluation->nodes, evaluation->values.at, evaluation->values.size);
}

/* The operand that starts lowest is joined first, so that each of the others goes on top. */
static void push_operands(struct evaluation *evaluation, struct set inputs)
{
    struct nodes *nodes = evaluation->nodes;
    numbers *values = &evaluation->values;
    evaluation->sorted.size = 0;
    for (size_t i = 0; i < inputs.size; i++) {
        uint32_t value = values->at[inputs.at[i]];
        array_push(nodes->pool, &evaluation->sorted, key_make(nodes->at[value].level, value));
    }
    keys_sort(nodes->budget, &evaluation->sorted);
    array_each (key, &evaluation->sorted)
        array_push(nodes->pool, values, key_number(*key));
}

static uint32_t gate_value(struct evaluation *evaluation, uint32_t gate)
{
    const struct circuit *circuit = evaluation->schedule->circuit;
    numbers *values = &evaluation->values;
    enum operation operation = circuit_kind(circuit, gate) == GATE_AND ? BDD_AND : BDD_OR;
    if (values->size == circuit->gates.size)
        push_operands(evaluation, circuit_inputs(circuit, gate));
    for (; values->size > circuit->gates.size + 1; values->size--) {
        if (nodes_want_collecting(evaluation->nodes))
            collect_garbage(evaluation);
        uint32_t *pair = &values->at[values->size - 2];
        pair[0] = nodes_apply(evaluation->nodes, operation, pair[0], pair[1]);
        evaluation->progress = (struct progress){
            evaluation->progress.steps + 1, evaluation->nodes->collected + evaluation->nodes->size};
    }
    return array_pop(values);
}

static void wake_users(struct evaluation *evaluation, uint32_t gate)
{
    struct set users = family_at(&evaluation->schedule->users, gate);
    for (size_t i = 0; i < users.size && users.at[i] < evaluation->end; i++) {
        uint32_t user = users.at[i];
        if (evaluation->is_stale[user])
            continue;
        evaluation->is_stale[user] = true;
        numbers *list = evaluation->last_round[user] == evaluation->round ? &evaluation->later
                                                                          : &evaluation->now;
        array_push(evaluation->nodes->pool, list, user);
    }
}

/* Fills `now` with the next round of this stretch, or the first of the next. False at the end. */
static bool begin_round(struct evaluation *evaluation)
{
    const struct schedule *schedule = evaluation->schedule;
    numbers empty = evaluation->now;
    evaluation->now = evaluation->later;
    evaluation->later = empty;
    evaluation->round++;
    while (!evaluation->now.size) {
        evaluation->start = evaluation->end;
        if (evaluation->start == schedule->circuit->gates.size)
            return false;
        evaluation->end = schedule->stretch_end[evaluation->start];
        for (uint32_t gate = evaluation->end; gate-- > evaluation->start;)
            if (circuit_kind(schedule->circuit, gate) != GATE_LEAF) {
                evaluation->is_stale[gate] = true;
                array_push(evaluation->nodes->pool, &evaluation->now, gate);
            }
    }
    return true;
}

void evaluation_run(struct evaluation *evaluation)
{
    while (evaluation->now.size || begin_round(evaluation)) {
        uint32_t gate = array_last(&evaluation->now), value = gate_value(evaluation, gate);
        evaluation->now.size--;
        evaluation->is_stale[gate] = false;
        evaluation->last_round[gate] = evaluation->round;
        if (value != evaluation->values.at[gate]) {
            evaluation->values.at[gate] = value;
            wake_users(evaluation, gate);
        }
    }
}

struct progress evaluation_progress(const struct evaluation *evaluation)
{
    return evaluation->progress;
}

uint32_t evaluation_value(const struct evaluation *evaluation, uint32_t gate)
{
    return evaluation->values.at[gate];
}
