/* Events as one circuit: the gates that the clauses define, and on top of those what is left. */
#include "core/chance/events.h"
#include "core/diagram/listed.h"
#include "core/diagram/projection.h"

struct engine_lister {
    struct lister lister;
    enum listing listing;
    struct engine_report *report;
};

static uint32_t list_conflict(struct lister *lister, const struct problem *problem,
                              struct circuit *circuit)
{
    const struct engine_lister *own = (const struct engine_lister *)lister;
    struct problem listed = *problem;
    listed.kind = own->listing == LISTING_NOGOODS ? PROBLEM_NOGOODS : PROBLEM_DIAGNOSES;
    struct listed sets = listed_make(circuit, listed.kind);
    struct pool *scratch = pool_child(circuit->pool);
    engine_run(&(struct search){scratch, &listed, &sets.sink, own->report, .engine = ENGINE_AUTO});
    pool_delete(scratch);
    return listed_conflict_gate(&sets);
}

static uint32_t *gates_of_values(struct pool *pool, const struct events *events,
                                 struct circuit *circuit)
{
    const struct variables *variables = events->variables;
    uint32_t *gates = pool_make(pool, uint32_t, events->model.vars);
    for (uint32_t var = 0; var < events->model.vars; var++) {
        lit literal = lit_make(var, false);
        uint32_t value = variables_value(variables, literal);
        gates[var] = value == NO_VAR ? NO_GATE : domains_gate(&variables->domains, circuit, value);
        if (value != NO_VAR && variables_denies(variables, literal))
            gates[var] = circuit_negate(circuit, gates[var]);
    }
    return gates;
}

static uint32_t gate_of(struct projection *projection, struct circuit *circuit,
                        const struct event *event)
{
    uint32_t gate = projection_possible_with(projection, &event->clauses);
    return event->has_model || gate == NO_GATE ? gate : circuit_negate(circuit, gate);
}

/* Sets the roots, unless some gate is NO_GATE. */
static bool add_roots(struct pool *pool, const struct events *events, struct lister *lister,
                      struct circuit *circuit)
{
    const uint32_t *inputs = gates_of_values(pool, events, circuit);
    numbers facts = {0}, kept = {0};
    struct pool *scratch = NULL;
    struct definitions definitions;
    struct projection *projection;
    size_t scenario = 0;
    do {
        pool_delete(scratch);
        scratch = pool_child(pool);
        events_list_facts(events, scenario, pool, &facts);
        definitions = definitions_find(scratch, &events->model, set_of(&facts), circuit, inputs);
        projection = projection_new(scratch, &definitions, events->model.vars, lister);
        array_push(pool, &kept, projection_possible(projection));
    } while (array_last(&kept) != NO_GATE && ++scenario < events_scenarios(events));
    for (size_t i = 0; i < events->evidence.size && array_last(&kept) != NO_GATE; i++)
        array_push(pool, &kept, gate_of(projection, circuit, &events->evidence.at[i]));
    if (array_last(&kept) == NO_GATE)
        return false;
    uint32_t both[2] = {circuit_join(circuit, GATE_AND, set_of(&kept))};
    array_push(circuit->pool, &circuit->roots, both[0]);
    array_each (event, &events->asked) {
        if ((both[1] = gate_of(projection, circuit, event)) == NO_GATE)
            return false;
        array_push(circuit->pool, &circuit->roots,
                   circuit_join(circuit, GATE_AND, (struct set){both, 2}));
    }
    return true;
}

struct mdd *events_by_gates(struct pool *pool, const struct events *events, enum listing listing)
{
    struct engine_lister lister = {{list_conflict}, listing, events->report};
    struct circuit *circuit = circuit_new(pool);
    struct pool *scratch = pool_child(pool);
    bool is_whole = add_roots(scratch, events, listing ? &lister.lister : NULL, circuit);
    pool_delete(scratch);
    return is_whole ? mdd_of_circuit(pool, circuit, &events->variables->domains) : NULL;
}
