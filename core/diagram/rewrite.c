#include "core/diagram/rewrite.h"

struct rewrite rewrite_begin(struct pool *pool, struct circuit *from)
{
    struct rewrite rewrite = {.budget = pool_budget(pool), .from = from, .to = circuit_new(pool)};
    pool = rewrite.pool = pool_child(pool);
    rewrite.to->is_dual = from->is_dual;
    rewrite.order = depth_first_order(pool, &from->inputs, set_of(&from->roots));
    rewrite.uses = pool_make(pool, uint32_t, from->gates.size);
    rewrite.images = pool_make(pool, uint32_t, from->gates.size);
    memset(rewrite.images, 0xFF, from->gates.size * sizeof *rewrite.images);
    rewrite.images[GATE_FALSE] = GATE_FALSE;
    rewrite.images[GATE_TRUE] = GATE_TRUE;
    array_each (root, &from->roots)
        rewrite.uses[*root]++;
    size_t kept = 0;
    array_each (gate, &rewrite.order) {
        struct set inputs = circuit_inputs(from, *gate);
        for (size_t i = 0; i < inputs.size; i++)
            rewrite.uses[inputs.at[i]]++;
        if (inputs.size)
            rewrite.order.at[kept++] = *gate;
        else if (*gate > GATE_TRUE)
            rewrite.images[*gate] = circuit_add_leaf(rewrite.to, from->gates.at[*gate].item);
    }
    rewrite.order.size = kept;
    return rewrite;
}

uint32_t rewrite_image(struct rewrite *rewrite, uint32_t gate)
{
    if (rewrite->images[gate] == NO_GATE) {
        rewrite->images[gate] = circuit_add_gate(rewrite->to, GATE_OR, (struct set){&gate, 1});
        array_push(rewrite->pool, &rewrite->stand_ins, rewrite->images[gate]);
    }
    return rewrite->images[gate];
}

/* The place of such a gate in the table, or the free place for it. */
static uint32_t *find_slot(const struct rewrite *rewrite, enum gate_kind kind, struct set inputs)
{
    uint64_t hash = kind;
    for (size_t i = 0; i < inputs.size; i++)
        hash = (hash ^ hash >> 29 ^ (uint64_t)inputs.at[i] << 1) * UINT64_C(0x9E3779B97F4A7C15);
    for (hash >>= 32;; hash++) {
        uint32_t *slot = &rewrite->table[hash & (rewrite->table_size - 1)];
        if (!*slot)
            return slot;
        struct set other = circuit_inputs(rewrite->to, *slot);
        if (other.size == inputs.size && circuit_kind(rewrite->to, *slot) == kind &&
            !memcmp(other.at, inputs.at, inputs.size * sizeof *inputs.at))
            return slot;
    }
}

static void grow_table(struct rewrite *rewrite)
{
    uint32_t *old = rewrite->table;
    size_t old_size = rewrite->table_size, size = old_size ? 2 * old_size : 16;
    while (size < 2 * rewrite->order.size)
        size *= 2;
    rewrite->table = pool_make(rewrite->pool, uint32_t, size);
    rewrite->table_size = size;
    for (size_t i = 0; i < old_size; i++)
        if (old[i])
            *find_slot(rewrite, circuit_kind(rewrite->to, old[i]),
                       circuit_inputs(rewrite->to, old[i])) = old[i];
    pool_free(rewrite->pool, old);
}

static uint32_t find_or_add(struct rewrite *rewrite, enum gate_kind kind, struct set inputs)
{
    if (2 * rewrite->table_used >= rewrite->table_size)
        grow_table(rewrite);
    uint32_t *slot = find_slot(rewrite, kind, inputs);
    if (!*slot) {
        *slot = circuit_add_gate(rewrite->to, kind, inputs);
        rewrite->table_used++;
    }
    return *slot;
}

bool rewrite_negation(struct rewrite *rewrite, uint32_t gate)
{
    if (circuit_kind(rewrite->from, gate) != GATE_NOT)
        return false;
    uint32_t input = rewrite_image(rewrite, circuit_inputs(rewrite->from, gate).at[0]);
    rewrite->images[gate] = input <= GATE_TRUE || circuit_kind(rewrite->to, input) == GATE_NOT
                                ? circuit_negate(rewrite->to, input)
                                : find_or_add(rewrite, GATE_NOT, (struct set){&input, 1});
    return true;
}

uint32_t rewrite_gate(struct rewrite *rewrite, enum gate_kind kind, size_t start)
{
    assert(kind <= GATE_AND);
    uint32_t neutral = kind == GATE_AND ? GATE_TRUE : GATE_FALSE;
    if (rewrite->inputs.size == start)
        return neutral;
    numbers popped = {rewrite->inputs.at + start, rewrite->inputs.size - start, 0};
    rewrite->inputs.size = start;
    budget_spend(rewrite->budget, 2 + popped.size);
    numbers_make_set(&popped);
    struct set inputs = set_of(&popped);
    for (; inputs.size && inputs.at[0] <= GATE_TRUE; inputs.at++, inputs.size--)
        if (inputs.at[0] != neutral)
            return inputs.at[0];
    if (inputs.size < 2)
        return inputs.size ? inputs.at[0] : neutral;
    return find_or_add(rewrite, kind, inputs);
}

void rewrite_push_classes(struct rewrite *rewrite, enum gate_kind kind, keys *classes)
{
    keys_sort(rewrite->budget, classes);
    for (size_t i = 0; i < classes->size;) {
        size_t start = rewrite->inputs.size;
        uint32_t rank = key_rank(classes->at[i]);
        for (; i < classes->size && key_rank(classes->at[i]) == rank; i++)
            rewrite_push(rewrite, rewrite_image(rewrite, key_number(classes->at[i])));
        rewrite_push(rewrite, rewrite_gate(rewrite, kind, start));
    }
    classes->size = 0;
}

struct circuit *rewrite_end(struct rewrite *rewrite)
{
    struct circuit *to = rewrite->to;
    array_each (stand_in, &rewrite->stand_ins) {
        uint32_t *input = &to->inputs.items.at[to->inputs.ends.at[*stand_in] - 1];
        *input = rewrite->images[*input];
    }
    array_each (root, &rewrite->from->roots)
        array_push(to->pool, &to->roots, rewrite->images[*root]);
    circuit_delete(rewrite->from);
    pool_delete(rewrite->pool);
    return to;
}
