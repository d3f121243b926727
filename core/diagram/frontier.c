/* Each vertex of the frontier has a slot, and a set of them is a mask. A state is a list of masks:
 * the vertices that the source reaches; then for each that arcs will yet enter, those that it
 * reaches; then for each terminal that is not reached, those that reach it. */
#include "core/diagram/frontier.h"

/* A child is a state of the next step, or one of these. */
enum { CHILD_FALSE = NODE_FALSE, CHILD_TRUE = NODE_TRUE, FIRST_STATE };

/* What a step does to the frontier. */
struct plan {
    uint32_t level;        /* of its leaf, or NO_VAR */
    uint32_t heads, tails; /* afterwards: the vertices that arcs will yet enter, and leave */
    bool has_source_ahead;
};

struct state {
    uint32_t reached, rows[WIDEST_FRONTIER];
    numbers wanted; /* a mask for each terminal that is not reached */
};

struct frontier {
    struct pool *pool;
    struct nodes *nodes;
    const struct mesh *mesh;
    uint32_t *slots, *first_steps; /* for each vertex; the latter counts in the mesh's order */
    struct plan *plans;
    numbers results;

    /* The target at hand: its steps are expanded from the first on, and then reduced from the last.
     */
    size_t step, next;
    bool is_reducing;
    struct family arrivals; /* for each step, the slots of the terminals that it meets first */
    size_t last_arrival;
    struct family states, coming;
    numbers table;          /* of the coming states, by hash; 0 for none */
    struct family children; /* for each step, two for each of its states */
    struct state state;
};

static uint32_t bit_of(const struct frontier *frontier, uint32_t vertex)
{
    return UINT32_C(1) << frontier->slots[vertex];
}

static struct set arcs_at(const struct frontier *frontier, size_t step)
{
    return family_at(&frontier->mesh->arcs, frontier->mesh->order.at[step]);
}

static void plan_steps(struct frontier *frontier)
{
    const struct mesh *mesh = frontier->mesh;
    uint32_t *left = pool_make(frontier->pool, uint32_t, 2 * (size_t)mesh->vertices); /* out, in */
    for (size_t i = 0; i < mesh->arcs.items.size; i++)
        left[2 * (size_t)mesh->arcs.items.at[i] + i % 2]++;
    memset(frontier->first_steps, 0xFF, mesh->vertices * sizeof *frontier->first_steps);
    uint32_t live[2] = {0}, level = 0;
    for (uint32_t step = 0; step < mesh->order.size; step++) {
        struct set ends = arcs_at(frontier, step);
        uint32_t taken = live[0] | live[1];
        budget_spend(frontier->nodes->budget, 2 + ends.size);
        for (size_t i = 0; i < ends.size; i++) {
            uint32_t vertex = ends.at[i], *own = &left[2 * (size_t)vertex];
            own[i % 2]--;
            if (vertex == MESH_SOURCE)
                continue;
            if (frontier->first_steps[vertex] == NO_VAR) {
                frontier->first_steps[vertex] = step;
                frontier->slots[vertex] = (uint32_t)__builtin_ctz(~taken);
            }
            uint32_t bit = bit_of(frontier, vertex);
            taken |= bit;
            for (int side = 0; side < 2; side++)
                live[side] = own[side] ? live[side] | bit : live[side] & ~bit;
        }
        bool has_leaf = mesh->leaves.at[mesh->order.at[step]] != GATE_TRUE;
        frontier->plans[step] =
            (struct plan){has_leaf ? level++ : NO_VAR, live[1], live[0], left[0] > 0};
    }
}

static void begin_target(struct frontier *frontier)
{
    const struct mesh *mesh = frontier->mesh;
    struct set terminals = family_at(&mesh->terminals, frontier->results.size);
    size_t *ends = frontier->arrivals.ends.at;
    memset(ends, 0, mesh->order.size * sizeof *ends);
    frontier->last_arrival = 0;
    for (size_t i = 0; i < terminals.size; i++) {
        size_t step = frontier->first_steps[terminals.at[i]];
        ends[step]++;
        frontier->last_arrival = step > frontier->last_arrival ? step : frontier->last_arrival;
    }
    for (size_t step = 0, start = 0; step < mesh->order.size; step++) {
        start += ends[step];
        ends[step] = start - ends[step];
    }
    for (size_t i = 0; i < terminals.size; i++)
        frontier->arrivals.items.at[ends[frontier->first_steps[terminals.at[i]]]++] =
            bit_of(frontier, terminals.at[i]);
    family_truncate(&frontier->children, 0);
    family_truncate(&frontier->states, 0);
    family_add(frontier->pool, &frontier->states, (struct set){&(uint32_t){0}, 1});
    frontier->step = frontier->next = 0;
    frontier->is_reducing = false;
}

struct frontier *frontier_new(struct nodes *nodes, const struct mesh *mesh)
{
    struct pool *pool = pool_child(nodes->pool);
    struct frontier *frontier = pool_make(pool, struct frontier, 1);
    *frontier = (struct frontier){.pool = pool,
                                  .nodes = nodes,
                                  .mesh = mesh,
                                  .slots = pool_make(pool, uint32_t, mesh->vertices),
                                  .first_steps = pool_make(pool, uint32_t, mesh->vertices),
                                  .plans = pool_make(pool, struct plan, mesh->order.size)};
    array_reserve(pool, &frontier->arrivals.items, mesh->terminals.items.size);
    array_reserve(pool, &frontier->arrivals.ends, mesh->order.size);
    frontier->arrivals.ends.size = mesh->order.size;
    array_reserve(pool, &frontier->state.wanted, 1);
    plan_steps(frontier);
    begin_target(frontier);
    return frontier;
}

/* Unpacks the next state, with the terminals that this step meets first. */
static void load_state(struct frontier *frontier)
{
    struct state *state = &frontier->state;
    struct set packed = family_at(&frontier->states, frontier->next);
    struct set arrivals = family_at(&frontier->arrivals, frontier->step);
    const uint32_t *word = packed.at;
    memset(state->rows, 0, sizeof state->rows);
    state->reached = *word++;
    for (uint32_t rest = frontier->step ? frontier->plans[frontier->step - 1].heads : 0; rest;
         rest &= rest - 1)
        state->rows[__builtin_ctz(rest)] = *word++;
    array_reserve(frontier->pool, &state->wanted, packed.size + arrivals.size);
    for (state->wanted.size = 0; word < packed.at + packed.size; word++)
        state->wanted.at[state->wanted.size++] = *word;
    for (size_t i = 0; i < arrivals.size; i++)
        state->wanted.at[state->wanted.size++] = arrivals.at[i];
}

/* `slots` are those that may have a row. */
static void add_arc(const struct frontier *frontier, struct state *state, const uint32_t *arc,
                    uint32_t slots)
{
    uint32_t head = bit_of(frontier, arc[1]), beyond = head | state->rows[frontier->slots[arc[1]]];
    uint32_t tail = arc[0] == MESH_SOURCE ? 0 : bit_of(frontier, arc[0]), before = tail;
    if (!tail || state->reached & tail) {
        size_t kept = 0;
        state->reached |= beyond;
        array_each (mask, &state->wanted)
            if (!(*mask & head))
                state->wanted.at[kept++] = *mask;
        state->wanted.size = kept;
        return;
    }
    state->rows[frontier->slots[arc[0]]] |= beyond;
    for (; slots; slots &= slots - 1) {
        int slot = __builtin_ctz(slots);
        uint32_t leads = 0 - (uint32_t)((state->rows[slot] & tail) != 0);
        state->rows[slot] |= beyond & leads;
        before |= UINT32_C(1) << slot & leads;
    }
    array_each (mask, &state->wanted)
        *mask |= *mask & head ? before : 0;
}

/* Writes the masks in rising order, less those that hold another: to reach a vertex of the smaller
 * is to reach one of the larger. Returns how many there are. */
static size_t pack_wanted(const numbers *wanted, uint32_t heads, uint32_t *masks)
{
    size_t size = 0;
    array_each (mask, wanted) {
        size_t place = size++;
        for (; place && masks[place - 1] > (*mask & heads); place--)
            masks[place] = masks[place - 1];
        masks[place] = *mask & heads;
    }
    size_t kept = 1;
    for (size_t i = 1; i < size; i++) {
        size_t j = 0;
        while (j < kept && masks[j] & ~masks[i])
            j++;
        if (j == kept)
            masks[kept++] = masks[i];
    }
    return size ? kept : 0;
}

static uint32_t hash_of(struct set words)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < words.size; i++)
        hash = (hash << 23 | hash >> 41) * 9 + words.at[i] * UINT64_C(0x9E3779B97F4A7C15);
    return (uint32_t)((hash ^ hash >> 32) * UINT64_C(0xD6E8FEB86659FD93) >> 32);
}

/* The state that has been written past the end of the coming ones, which is kept if it is new. */
static uint32_t find_or_keep(struct frontier *frontier, size_t size)
{
    struct family *coming = &frontier->coming;
    struct set words = {coming->items.at + coming->items.size, size};
    for (size_t place = hash_of(words);; place++) {
        uint32_t *entry = &frontier->table.at[place & (frontier->table.size - 1)];
        if (!*entry) {
            array_push(frontier->pool, &coming->ends, coming->items.size + size);
            coming->items.size += size;
            return *entry = (uint32_t)family_size(coming) - 1 + FIRST_STATE;
        }
        struct set other = family_at(coming, *entry - FIRST_STATE);
        if (other.size == size && !memcmp(other.at, words.at, size * sizeof *words.at))
            return *entry;
    }
}

/* Packs the state with no more than the later steps can tell apart. */
static uint32_t child_of(struct frontier *frontier)
{
    const struct state *state = &frontier->state;
    const struct plan *plan = &frontier->plans[frontier->step];
    numbers *items = &frontier->coming.items;
    array_reserve(frontier->pool, items, items->size + 1 + WIDEST_FRONTIER + state->wanted.size);
    uint32_t *word = items->at + items->size, *masks = word + 1 + __builtin_popcount(plan->heads);
    size_t wanted = pack_wanted(&state->wanted, plan->heads, masks);
    bool has_all = frontier->step >= frontier->last_arrival;
    if (!wanted && has_all)
        return CHILD_TRUE;
    if ((wanted && !masks[0]) || !((state->reached & plan->tails) || plan->has_source_ahead))
        return CHILD_FALSE;
    uint32_t open = plan->tails & ~state->reached;
    uint32_t done = state->reached | (has_all && wanted == 1 ? masks[0] : 0);
    *word++ = state->reached & plan->tails;
    for (uint32_t rest = plan->heads; rest; rest &= rest - 1) {
        uint32_t own = rest & (0 - rest);
        *word++ = own & done ? 0 : state->rows[__builtin_ctz(rest)] & open & ~own;
    }
    return find_or_keep(frontier, (size_t)(masks + wanted - (items->at + items->size)));
}

static void expand_state(struct frontier *frontier)
{
    const struct plan *plan = &frontier->plans[frontier->step];
    struct set arcs = arcs_at(frontier, frontier->step);
    uint32_t slots = plan->heads | (frontier->step ? plan[-1].heads : 0);
    load_state(frontier);
    uint32_t low = plan->level == NO_VAR ? NO_NODE : child_of(frontier);
    for (size_t i = 0; i < arcs.size; i += 2)
        slots |= bit_of(frontier, arcs.at[i + 1]);
    for (size_t i = 0; i < arcs.size; i += 2)
        add_arc(frontier, &frontier->state, arcs.at + i, slots);
    uint32_t children[2] = {low, child_of(frontier)};
    children[0] = low == NO_NODE ? children[1] : low;
    array_append(frontier->pool, &frontier->children.items, children, 2);
}

/* Each state has two children at most, so the table stays a third empty. */
static void clear_table(struct frontier *frontier)
{
    numbers *table = &frontier->table;
    size_t size = 4;
    while (size < 3 * family_size(&frontier->states))
        size *= 2;
    if (size > UINT32_MAX / 2) {
        error_set(&frontier->nodes->budget->error, ERROR_EXHAUSTED,
                  "a network has too many states");
        budget_stop(frontier->nodes->budget, STOP_MEMORY);
    }
    array_reserve(frontier->pool, table, size);
    memset(table->at, 0, size * sizeof *table->at);
    table->size = size;
    family_truncate(&frontier->coming, 0);
}

static void expand(struct frontier *frontier)
{
    while (family_size(&frontier->states)) {
        assert(frontier->step < frontier->mesh->order.size);
        size_t ticks = 6 + arcs_at(frontier, frontier->step).size / 2;
        for (; frontier->next < family_size(&frontier->states); frontier->next++) {
            budget_spend(frontier->nodes->budget, ticks + frontier->state.wanted.size);
            if (!frontier->next)
                clear_table(frontier);
            expand_state(frontier);
        }
        array_push(frontier->pool, &frontier->children.ends, frontier->children.items.size);
        struct family done = frontier->states;
        frontier->states = frontier->coming;
        frontier->coming = done;
        frontier->step++;
        frontier->next = 0;
    }
    frontier->is_reducing = true;
}

/* A state's node takes the place of its first child. */
static uint32_t node_of(const struct frontier *frontier, uint32_t child)
{
    if (child < FIRST_STATE)
        return child ^ frontier->mesh->is_dual;
    return family_at(&frontier->children, frontier->step).at[2 * (size_t)(child - FIRST_STATE)];
}

static uint32_t reduce(struct frontier *frontier)
{
    bool is_dual = frontier->mesh->is_dual;
    for (; frontier->step; frontier->step--, frontier->next = 0) {
        struct set own = family_at(&frontier->children, frontier->step - 1);
        uint32_t *children = frontier->children.items.at + (own.at - frontier->children.items.at);
        uint32_t level = frontier->plans[frontier->step - 1].level;
        for (; frontier->next < own.size; frontier->next += 2) {
            budget_spend(frontier->nodes->budget, 2);
            uint32_t *pair = children + frontier->next;
            pair[0] = bdd_node(frontier->nodes, level, node_of(frontier, pair[is_dual]),
                               node_of(frontier, pair[!is_dual]));
        }
    }
    return frontier->children.items.at[0];
}

struct set frontier_run(struct frontier *frontier)
{
    size_t count = frontier->mesh->targets.size;
    while (frontier->results.size < count) {
        if (!frontier->is_reducing)
            expand(frontier);
        uint32_t root = reduce(frontier);
        array_push(frontier->pool, &frontier->results, root);
        if (frontier->results.size < count)
            begin_target(frontier);
    }
    family_free(frontier->pool, &frontier->children);
    family_free(frontier->pool, &frontier->coming);
    family_free(frontier->pool, &frontier->states);
    return set_of(&frontier->results);
}
