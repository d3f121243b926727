/* Gates are joined into regions from the leaves up, and a region counts the wires that still leave
 * it. When only the newest gate's own wires do, that gate is a module. */
#include "core/diagram/modules.h"

#include "core/diagram/rewrite.h"

struct region {
    uint32_t leader;
    uint32_t own_wires; /* from this gate to users that have not been joined yet */
    size_t wires;       /* at a leader: the same for the whole region */
};

static struct region *regions_new(struct pool *pool, const struct circuit *circuit,
                                  struct set order)
{
    struct region *regions = pool_make(pool, struct region, circuit->gates.size);
    for (size_t r = 0; r < circuit->roots.size; r++)
        regions[circuit->roots.at[r]].own_wires++;
    for (size_t g = 0; g < order.size; g++) {
        struct set inputs = circuit_inputs(circuit, order.at[g]);
        for (size_t i = 0; i < inputs.size; i++)
            regions[inputs.at[i]].own_wires++;
    }
    for (uint32_t g = 0; g < circuit->gates.size; g++) {
        regions[g].leader = g;
        regions[g].wires = regions[g].own_wires;
    }
    return regions;
}

static uint32_t leader_of(struct region *regions, uint32_t gate)
{
    while (regions[gate].leader != gate)
        gate = regions[gate].leader = regions[regions[gate].leader].leader;
    return gate;
}

static void take_wires(struct region *regions, struct set inputs)
{
    for (size_t i = 0; i < inputs.size; i++) {
        regions[inputs.at[i]].own_wires--;
        regions[leader_of(regions, inputs.at[i])].wires--;
    }
}

/* Returns the joined region. */
static const struct region *join(struct region *regions, uint32_t gate, struct set inputs)
{
    uint32_t leader = leader_of(regions, gate);
    for (size_t i = 0; i < inputs.size; i++) {
        uint32_t other = leader_of(regions, inputs.at[i]);
        if (other != leader) {
            regions[other].leader = leader;
            regions[leader].wires += regions[other].wires;
        }
    }
    return &regions[leader];
}

void rewrite_by_isolating(struct rewrite *rewrite)
{
    struct region *regions = regions_new(rewrite->pool, rewrite->from, set_of(&rewrite->order));
    keys closed = {0};
    array_each (gate, &rewrite->order) {
        enum gate_kind kind = circuit_kind(rewrite->from, *gate);
        struct set inputs = circuit_inputs(rewrite->from, *gate);
        take_wires(regions, inputs);
        if (rewrite_negation(rewrite, *gate)) {
            join(regions, *gate, inputs);
            continue;
        }
        for (size_t i = 0; i < inputs.size; i++) {
            uint32_t leader = leader_of(regions, inputs.at[i]);
            if (regions[leader].wires)
                rewrite_push(rewrite, rewrite_image(rewrite, inputs.at[i]));
            else
                array_push(rewrite->pool, &closed, key_make(leader, inputs.at[i]));
        }
        size_t start = rewrite->inputs.size;
        rewrite_push_classes(rewrite, kind, &closed);
        rewrite_push(rewrite, rewrite_gate(rewrite, kind, start));
        rewrite->images[*gate] = rewrite_gate(rewrite, kind, 0);
        join(regions, *gate, inputs);
    }
}

/* The bits of one variable start as one region, so no module has only some of them. */
static void join_bits(struct pool *pool, const struct modules *modules, struct region *regions)
{
    uint32_t *firsts = pool_make(pool, uint32_t, domains_count(modules->domains));
    array_each (gate, &modules->order) {
        uint32_t variable = modules_wide_variable(modules, *gate);
        if (variable == NO_VAR)
            continue;
        if (firsts[variable])
            join(regions, firsts[variable], (struct set){gate, 1});
        else
            firsts[variable] = *gate;
    }
    pool_free(pool, firsts);
}

uint32_t modules_wide_variable(const struct modules *modules, uint32_t gate)
{
    if (!modules->domains || circuit_kind(modules->circuit, gate) != GATE_LEAF)
        return NO_VAR;
    uint32_t variable = modules->domains->bit_owners.at[modules->circuit->gates.at[gate].item];
    return domains_size(modules->domains, variable) > 2 ? variable : NO_VAR;
}

struct modules modules_find(struct pool *pool, const struct circuit *circuit,
                            const struct domains *domains)
{
    struct modules modules = {
        .circuit = circuit,
        .domains = domains,
        .order = depth_first_order(pool, &circuit->inputs, set_of(&circuit->roots)),
        .is_module = pool_make(pool, bool, circuit->gates.size),
        .local = pool_make(pool, uint32_t, circuit->gates.size),
    };
    struct region *regions = regions_new(pool, circuit, set_of(&modules.order));
    if (domains)
        join_bits(pool, &modules, regions);
    size_t kept = 0;
    array_each (gate, &modules.order) {
        struct set inputs = circuit_inputs(circuit, *gate);
        budget_spend(pool_budget(pool), 1 + inputs.size);
        take_wires(regions, inputs);
        if (*gate > GATE_TRUE && modules_wide_variable(&modules, *gate) == NO_VAR &&
            join(regions, *gate, inputs)->wires == regions[*gate].own_wires) {
            modules.is_module[*gate] = true;
            modules.order.at[kept++] = *gate;
        }
    }
    modules.order.size = kept;
    pool_free(pool, regions);
    return modules;
}

bool modules_is_plain(const struct modules *modules, uint32_t gate)
{
    struct set inputs = circuit_inputs(modules->circuit, gate);
    for (size_t i = 0; i < inputs.size; i++)
        if (!modules->is_module[inputs.at[i]] || inputs.at[i] == gate)
            return false;
    return true;
}

/* Numbers the gates as they are found, and returns their inputs. The roots stand in place 0. */
static struct family gather(struct pool *pool, const struct modules *modules, uint32_t module,
                            struct set roots, numbers *found)
{
    struct family inputs = {0};
    array_reserve(pool, &inputs.ends, GATE_TRUE + 1);
    array_push(pool, found, GATE_FALSE);
    array_push(pool, found, GATE_TRUE);
    modules->local[GATE_TRUE] = GATE_TRUE;
    for (size_t next = 0; next < found->size; next++) {
        uint32_t gate = found->at[next];
        struct set own = next ? circuit_inputs(modules->circuit, gate) : roots;
        if (modules->is_module[gate] && gate != module)
            own.size = 0;
        for (size_t i = 0; i < own.size; i++) {
            uint32_t *local = &modules->local[own.at[i]];
            if (*local >= found->size || found->at[*local] != own.at[i]) {
                *local = (uint32_t)found->size;
                array_push(pool, found, own.at[i]);
            }
            array_push(pool, &inputs.items, *local);
        }
        array_push(pool, &inputs.ends, inputs.items.size);
    }
    return inputs;
}

struct circuit *modules_extract(struct pool *pool, const struct modules *modules, uint32_t gate)
{
    const struct circuit *whole = modules->circuit;
    struct circuit *part = circuit_new(pool);
    part->is_dual = whole->is_dual;
    pool = pool_child(pool);
    numbers found = {0};
    struct set roots = gate == NO_GATE ? set_of(&whole->roots) : (struct set){&gate, 1};
    struct family inputs = gather(pool, modules, gate, roots, &found);
    roots = family_at(&inputs, 0);
    numbers order = depth_first_order(pool, &inputs, roots);
    uint32_t *number = pool_make(pool, uint32_t, found.size), next = GATE_TRUE + 1;
    array_each (g, &order)
        number[*g] = *g <= GATE_TRUE ? *g : next++;
    array_each (item, &inputs.items)
        *item = number[*item];
    array_each (g, &order) {
        struct set own = family_at(&inputs, *g);
        if (*g > GATE_TRUE && own.size)
            circuit_add_gate(part, circuit_kind(whole, found.at[*g]), own);
        else if (*g > GATE_TRUE)
            circuit_add_leaf(part, found.at[*g]);
        part->gates.at[number[*g]].item = found.at[*g];
    }
    array_append(part->pool, &part->roots, roots.at, roots.size);
    pool_delete(pool);
    return part;
}
