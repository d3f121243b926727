#include "core/diagram/gates.h"

#include "core/diagram/diagram.h"
#include "core/diagram/projection.h"
#include "core/sets/renumbering.h"

enum { CLAUSES_PER_CONSTRAINT = 4 };

/* NULL if two members share a variable. */
static uint32_t *gates_of_members(struct pool *pool, const struct problem *problem,
                                  struct circuit *circuit)
{
    uint32_t *gates = pool_make(pool, uint32_t, problem->vars);
    memset(gates, 0xFF, problem->vars * sizeof *gates);
    for (uint32_t member = 0; member < problem->assumed.size; member++) {
        lit literal = problem->assumed.at[member];
        if (gates[lit_var(literal)] != NO_GATE)
            return NULL;
        uint32_t leaf = circuit_leaf(circuit, member);
        gates[lit_var(literal)] = lit_is_negated(literal) ? leaf : circuit_negate(circuit, leaf);
    }
    return gates;
}

/* What gates define, members both enable and disable. A member with one sign is a mere selector. */
static bool has_mostly_inputs(struct pool *pool, const struct problem *problem)
{
    bool *occurs = pool_make(pool, bool, 2 * (size_t)problem->vars);
    budget_spend(pool_budget(pool), problem->clauses.items.size / 8);
    array_each (literal, &problem->clauses.items)
        occurs[*literal] = true;
    size_t inputs = 0, selectors = 0;
    for (size_t m = 0; m < problem->assumed.size; m++) {
        lit literal = problem->assumed.at[m];
        inputs += occurs[literal] && occurs[lit_not(literal)];
        selectors += occurs[literal] != occurs[lit_not(literal)];
    }
    return inputs > selectors;
}

uint32_t gates_possible(struct pool *pool, const struct problem *problem, struct circuit *circuit,
                        bool wants_mostly_gates)
{
    const uint32_t *inputs =
        has_mostly_inputs(pool, problem) ? gates_of_members(pool, problem, circuit) : NULL;
    if (!inputs)
        return NO_GATE;
    struct model model = {.vars = problem->vars};
    numbers tidy = {0};
    for (size_t c = 0; c < family_size(&problem->clauses); c++, tidy.size = 0) {
        struct set clause = family_at(&problem->clauses, c);
        budget_spend(pool_budget(pool), 2 + clause.size);
        array_append(pool, &tidy, clause.at, clause.size);
        if (clause_tidy(&tidy))
            family_add(pool, &model.clauses, set_of(&tidy));
    }
    struct definitions definitions =
        definitions_find(pool, &model, problem->facts, circuit, inputs);
    if (wants_mostly_gates &&
        family_size(&definitions.rest) > family_size(&model.clauses) / CLAUSES_PER_CONSTRAINT)
        return NO_GATE;
    return projection_possible(projection_new(pool, &definitions, problem->vars, NULL));
}

struct circuit *gates_of_problem(struct pool *pool, const struct problem *problem)
{
    if (problem->kind != PROBLEM_DIAGNOSES || family_size(&problem->scenarios))
        return NULL;
    struct circuit *circuit = circuit_new(pool);
    struct pool *scratch = pool_child(pool);
    uint32_t root = gates_possible(scratch, problem, circuit, true);
    pool_delete(scratch);
    if (root == NO_GATE) {
        circuit_delete(circuit);
        return NULL;
    }
    array_push(circuit->pool, &circuit->roots, root);
    return circuit;
}

bool diagram_finds_gates(struct pool *pool, const struct problem *problem)
{
    struct circuit *circuit = gates_of_problem(pool, problem);
    if (circuit)
        circuit_delete(circuit);
    return circuit;
}
