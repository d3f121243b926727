/* A problem becomes a circuit, each module of that a BDD, and each BDD the ZDD of its minimal
 * solutions. Those are put together as one factored family, from which the sets are selected. */
#include "core/diagram/diagram.h"

#include "core/diagram/compile.h"
#include "core/diagram/factored.h"
#include "core/diagram/horn.h"

/* A module's minimal solutions, and its members as a list in the family's order. */
struct solution {
    uint32_t term;
    uint32_t first, last;
};

struct solver {
    struct pool *pool;
    struct modules modules;
    struct factored *family;
    struct solution *solutions; /* for each gate that is a module */
    uint32_t *next_member;
    numbers terms;
};

/* The answer is the minimal solutions of its first root that make its second false, if it has one.
 */
static struct circuit *circuit_of(struct pool *pool, const struct problem *problem)
{
    struct circuit *circuit = circuit_new(pool);
    struct pool *scratch = pool_child(pool);
    struct horn *horn = horn_new(scratch, problem, circuit);
    if (problem->kind == PROBLEM_LABEL) {
        array_push(circuit->pool, &circuit->roots, horn_support(horn, problem->goal));
        horn_drop_unused_members(horn);
    }
    uint32_t conflict = horn_conflict(horn);
    array_push(circuit->pool, &circuit->roots, conflict);
    pool_delete(scratch);
    circuit = circuit_simplify(pool, circuit);
    if (problem->kind == PROBLEM_DIAGNOSES)
        circuit_dualize(circuit);
    return circuit;
}

/* In a monotone function the low half implies the high half. So a minimal solution of the high half
 * needs the variable unless it is a minimal solution of the low half too. */
static uint32_t minimal_solutions(struct nodes *nodes, uint32_t root)
{
    uint32_t count = root > NODE_TRUE ? root + 1 : NODE_TRUE + 1;
    uint32_t *minimal = pool_make(nodes->pool, uint32_t, count);
    minimal[root] = minimal[NODE_TRUE] = NODE_TRUE;
    for (uint32_t n = root; n > NODE_TRUE; n--)
        if (minimal[n])
            minimal[nodes->at[n].low] = minimal[nodes->at[n].high] = NODE_TRUE;
    minimal[NODE_FALSE] = NODE_FALSE;
    for (uint32_t n = NODE_TRUE + 1; n < count; n++) {
        if (!minimal[n])
            continue;
        struct node node = nodes->at[n];
        uint32_t with = nodes_apply(nodes, ZDD_DIFFERENCE, minimal[node.high], minimal[node.low]);
        minimal[n] = zdd_node(nodes, node.level, minimal[node.low], with);
    }
    return minimal[root];
}

/* Puts the terms of `modules` in the solver's `terms`, and chains their members. */
static struct solution gather(struct solver *solver, struct set modules)
{
    struct solution whole = {.first = NO_VAR};
    solver->terms.size = 0;
    for (size_t i = 0; i < modules.size; i++) {
        struct solution part = solver->solutions[modules.at[i]];
        array_push(solver->pool, &solver->terms, part.term);
        *(i ? &solver->next_member[whole.last] : &whole.first) = part.first;
        whole.last = part.last;
    }
    return whole;
}

static struct solution solve_by_diagram(struct solver *solver, uint32_t gate)
{
    struct compiled compiled = compile_module(solver->pool, &solver->modules, gate);
    uint32_t sets = minimal_solutions(compiled.nodes, compiled.roots.at[0]);
    if (compiled.roots.size > 1)
        sets = nodes_apply(compiled.nodes, ZDD_FALSIFY, sets, compiled.roots.at[1]);
    struct solution solution = gather(solver, set_of(&compiled.variables));
    solution.term = factored_from_zdd(solver->family, compiled.nodes, sets, solver->terms.at);
    nodes_delete(compiled.nodes);
    return solution;
}

static struct solution solve_module(struct solver *solver, uint32_t gate)
{
    const struct circuit *circuit = solver->modules.circuit;
    struct gate own = circuit->gates.at[gate];
    if (own.kind == GATE_LEAF) {
        solver->next_member[own.item] = NO_VAR;
        return (struct solution){factored_member(solver->family, own.item), own.item, own.item};
    }
    if (!modules_is_plain(&solver->modules, gate))
        return solve_by_diagram(solver, gate);
    struct solution solution = gather(solver, circuit_inputs(circuit, gate));
    solution.term = factored_join(solver->family, own.kind == GATE_OR ? TERM_UNION : TERM_PRODUCT,
                                  &solver->terms);
    return solution;
}

static void solve(struct factored *family, const struct problem *problem)
{
    struct pool *pool = pool_child(family->pool);
    struct circuit *circuit = circuit_of(pool, problem);
    struct solver solver = {
        .pool = pool,
        .modules = modules_find(pool, circuit, NULL),
        .family = family,
        .solutions = pool_make(pool, struct solution, circuit->gates.size),
        .next_member = pool_make(pool, uint32_t, family->members),
    };
    array_each (gate, &solver.modules.order)
        solver.solutions[*gate] = solve_module(&solver, *gate);
    struct solution whole = solve_by_diagram(&solver, NO_GATE);
    for (uint32_t member = whole.first; member != NO_VAR; member = solver.next_member[member])
        array_push(family->pool, &family->order, member);
    pool_delete(pool);
    factored_keep(family, whole.term);
}

void diagram_enumerate(struct pool *pool, const struct problem *problem,
                       const struct selection *selection, struct sink *sink)
{
    struct factored family = factored_make(pool_child(pool), (uint32_t)problem->assumed.size);
    solve(&family, problem);
    factored_select(&family, selection, sink);
    pool_delete(family.pool);
}
