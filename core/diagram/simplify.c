/* Rounds of rewriting, until the circuit stops shrinking. */
#include "core/diagram/rewrite.h"

enum { MOST_ROUNDS = 8 };

/* Marks the gates whose only user can take over their inputs. A gate with one input is just a wire,
 * and counts as being of its user's kind. */
static bool *find_merged(struct rewrite *rewrite)
{
    struct circuit *from = rewrite->from;
    bool *is_merged = pool_make(rewrite->pool, bool, from->gates.size);
    for (size_t next = rewrite->order.size; next--;) {
        enum gate_kind kind = circuit_kind(from, rewrite->order.at[next]);
        struct set inputs = circuit_inputs(from, rewrite->order.at[next]);
        budget_spend(rewrite->budget, 1 + inputs.size);
        for (size_t i = 0; i < inputs.size; i++) {
            uint32_t input = inputs.at[i];
            if (rewrite->uses[input] > 1 || input <= GATE_TRUE || kind == GATE_NOT ||
                circuit_kind(from, input) == GATE_NOT)
                continue;
            if (circuit_inputs(from, input).size == 1)
                from->gates.at[input].kind = kind;
            is_merged[input] = circuit_kind(from, input) == kind;
        }
    }
    return is_merged;
}

/* (a + b) + c becomes a + b + c, where nothing else uses a + b. */
static void rewrite_by_merging(struct rewrite *rewrite)
{
    const struct circuit *from = rewrite->from;
    const bool *is_merged = find_merged(rewrite);
    numbers open = {0};
    array_each (gate, &rewrite->order) {
        if (is_merged[*gate] || rewrite_negation(rewrite, *gate))
            continue;
        array_push(rewrite->pool, &open, *gate);
        while (open.size) {
            struct set inputs = circuit_inputs(from, array_pop(&open));
            for (size_t i = 0; i < inputs.size; i++)
                if (is_merged[inputs.at[i]])
                    array_push(rewrite->pool, &open, inputs.at[i]);
                else
                    rewrite_push(rewrite, rewrite_image(rewrite, inputs.at[i]));
        }
        rewrite->images[*gate] = rewrite_gate(rewrite, circuit_kind(from, *gate), 0);
    }
}

/* Numbers the gates so that two get the same number when the same gates use them, and gives 0 to
 * those that both an AND and an OR use. Each user splits the classes that it touches. */
static uint32_t *classes_by_users(struct rewrite *rewrite)
{
    const struct circuit *from = rewrite->from;
    uint32_t *classes = pool_make(rewrite->pool, uint32_t, from->gates.size);
    struct split {
        uint32_t by, into;
        unsigned kinds;
    };
    ARRAY(struct split) splits = {0};
    array_push(rewrite->pool, &splits, (struct split){0});
    array_each (gate, &rewrite->order) {
        struct set inputs = circuit_inputs(from, *gate);
        for (size_t i = 0; i < inputs.size; i++) {
            uint32_t old = classes[inputs.at[i]];
            if (splits.at[old].by != *gate) {
                unsigned kinds = splits.at[old].kinds | 1U << circuit_kind(from, *gate);
                splits.at[old].by = *gate;
                splits.at[old].into = (uint32_t)splits.size;
                array_push(rewrite->pool, &splits, (struct split){.kinds = kinds});
            }
            classes[inputs.at[i]] = splits.at[old].into;
        }
    }
    for (size_t g = 0; g < from->gates.size; g++)
        if (splits.at[classes[g]].kinds == (1U << GATE_OR | 1U << GATE_AND))
            classes[g] = 0;
    return classes;
}

/* Shared gates that always occur together get a gate of their own. */
static void rewrite_by_pairing(struct rewrite *rewrite)
{
    uint32_t *classes = classes_by_users(rewrite);
    keys together = {0};
    array_each (gate, &rewrite->order) {
        if (rewrite_negation(rewrite, *gate))
            continue;
        enum gate_kind kind = circuit_kind(rewrite->from, *gate);
        struct set inputs = circuit_inputs(rewrite->from, *gate);
        for (size_t i = 0; i < inputs.size; i++) {
            uint32_t input = inputs.at[i];
            if (classes[input] && rewrite->uses[input] > 1)
                array_push(rewrite->pool, &together, key_make(classes[input], input));
            else
                rewrite_push(rewrite, rewrite_image(rewrite, input));
        }
        rewrite_push_classes(rewrite, kind, &together);
        rewrite->images[*gate] = rewrite_gate(rewrite, kind, 0);
    }
}

static struct circuit *run(struct pool *pool, struct circuit *circuit,
                           void (*pass)(struct rewrite *))
{
    struct rewrite rewrite = rewrite_begin(pool, circuit);
    pass(&rewrite);
    return rewrite_end(&rewrite);
}

/* In a tree every gate is a module already. */
static bool is_tree(struct pool *pool, const struct circuit *circuit)
{
    bool *is_used = pool_make(pool, bool, circuit->gates.size), shares = false;
    for (size_t r = 0; r < circuit->roots.size; r++)
        is_used[circuit->roots.at[r]] = true;
    for (size_t i = 0; i < circuit->inputs.items.size && !shares; i++) {
        shares = is_used[circuit->inputs.items.at[i]];
        is_used[circuit->inputs.items.at[i]] = true;
    }
    pool_free(pool, is_used);
    return !shares;
}

struct circuit *circuit_simplify(struct pool *pool, struct circuit *circuit)
{
    circuit_collapse_cycles(circuit);
    circuit = run(pool, circuit, rewrite_by_merging);
    for (int round = 1; !is_tree(pool, circuit); round++) {
        size_t wires = circuit->inputs.items.size;
        circuit = run(pool, circuit, rewrite_by_absorbing);
        circuit = run(pool, circuit, rewrite_by_factoring);
        circuit = run(pool, circuit, rewrite_by_merging);
        circuit = run(pool, circuit, rewrite_by_pairing);
        if (round == MOST_ROUNDS || circuit->inputs.items.size >= wires - wires / 64)
            return run(pool, circuit, rewrite_by_isolating);
    }
    return circuit;
}
