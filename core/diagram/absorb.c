/* Absorption at a distance. An OR that has the input x is decided whenever x is true, so every gate
 * that matters only through that OR (that it dominates) may take x to be false. */
#include "core/diagram/rewrite.h"
#include "core/sets/transpose.h"

/* The dominator tree. `jump` is a far ancestor, placed so that any climb takes logarithmic time. */
struct place {
    uint32_t parent, jump, depth;
};

/* Above all roots. */
enum { TOP = GATE_FALSE };

static void attach(struct place *tree, uint32_t gate, uint32_t parent)
{
    uint32_t far = tree[parent].jump;
    bool doubles =
        tree[parent].depth - tree[far].depth == tree[far].depth - tree[tree[far].jump].depth;
    tree[gate] = (struct place){parent, doubles ? tree[far].jump : parent, tree[parent].depth + 1};
}

static uint32_t climb(const struct place *tree, uint32_t gate, uint32_t depth)
{
    while (tree[gate].depth > depth)
        gate = tree[tree[gate].jump].depth >= depth ? tree[gate].jump : tree[gate].parent;
    return gate;
}

static uint32_t common_ancestor(const struct place *tree, uint32_t a, uint32_t b)
{
    a = climb(tree, a, tree[b].depth);
    b = climb(tree, b, tree[a].depth);
    while (a != b) {
        bool far = tree[a].jump != tree[b].jump;
        a = far ? tree[a].jump : tree[a].parent;
        b = far ? tree[b].jump : tree[b].parent;
    }
    return a;
}

/* For each gate, the gates that it dominates directly. False if the circuit has a cycle. */
static bool find_dominated(struct rewrite *rewrite, struct family *dominated)
{
    const struct circuit *from = rewrite->from;
    struct place *tree = pool_make(rewrite->pool, struct place, from->gates.size);
    struct family above = {0};
    array_reserve(rewrite->pool, &above.items, from->gates.size);
    for (size_t g = 0; g < from->gates.size; g++)
        family_add(rewrite->pool, &above, (struct set){&(uint32_t){GATE_TRUE}, 1});
    uint32_t *dominator = above.items.at; /* GATE_TRUE while it has none */
    array_each (root, &rewrite->from->roots)
        if (*root > GATE_TRUE)
            dominator[*root] = TOP;
    for (size_t next = rewrite->order.size; next--;) {
        uint32_t gate = rewrite->order.at[next];
        attach(tree, gate, dominator[gate]);
        struct set inputs = circuit_inputs(from, gate);
        budget_spend(rewrite->budget, 2 + 2 * inputs.size);
        for (size_t i = 0; i < inputs.size; i++) {
            uint32_t input = inputs.at[i];
            if (tree[input].depth)
                return false;
            if (circuit_kind(from, input) != GATE_LEAF)
                dominator[input] = dominator[input] == GATE_TRUE
                                       ? gate
                                       : common_ancestor(tree, dominator[input], gate);
        }
    }
    *dominated = family_transpose(rewrite->pool, &above, from->gates.size);
    return true;
}

/* For each gate, its highest user that dominates the place where the walk is, or 0. It writes the
 * constants straight into the old circuit, which is about to be copied. */
static void replace_known_inputs(struct rewrite *rewrite, const struct family *dominated)
{
    struct circuit *from = rewrite->from;
    uint32_t *known_by = pool_make(rewrite->pool, uint32_t, from->gates.size);
    bool *is_open = pool_make(rewrite->pool, bool, from->gates.size);
    numbers stack = {0};
    array_push(rewrite->pool, &stack, TOP);
    while (stack.size) {
        uint32_t gate = array_last(&stack);
        is_open[gate] = !is_open[gate];
        if (!is_open[gate]) {
            stack.size--;
            continue;
        }
        struct set below = family_at(dominated, gate);
        array_append(rewrite->pool, &stack, below.at, below.size);
        size_t end = from->inputs.ends.at[gate];
        for (size_t i = end - circuit_inputs(from, gate).size; i < end; i++) {
            uint32_t *input = &from->inputs.items.at[i], by = known_by[*input];
            if (by && by != gate && is_open[by])
                *input = circuit_kind(from, by) == GATE_AND ? GATE_TRUE : GATE_FALSE;
            else if (circuit_kind(from, gate) != GATE_NOT)
                known_by[*input] = gate;
        }
    }
}

void rewrite_by_absorbing(struct rewrite *rewrite)
{
    struct family dominated;
    if (find_dominated(rewrite, &dominated))
        replace_known_inputs(rewrite, &dominated);
    array_each (gate, &rewrite->order) {
        if (rewrite_negation(rewrite, *gate))
            continue;
        struct set inputs = circuit_inputs(rewrite->from, *gate);
        for (size_t i = 0; i < inputs.size; i++)
            rewrite_push(rewrite, rewrite_image(rewrite, inputs.at[i]));
        rewrite->images[*gate] = rewrite_gate(rewrite, circuit_kind(rewrite->from, *gate), 0);
    }
}
