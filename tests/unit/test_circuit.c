#include "core/diagram/compile.h"
#include "core/diagram/order.h"
#include "core/diagram/simulate.h"
#include "tests/unit/harness.h"

/* Leaf i is the gate FIRST + i. */
enum { FIRST = GATE_TRUE + 1 };

static struct circuit *circuit_with_leaves(struct pool *pool, uint32_t leaves)
{
    struct circuit *circuit = circuit_new(pool);
    for (uint32_t item = 0; item < leaves; item++)
        circuit_leaf(circuit, item);
    return circuit;
}

static struct circuit *random_circuit(struct pool *pool, uint64_t *seed, uint32_t leaves,
                                      uint32_t gates)
{
    struct circuit *circuit = circuit_with_leaves(pool, leaves);
    for (uint32_t made = leaves; made < leaves + gates; made++) {
        uint32_t inputs[4], size = 1 + random_below(seed, 4);
        for (uint32_t i = 0; i < size; i++)
            inputs[i] = FIRST + made - 1 - random_below(seed, i % 2 ? made : 4);
        circuit_add_gate(circuit, random_below(seed, 2), (struct set){inputs, size});
    }
    for (uint32_t back = 1; back <= 2; back++)
        array_push(circuit->pool, &circuit->roots, (uint32_t)circuit->gates.size - back);
    return circuit;
}

/* The value of a root of an acyclic circuit under 64 assignments at once. */
static uint64_t simulate(struct pool *pool, const struct circuit *circuit, size_t root,
                         const uint64_t *items)
{
    uint64_t *values = pool_make(pool, uint64_t, circuit->gates.size);
    for (uint32_t gate = 0; gate < circuit->gates.size; gate++) {
        enum gate_kind kind = circuit_kind(circuit, gate);
        struct set inputs = circuit_inputs(circuit, gate);
        uint64_t value = kind == GATE_LEAF ? items[circuit->gates.at[gate].item] : -(uint64_t)kind;
        for (size_t i = 0; i < inputs.size; i++)
            value = kind == GATE_AND ? value & values[inputs.at[i]] : value | values[inputs.at[i]];
        values[gate] = value;
    }
    return values[circuit->roots.at[root]];
}

static uint64_t *random_items(struct pool *pool, uint64_t *seed, uint32_t leaves)
{
    uint64_t *items = pool_make(pool, uint64_t, leaves);
    for (uint32_t i = 0; i < leaves; i++)
        for (uint32_t bit = 0; bit < 64; bit++)
            items[i] |= (uint64_t)(random_below(seed, 64) <= bit) << bit;
    return items;
}

static void simplifying_keeps_the_roots(struct pool *pool)
{
    for (uint64_t round = 0, seed = 1; round < 500; round++) {
        uint32_t leaves = 4 + random_below(&seed, 12);
        struct circuit *circuit = random_circuit(pool, &seed, leaves, 2 + random_below(&seed, 40));
        uint64_t *items = random_items(pool, &seed, leaves);
        uint64_t before[] = {simulate(pool, circuit, 0, items), simulate(pool, circuit, 1, items)};
        circuit = circuit_simplify(pool, circuit);
        for (size_t root = 0; root < 2; root++)
            assert_int_equal(simulate(pool, circuit, root, items), before[root]);
    }
}

static size_t count_wires(struct pool *pool, const struct circuit *circuit)
{
    numbers gates = depth_first_order(pool, &circuit->inputs, set_of(&circuit->roots));
    size_t wires = 0;
    array_each (gate, &gates)
        wires += circuit_inputs(circuit, *gate).size;
    return wires;
}

static void a_vote_written_out_is_factored(struct pool *pool)
{
    struct circuit *circuit = circuit_with_leaves(pool, 14);
    numbers terms = {0}, term = {0};
    for (uint32_t mask = 0; mask < 1 << 14; mask++, term.size = 0) {
        for (uint32_t i = 0; i < 14; i++)
            if (mask >> i & 1)
                array_push(pool, &term, FIRST + i);
        if (term.size == 6)
            array_push(pool, &terms, circuit_add_gate(circuit, GATE_AND, set_of(&term)));
    }
    array_push(circuit->pool, &circuit->roots, circuit_add_gate(circuit, GATE_OR, set_of(&terms)));
    assert_int_equal(count_wires(pool, circuit), 3003 * 7);
    assert_in_range(count_wires(pool, circuit_simplify(pool, circuit)), 14, 400);
}

/* ab + ac + db + dc is (a + d)(b + c). */
static void hidden_modules_are_found(struct pool *pool)
{
    struct circuit *circuit = circuit_with_leaves(pool, 4);
    uint32_t terms[4];
    for (uint32_t i = 0; i < 4; i++)
        terms[i] = circuit_add_gate(circuit, GATE_AND, SET(FIRST + i / 2, FIRST + 2 + i % 2));
    array_push(circuit->pool, &circuit->roots,
               circuit_add_gate(circuit, GATE_OR, (struct set){terms, 4}));
    circuit = circuit_simplify(pool, circuit);
    struct modules modules = modules_find(pool, circuit, NULL);
    assert_int_equal(modules.order.size, 4 + 3);
    array_each (gate, &modules.order)
        assert_true(modules_is_plain(&modules, *gate));
}

/* The same for a BDD whose variables are the leaves `variables` of `circuit`. */
static uint64_t follow(const struct nodes *nodes, uint32_t root, const struct circuit *circuit,
                       const uint32_t *variables, const uint64_t *items)
{
    uint64_t values = 0;
    for (int bit = 0; bit < 64; bit++) {
        uint32_t n = root;
        while (n > NODE_TRUE) {
            struct node node = nodes->at[n];
            n = items[circuit->gates.at[variables[node.level]].item] >> bit & 1 ? node.high
                                                                                : node.low;
        }
        values |= (uint64_t)n << bit;
    }
    return values;
}

static void evaluate(void *simulation)
{
    simulation_run(simulation);
}

static void every_order_gives_the_function_however_often_it_is_stopped(struct pool *pool)
{
    for (uint64_t round = 0, seed = 2; round < 30; round++) {
        struct circuit *whole = random_circuit(pool, &seed, 20, 60);
        struct modules modules = modules_find(pool, whole, NULL);
        struct circuit *part = modules_extract(pool, &modules, NO_GATE);
        struct schedule schedule = schedule_make(pool, part);
        uint64_t *items = random_items(pool, &seed, (uint32_t)whole->gates.size);
        for (enum ordering ordering = 0; ordering < ORDERINGS; ordering++) {
            numbers order = order_leaves(pool, part, ordering);
            struct nodes *nodes = nodes_new(pool);
            nodes->collect_at = 0;
            struct simulation *simulation = simulation_new(nodes, &schedule, set_of(&order));
            nodes->budget->haste = 7;
            if (round % 2)
                simulation_allow_sifting(simulation, &order);
            for (uint64_t ticks = 1; budget_attempt(nodes->budget, ticks, evaluate, simulation);)
                ticks += 3;
            uint32_t bdd = simulation_value(simulation, part->roots.at[0]);
            assert_int_equal(follow(nodes, bdd, part, order.at, items),
                             simulate(pool, part, 0, items));
        }
    }
}

/* With all the first halves above all the second, a sum of n products needs 2^n nodes. */
static void sifting_brings_together_what_belongs_together(struct pool *pool)
{
    enum { PAIRS = 40 };
    struct circuit *circuit = circuit_with_leaves(pool, 2 * PAIRS);
    numbers order = {0}, products = {0};
    for (uint32_t i = 0; i < 2 * PAIRS; i++)
        array_push(pool, &order, FIRST + i);
    for (uint32_t i = FIRST; i < FIRST + PAIRS; i++)
        array_push(pool, &products, circuit_add_gate(circuit, GATE_AND, SET(i, i + PAIRS)));
    uint32_t root = circuit_add_gate(circuit, GATE_OR, set_of(&products));
    array_push(circuit->pool, &circuit->roots, root);
    struct schedule schedule = schedule_make(pool, circuit);
    struct nodes *nodes = nodes_new(pool);
    struct simulation *simulation = simulation_new(nodes, &schedule, set_of(&order));
    simulation_allow_sifting(simulation, &order);
    assert_int_equal(budget_attempt(nodes->budget, 1 << 24, evaluate, simulation), STOP_NONE);
    uint64_t seed = 4, *items = random_items(pool, &seed, 2 * PAIRS);
    assert_int_equal(follow(nodes, simulation_value(simulation, root), circuit, order.at, items),
                     simulate(pool, circuit, 0, items));
}

enum { RUNGS = 300 };

struct ladder {
    struct pool *pool;
    struct modules modules;
    struct compiled compiled;
};

static void compile_ladder(void *argument)
{
    struct ladder *ladder = argument;
    ladder->compiled = compile_module(ladder->pool, &ladder->modules, NO_GATE, NULL);
}

/* Depth-first orders take every other rung first, and then need exponential room. */
static void the_race_outlives_orders_that_stall_or_run_out_of_memory(struct pool *pool)
{
    struct circuit *circuit = circuit_with_leaves(pool, RUNGS);
    uint32_t last = FIRST + 1, before = FIRST;
    for (uint32_t rung = 2; rung < RUNGS; rung++) {
        uint32_t by_last = circuit_add_gate(circuit, GATE_OR, SET(last, before));
        before = last;
        last = circuit_add_gate(circuit, GATE_AND, SET(FIRST + rung, by_last));
    }
    array_push(circuit->pool, &circuit->roots, last);
    array_push(circuit->pool, &circuit->roots, before);
    uint64_t seed = 3, *items = random_items(pool, &seed, RUNGS);
    for (size_t limit = 0; limit <= 1 << 20; limit += 1 << 19) {
        struct ladder ladder = {pool_child(pool), .modules = modules_find(pool, circuit, NULL)};
        pool_budget(pool)->memory_limit = limit;
        assert_int_equal(budget_attempt(pool_budget(pool), 1 << 24, compile_ladder, &ladder),
                         STOP_NONE);
        struct compiled bdd = ladder.compiled;
        assert_int_equal(follow(bdd.nodes, bdd.roots.at[0], circuit, bdd.variables.at, items),
                         simulate(pool, circuit, 0, items));
        pool_delete(ladder.pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pool_unit_test(simplifying_keeps_the_roots),
        pool_unit_test(a_vote_written_out_is_factored),
        pool_unit_test(hidden_modules_are_found),
        pool_unit_test(every_order_gives_the_function_however_often_it_is_stopped),
        pool_unit_test(sifting_brings_together_what_belongs_together),
        pool_unit_test(the_race_outlives_orders_that_stall_or_run_out_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
