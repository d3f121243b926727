#include "core/diagram/mesh.h"

#include "core/diagram/keys.h"

struct arc {
    uint32_t tail, head;
};

struct surveyor {
    struct pool *pool;
    const struct circuit *circuit;
    const struct modules *modules;
    enum gate_kind and_kind;
    bool *is_cyclic;  /* for each gate: there is a cycle below it */
    bool *is_tangled; /* there is something below it that is no arc */
    struct mesh *mesh;
    uint32_t *vertices; /* for each gate, or 0 */
    numbers waiting;    /* gates that have a vertex, but not yet its arcs */
    ARRAY(struct arc) arcs;
    keys labels; /* a leaf, and an arc */
};

static bool is_leaf(const struct surveyor *surveyor, uint32_t gate)
{
    return circuit_kind(surveyor->circuit, gate) == GATE_LEAF;
}

/* Sets the flags of all gates above those that have one. */
static void spread_upwards(struct pool *pool, const struct schedule *schedule, bool *flags)
{
    numbers open = {0};
    for (uint32_t gate = 0; gate < schedule->circuit->gates.size; gate++)
        if (flags[gate])
            array_push(pool, &open, gate);
    while (open.size) {
        struct set users = family_at(&schedule->users, array_pop(&open));
        budget_spend(pool_budget(pool), 1 + users.size / 2);
        for (size_t i = 0; i < users.size; i++)
            if (!flags[users.at[i]]) {
                flags[users.at[i]] = true;
                array_push(pool, &open, users.at[i]);
            }
    }
}

static bool tangles(const struct surveyor *surveyor, uint32_t gate)
{
    const struct circuit *circuit = surveyor->circuit;
    if (is_leaf(surveyor, gate))
        return modules_wide_variable(surveyor->modules, circuit->gates.at[gate].item) != NO_VAR;
    struct set inputs = circuit_inputs(circuit, gate);
    size_t inner = 0;
    for (size_t i = 0; i < inputs.size; i++)
        inner += !is_leaf(surveyor, inputs.at[i]);
    return !inputs.size || circuit_kind(circuit, gate) == GATE_NOT ||
           (circuit_kind(circuit, gate) == surveyor->and_kind && inner > 1);
}

static uint32_t vertex_of(struct surveyor *surveyor, uint32_t gate)
{
    if (!surveyor->vertices[gate]) {
        surveyor->vertices[gate] = surveyor->mesh->vertices++;
        array_push(surveyor->pool, &surveyor->waiting, gate);
    }
    return surveyor->vertices[gate];
}

static void add_arc(struct surveyor *surveyor, uint32_t tail, uint32_t head, uint32_t leaf)
{
    array_push(surveyor->pool, &surveyor->labels, key_make(leaf, (uint32_t)surveyor->arcs.size));
    array_push(surveyor->pool, &surveyor->arcs, (struct arc){tail, head});
}

/* A path to `head` through all of these leaves, from the one gate among them if there is one. */
static void add_path(struct surveyor *surveyor, struct set inputs, uint32_t head)
{
    uint32_t tail = MESH_SOURCE, leaf = GATE_TRUE;
    budget_spend(pool_budget(surveyor->pool), 2 + inputs.size);
    for (size_t i = 0; i < inputs.size; i++)
        if (!is_leaf(surveyor, inputs.at[i]))
            tail = vertex_of(surveyor, inputs.at[i]);
    for (size_t i = 0; i < inputs.size; i++) {
        if (!is_leaf(surveyor, inputs.at[i]))
            continue;
        if (leaf != GATE_TRUE) {
            add_arc(surveyor, tail, surveyor->mesh->vertices, leaf);
            tail = surveyor->mesh->vertices++;
        }
        leaf = inputs.at[i];
    }
    add_arc(surveyor, tail, head, leaf);
}

static void add_arcs_into(struct surveyor *surveyor, uint32_t gate)
{
    const struct circuit *circuit = surveyor->circuit;
    struct set inputs =
        is_leaf(surveyor, gate) ? (struct set){&gate, 1} : circuit_inputs(circuit, gate);
    if (circuit_kind(circuit, gate) == surveyor->and_kind) {
        add_path(surveyor, inputs, surveyor->vertices[gate]);
        return;
    }
    for (size_t i = 0; i < inputs.size; i++) {
        struct set own = circuit_inputs(circuit, inputs.at[i]);
        bool is_arc = circuit_kind(circuit, inputs.at[i]) == surveyor->and_kind && own.size == 2;
        add_path(surveyor, is_arc ? own : (struct set){&inputs.at[i], 1}, surveyor->vertices[gate]);
    }
}

/* Makes `gate` a target if paths decide it, and says whether they do. */
static bool take_as_target(struct surveyor *surveyor, uint32_t gate)
{
    struct mesh *mesh = surveyor->mesh;
    bool is_and = circuit_kind(surveyor->circuit, gate) == surveyor->and_kind;
    struct set ends = is_and && surveyor->is_tangled[gate] ? circuit_inputs(surveyor->circuit, gate)
                                                           : (struct set){&gate, 1};
    for (size_t i = 0; i < ends.size; i++)
        if (!surveyor->is_cyclic[gate] || surveyor->is_tangled[ends.at[i]])
            return false;
    for (size_t i = 0; i < ends.size; i++)
        array_push(surveyor->pool, &mesh->terminals.items, vertex_of(surveyor, ends.at[i]));
    array_push(surveyor->pool, &mesh->terminals.ends, mesh->terminals.items.size);
    array_push(surveyor->pool, &mesh->targets, gate);
    return true;
}

static void find_targets(struct surveyor *surveyor)
{
    const struct circuit *circuit = surveyor->circuit;
    bool *is_seen = pool_make(surveyor->pool, bool, circuit->gates.size);
    numbers open = {0};
    array_append(surveyor->pool, &open, circuit->roots.at, circuit->roots.size);
    while (open.size) {
        uint32_t gate = array_pop(&open);
        if (is_seen[gate])
            continue;
        is_seen[gate] = true;
        struct set inputs = circuit_inputs(circuit, gate);
        budget_spend(pool_budget(surveyor->pool), 1 + inputs.size);
        if (take_as_target(surveyor, gate))
            continue;
        surveyor->mesh->is_above[gate] = true;
        array_append(surveyor->pool, &open, inputs.at, inputs.size);
    }
}

static void gather_steps(struct surveyor *surveyor)
{
    struct mesh *mesh = surveyor->mesh;
    keys_sort(pool_budget(surveyor->pool), &surveyor->labels);
    array_each (label, &surveyor->labels) {
        struct arc arc = surveyor->arcs.at[key_number(*label)];
        uint32_t leaf = key_rank(*label);
        if (!mesh->leaves.size || leaf == GATE_TRUE || leaf != array_last(&mesh->leaves)) {
            array_push(surveyor->pool, &mesh->leaves, leaf);
            array_push(surveyor->pool, &mesh->arcs.ends, 0);
        }
        array_push(surveyor->pool, &mesh->arcs.items, arc.tail);
        array_push(surveyor->pool, &mesh->arcs.items, arc.head);
        array_last(&mesh->arcs.ends) = mesh->arcs.items.size;
    }
}

struct mesh *mesh_find(struct pool *pool, const struct schedule *schedule,
                       const struct modules *modules)
{
    if (!schedule_has_cycle(schedule))
        return NULL;
    const struct circuit *circuit = schedule->circuit;
    size_t count = circuit->gates.size;
    struct mesh *mesh = pool_make(pool, struct mesh, 1);
    *mesh =
        (struct mesh){circuit->is_dual, MESH_SOURCE + 1, .is_above = pool_make(pool, bool, count)};
    struct surveyor surveyor = {.pool = pool,
                                .circuit = circuit,
                                .modules = modules,
                                .and_kind = circuit->is_dual ? GATE_OR : GATE_AND,
                                .is_cyclic = pool_make(pool, bool, count),
                                .is_tangled = pool_make(pool, bool, count),
                                .mesh = mesh,
                                .vertices = pool_make(pool, uint32_t, count)};
    for (uint32_t gate = 0; gate < count; gate++) {
        struct set inputs = circuit_inputs(circuit, gate);
        budget_spend(pool_budget(pool), 1 + inputs.size / 2);
        for (size_t i = 0; i < inputs.size; i++)
            surveyor.is_cyclic[gate] |= inputs.at[i] >= gate;
        surveyor.is_tangled[gate] = tangles(&surveyor, gate);
    }
    spread_upwards(pool, schedule, surveyor.is_cyclic);
    spread_upwards(pool, schedule, surveyor.is_tangled);
    find_targets(&surveyor);
    while (surveyor.waiting.size)
        add_arcs_into(&surveyor, array_pop(&surveyor.waiting));
    gather_steps(&surveyor);
    return mesh->targets.size && mesh_order(pool, mesh) ? mesh : NULL;
}
