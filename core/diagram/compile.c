/* Each order builds its own BDD, and goes on where it left off. In each round the one that has come
 * furthest gets half of the time, and the others share the rest. Beside the orders run the
 * specialists: frontier-based search for a mesh, truncation, and the leading order again with
 * sifting. */
#include "core/diagram/compile.h"

#include "core/diagram/frontier.h"
#include "core/diagram/keys.h"
#include "core/diagram/order.h"
#include "core/diagram/simulate.h"

enum {
    FIRST_ALLOWANCE = 1 << 19, /* ticks; most modules are done before a second order starts */
    ALLOWANCE_PER_WIRE = 64,
    THINNING_ALLOWANCE = 1 << 25, /* from here on each round retires an order, to save memory */
    FINALISTS = 2,
    ROUNDS_BEFORE_SIFTING = 2,
    SURE_SHRINKAGE = 4, /* sifting that gains so much shows the fixed orders to be poor */
    SIFTERS_SHARE = 6,
    SURE_SHARE = 16, /* a specialist's time, over the leader's, where it is likely to win */
    SURE_LIMIT = 4,  /* for truncation, whose share halves with each size past this */
    SURE_STATES = 1 << 30,
};

enum method { BY_SIMULATION, BY_FRONTIER, BY_TRUNCATION, BY_SIFTING };

struct runner {
    enum method method;
    enum ordering ordering;
    struct nodes *nodes; /* NULL until it starts */
    numbers order;
    struct frontier *frontier; /* until its targets are preset */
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
    const struct mesh *mesh;             /* or NULL */
    const struct truncation *truncation; /* or NULL */
    uint32_t limit;                      /* the truncation's, for this module */
    struct runner specialists[3];
    size_t specialist_count;
    struct runner *running;
};

/* Moves the bits of each variable up to the first of them. */
static void keep_bits_together(const struct race *race, struct pool *pool, numbers *order)
{
    const struct gate *gates = race->schedule.circuit->gates.at;
    keys bits = {0}, places = {0};
    array_reserve(pool, order, 1);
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
    for (size_t place = 0; place < places.size; place++)
        order->at[place] = key_number(places.at[place]);
}

/* The mesh's leaves in its order, and then the others. */
static numbers order_by_mesh(const struct race *race, struct pool *pool)
{
    const struct circuit *circuit = race->schedule.circuit;
    bool *is_placed = pool_make(pool, bool, circuit->gates.size);
    numbers order = {0};
    array_each (step, &race->mesh->order) {
        uint32_t leaf = race->mesh->leaves.at[*step];
        is_placed[leaf] = true;
        if (leaf != GATE_TRUE)
            array_push(pool, &order, leaf);
    }
    for (uint32_t gate = 0; gate < circuit->gates.size; gate++)
        if (circuit_kind(circuit, gate) == GATE_LEAF && !is_placed[gate])
            array_push(pool, &order, gate);
    return order;
}

static void truncate_values(const struct race *race, struct runner *runner)
{
    const struct truncation *truncation = race->truncation;
    struct pool *pool = runner->nodes->pool;
    uint32_t *sizes = pool_make(pool, uint32_t, runner->order.size);
    bool *is_inverted = truncation->is_inverted ? pool_make(pool, bool, runner->order.size) : NULL;
    for (size_t level = 0; level < runner->order.size; level++) {
        uint32_t module = race->schedule.circuit->gates.at[runner->order.at[level]].item;
        sizes[level] = truncation->sizes[module];
        if (is_inverted)
            is_inverted[level] = truncation->is_inverted[module];
    }
    simulation_truncate(runner->simulation, sizes, is_inverted, truncation->limits);
}

static void start_work(void *argument)
{
    struct race *race = argument;
    struct runner *runner = race->running;
    runner->nodes = nodes_new(race->pool);
    struct pool *pool = runner->nodes->pool;
    runner->order = runner->method == BY_FRONTIER
                        ? order_by_mesh(race, pool)
                        : order_leaves(pool, race->schedule.circuit, runner->ordering);
    if (race->modules->domains)
        keep_bits_together(race, pool, &runner->order);
    runner->frontier =
        runner->method == BY_FRONTIER ? frontier_new(runner->nodes, race->mesh) : NULL;
    runner->simulation = simulation_new(runner->nodes, &race->schedule, set_of(&runner->order));
    if (runner->method == BY_TRUNCATION)
        truncate_values(race, runner);
    if (runner->method == BY_SIFTING)
        simulation_allow_sifting(runner->simulation, &runner->order);
}

static void preset_targets(const struct race *race, struct runner *runner)
{
    const struct circuit *circuit = race->schedule.circuit;
    struct set bdds = frontier_run(runner->frontier);
    for (uint32_t gate = GATE_TRUE + 1; gate < circuit->gates.size; gate++)
        if (circuit_kind(circuit, gate) != GATE_LEAF && !race->mesh->is_above[gate])
            simulation_preset(runner->simulation, gate, NODE_FALSE);
    for (size_t i = 0; i < bdds.size; i++)
        simulation_preset(runner->simulation, race->mesh->targets.at[i], bdds.at[i]);
    runner->frontier = NULL;
}

static void simulate_work(void *argument)
{
    struct race *race = argument;
    if (race->running->frontier)
        preset_targets(race, race->running);
    simulation_run(race->running->simulation);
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
        if (runner->method != BY_FRONTIER &&
            order_cost(race->schedule.circuit, runner->ordering) > ticks)
            return STOP_STALLED;
        if (budget_attempt(race->budget, UINT64_MAX, start_work, race) != STOP_NONE)
            return STOP_MEMORY;
    }
    enum stop stop = budget_attempt(race->budget, ticks, simulate_work, race);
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

static uint64_t share_of(const struct race *race, const struct runner *specialist,
                         uint64_t allowance)
{
    if (specialist->method == BY_SIFTING) {
        bool pays = specialist->simulation &&
                    simulation_shrinkage(specialist->simulation) >= SURE_SHRINKAGE;
        return pays ? SIFTERS_SHARE * allowance : allowance / 2;
    }
    if (specialist->method == BY_FRONTIER) {
        bool is_sure = race->mesh->states * (double)race->mesh->targets.size < SURE_STATES;
        return is_sure ? SURE_SHARE * allowance : allowance / 2;
    }
    uint64_t share = SURE_SHARE * allowance;
    for (uint32_t limit = SURE_LIMIT; limit < race->limit && share >= allowance; limit++)
        share /= 2;
    return share;
}

/* One that runs out of memory retires. */
static struct runner *run_specialists(struct race *race, uint64_t allowance)
{
    for (size_t i = 0; i < race->specialist_count; i++) {
        struct runner *runner = &race->specialists[i];
        enum stop stop = run_for(race, runner, share_of(race, runner, allowance));
        if (stop == STOP_NONE)
            return runner;
        if (stop == STOP_MEMORY) {
            reset(runner);
            *runner = race->specialists[--race->specialist_count];
        }
    }
    return NULL;
}

/* Sifting would part its bits. */
static bool has_wide_variable(const struct race *race)
{
    array_each (gate, &race->schedule.circuit->gates)
        if (modules_wide_variable(race->modules, gate->item) != NO_VAR)
            return true;
    return false;
}

static struct runner *find_winner(struct race *race)
{
    size_t wires = race->schedule.circuit->inputs.items.size;
    uint64_t allowance =
        budget_patience(race->budget, FIRST_ALLOWANCE + ALLOWANCE_PER_WIRE * wires);
    for (int round = 0;; round++, allowance += 1 + allowance / 2) {
        if (round == ROUNDS_BEFORE_SIFTING && !has_wide_variable(race))
            race->specialists[race->specialist_count++] =
                (struct runner){BY_SIFTING, .ordering = race->runners[0].ordering};
        struct runner *specialist = run_specialists(race, allowance);
        if (specialist)
            return specialist;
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

struct compiled compile_module(struct pool *pool, const struct modules *modules, uint32_t gate,
                               const struct truncation *truncation)
{
    struct circuit *circuit = modules_extract(pool, modules, gate);
    struct race race = {
        .pool = pool,
        .budget = pool_budget(pool),
        .modules = modules,
        .schedule = schedule_make(circuit->pool, circuit),
        .count = ORDERINGS,
        .truncation = truncation,
    };
    race.mesh = mesh_find(circuit->pool, &race.schedule, modules);
    /* BDDs that are partly wrong might never settle on a cycle. */
    if (truncation && !(truncation->is_inverted && schedule_has_cycle(&race.schedule))) {
        race.limit = truncation->limits[circuit->gates.at[circuit->roots.at[0]].item];
        race.specialists[race.specialist_count++] =
            (struct runner){BY_TRUNCATION, .ordering = ORDER_BY_FLOW};
    }
    if (race.mesh)
        race.specialists[race.specialist_count++] = (struct runner){.method = BY_FRONTIER};
    for (enum ordering ordering = 0; ordering < ORDERINGS; ordering++)
        race.runners[ordering].ordering = ordering;
    budget_spend(race.budget, 200);
    struct runner *winner = find_winner(&race);
    for (size_t i = 0; i < race.count; i++)
        if (&race.runners[i] != winner)
            reset(&race.runners[i]);
    for (size_t i = 0; i < race.specialist_count; i++)
        if (&race.specialists[i] != winner)
            reset(&race.specialists[i]);
    struct compiled compiled = {.nodes = winner->nodes,
                                .variables = winner->order,
                                .is_truncated =
                                    winner->method == BY_TRUNCATION && !truncation->is_inverted};
    array_each (leaf, &compiled.variables)
        *leaf = circuit->gates.at[*leaf].item;
    array_each (root, &circuit->roots)
        array_push(compiled.nodes->pool, &compiled.roots,
                   simulation_value(winner->simulation, *root));
    nodes_collect(compiled.nodes, compiled.roots.at, compiled.roots.size);
    circuit_delete(circuit);
    return compiled;
}
