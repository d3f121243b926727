/* Each order builds its own BDD, and goes on where it left off. In each round the one that has come
 * furthest gets half of the time, and the others share the rest. */
#include "core/diagram/compile.h"

#include "core/diagram/keys.h"
#include "core/diagram/order.h"
#include "core/diagram/simulate.h"

enum {
    FIRST_ALLOWANCE = 1 << 19, /* ticks; most modules are done before a second order starts */
    ALLOWANCE_PER_WIRE = 64,
    THINNING_ALLOWANCE = 1 << 25, /* from here on each round retires an order, to save memory */
    FINALISTS = 2,
};

struct runner {
    enum ordering ordering;
    struct nodes *nodes; /* NULL until it starts */
    numbers order;
    struct simulation *simulation;
    struct progress progress;
};

struct race {
    struct pool *pool;
    struct budget *budget;
    const struct modules *modules;
    struct schedule schedule;
    struct runner runners[ORDERINGS]; /* the leader first */
    size_t count;
    struct runner *running;
};

/* Moves the bits of each variable up to the first of them. */
static void keep_bits_together(const struct race *race, struct pool *pool, numbers *order)
{
    const struct gate *gates = race->schedule.circuit->gates.at;
    keys bits = {0}, places = {0};
    for (uint32_t place = 0; place < order->size; place++) {
        uint32_t variable = modules_wide_variable(race->modules, gates[order->at[place]].item);
        if (variable == NO_VAR)
            array_push(pool, &places, key_make(place, order->at[place]));
        else
            array_push(pool, &bits, key_make(variable, place));
    }
    keys_sort(race->budget, &bits);
    for (size_t i = 0, first = 0; i < bits.size; i++) {
        first = key_rank(bits.at[i]) == key_rank(bits.at[first]) ? first : i;
        array_push(pool, &places,
                   key_make(key_number(bits.at[first]), order->at[key_number(bits.at[i])]));
    }
    if (bits.size)
        keys_sort(race->budget, &places);
    for (size_t place = 0; place < order->size; place++)
        order->at[place] = key_number(places.at[place]);
}

static void start_work(void *argument)
{
    struct race *race = argument;
    struct runner *runner = race->running;
    runner->nodes = nodes_new(race->pool);
    runner->order = order_leaves(runner->nodes->pool, race->schedule.circuit, runner->ordering);
    if (race->modules->domains)
        keep_bits_together(race, runner->nodes->pool, &runner->order);
    runner->simulation = simulation_new(runner->nodes, &race->schedule, set_of(&runner->order));
}

static void simulate_work(void *argument)
{
    simulation_run(argument);
}

static void reset(struct runner *runner)
{
    nodes_delete(runner->nodes);
    runner->nodes = NULL;
    runner->simulation = NULL;
}

static enum stop run_for(struct race *race, struct runner *runner, uint64_t ticks)
{
    race->running = runner;
    if (!runner->simulation) {
        if (order_cost(race->schedule.circuit, runner->ordering) > ticks)
            return STOP_STALLED;
        if (budget_attempt(race->budget, UINT64_MAX, start_work, race) != STOP_NONE)
            return STOP_MEMORY;
    }
    enum stop stop = budget_attempt(race->budget, ticks, simulate_work, runner->simulation);
    runner->progress = simulation_progress(runner->simulation);
    return stop;
}

static bool is_ahead(const struct runner *a, const struct runner *b)
{
    if (a->progress.steps != b->progress.steps)
        return a->progress.steps > b->progress.steps;
    return a->progress.nodes < b->progress.nodes;
}

static void rank_runners(struct race *race)
{
    struct runner *runners = race->runners;
    for (size_t i = 1; i < race->count; i++)
        for (size_t j = i; j && is_ahead(&runners[j], &runners[j - 1]); j--) {
            struct runner moved = runners[j];
            runners[j] = runners[j - 1];
            runners[j - 1] = moved;
        }
}

/* Of the runners that hold memory, the one furthest behind retires. If that is not the one that ran
 * out, the latter starts again. */
static void make_room(struct race *race, struct runner *failed)
{
    struct runner *last = failed;
    for (size_t i = 0; i < race->count; i++)
        if (race->runners[i].nodes && is_ahead(last, &race->runners[i]))
            last = &race->runners[i];
    reset(failed);
    reset(last);
    *last = race->runners[--race->count];
    if (!race->count)
        budget_stop(race->budget, STOP_MEMORY);
}

static struct runner *find_winner(struct race *race)
{
    size_t wires = race->schedule.circuit->inputs.items.size;
    uint64_t allowance =
        budget_patience(race->budget, FIRST_ALLOWANCE + ALLOWANCE_PER_WIRE * wires);
    for (;; allowance += 1 + allowance / 2) {
        for (size_t i = 0; i < race->count; i++) {
            /* An order that is too dear to start leaves the lead to the next. */
            bool leads = i == 0 || !race->runners[0].progress.steps;
            uint64_t ticks = leads ? allowance : allowance / (race->count - 1);
            enum stop stop = run_for(race, &race->runners[i], ticks);
            if (stop == STOP_NONE)
                return &race->runners[i];
            if (stop == STOP_MEMORY)
                make_room(race, &race->runners[i]);
        }
        rank_runners(race);
        if (allowance >= THINNING_ALLOWANCE && race->count > FINALISTS)
            reset(&race->runners[--race->count]);
    }
}

struct compiled compile_module(struct pool *pool, const struct modules *modules, uint32_t gate)
{
    struct circuit *circuit = modules_extract(pool, modules, gate);
    struct race race = {
        .pool = pool,
        .budget = pool_budget(pool),
        .modules = modules,
        .schedule = schedule_make(circuit->pool, circuit),
        .count = ORDERINGS,
    };
    for (enum ordering ordering = 0; ordering < ORDERINGS; ordering++)
        race.runners[ordering].ordering = ordering;
    budget_spend(race.budget, 200);
    struct runner *winner = find_winner(&race);
    for (size_t i = 0; i < race.count; i++)
        if (&race.runners[i] != winner)
            reset(&race.runners[i]);
    struct compiled compiled = {.nodes = winner->nodes, .variables = winner->order};
    array_each (leaf, &compiled.variables)
        *leaf = circuit->gates.at[*leaf].item;
    array_each (root, &circuit->roots)
        array_push(compiled.nodes->pool, &compiled.roots,
                   simulation_value(winner->simulation, *root));
    nodes_collect(compiled.nodes, compiled.roots.at, compiled.roots.size);
    circuit_delete(circuit);
    return compiled;
}
