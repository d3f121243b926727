/* A problem becomes a circuit, each module of that a BDD, and each BDD the ZDD of its minimal
 * solutions. Those are put together as one factored family, from which the sets are selected. */
#include "core/diagram/diagram.h"

#include "core/diagram/compile.h"
#include "core/diagram/factored.h"
#include "core/diagram/gates.h"
#include "core/diagram/horn.h"
#include "core/diagram/minimal.h"

/* A module's minimal solutions, and its members as a list in the family's order. */
struct solution {
    uint32_t term;
    uint32_t first, last;
    bool is_inverted; /* the module holds with no member, so these are the solutions of its NOT */
};

struct solver {
    struct pool *pool;
    struct modules modules;
    struct factored *family;
    struct solution *solutions; /* for each gate that is a module */
    uint32_t *next_member;
    numbers terms;
    bool is_monotone;
    struct truncation truncation; /* its sizes are NULL if all solutions are wanted */
    numbers least;                /* for the terms so far, the size of the smallest set */
};

/* The answer is the minimal solutions of its first root that make its second false, if it has one.
 */
static struct circuit *circuit_of(struct pool *pool, const struct problem *problem)
{
    if (!diagram_serves(problem)) {
        struct circuit *gates = gates_of_problem(pool, problem);
        assert(gates);
        return circuit_simplify(pool, gates);
    }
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

/* The node with its halves as they are without the solutions of its module, and with them. */
static struct node upright(const struct solver *solver, const struct compiled *compiled, uint32_t n)
{
    struct node node = compiled->nodes->at[n];
    bool swaps = solver->solutions[compiled->variables.at[node.level]].is_inverted;
    return swaps ? (struct node){node.level, node.high, node.low, 0} : node;
}

static bool holds_with_no_member(const struct solver *solver, const struct compiled *compiled)
{
    uint32_t n = compiled->roots.at[0];
    while (n > NODE_TRUE)
        n = upright(solver, compiled, n).low;
    return n == NODE_TRUE;
}

/* A minimal solution of the high half needs the variable unless it holds one of the low half. In a
 * monotone function the low half implies the high half, so it would then be that very one. */
static uint32_t minimal_solutions(const struct solver *solver, const struct compiled *compiled,
                                  bool of_negation)
{
    struct nodes *nodes = compiled->nodes;
    struct minimal *algebra = minimal_new(nodes, NULL);
    uint32_t root = compiled->roots.at[0];
    uint32_t count = root > NODE_TRUE ? root + 1 : NODE_TRUE + 1;
    uint32_t *minimal = pool_make(nodes->pool, uint32_t, count);
    minimal[root] = minimal[NODE_TRUE] = NODE_TRUE;
    for (uint32_t n = root; n > NODE_TRUE; n--)
        if (minimal[n])
            minimal[nodes->at[n].low] = minimal[nodes->at[n].high] = NODE_TRUE;
    minimal[NODE_FALSE] = of_negation ? NODE_TRUE : NODE_FALSE;
    minimal[NODE_TRUE] = of_negation ? NODE_FALSE : NODE_TRUE;
    for (uint32_t n = NODE_TRUE + 1; n < count; n++) {
        if (!minimal[n])
            continue;
        struct node node = upright(solver, compiled, n);
        uint32_t with =
            solver->is_monotone
                ? nodes_apply(nodes, ZDD_DIFFERENCE, minimal[node.high], minimal[node.low])
                : minimal_without(algebra, minimal[node.high], minimal[node.low]);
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
    struct compiled compiled =
        compile_module(solver->pool, &solver->modules, gate,
                       solver->truncation.sizes ? &solver->truncation : NULL);
    const uint32_t *roots = compiled.roots.at;
    bool is_inverted =
        !solver->is_monotone && gate != NO_GATE && holds_with_no_member(solver, &compiled);
    uint32_t sets =
        compiled.is_truncated ? roots[0] : minimal_solutions(solver, &compiled, is_inverted);
    if (compiled.roots.size > 1)
        sets = compiled.is_truncated
                   ? minimal_without(minimal_new(compiled.nodes, NULL), sets, roots[1])
                   : nodes_apply(compiled.nodes, ZDD_FALSIFY, sets, roots[1]);
    struct solution solution = gather(solver, set_of(&compiled.variables));
    solution.is_inverted = is_inverted;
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
        return (struct solution){factored_member(solver->family, own.item), own.item, own.item,
                                 false};
    }
    if (!modules_is_plain(&solver->modules, gate))
        return solve_by_diagram(solver, gate);
    struct set inputs = circuit_inputs(circuit, gate);
    if (own.kind == GATE_NOT) {
        struct solution solution = solver->solutions[inputs.at[0]];
        solution.is_inverted = !solution.is_inverted;
        return solution;
    }
    for (size_t i = 0; i < inputs.size; i++)
        if (solver->solutions[inputs.at[i]].is_inverted)
            return solve_by_diagram(solver, gate);
    struct solution solution = gather(solver, inputs);
    solution.term = factored_join(solver->family, own.kind == GATE_OR ? TERM_UNION : TERM_PRODUCT,
                                  &solver->terms);
    return solution;
}

/* The size of the term's smallest set, up to MINIMAL_MOST_SIZE. */
static uint32_t least_size(struct solver *solver, uint32_t term)
{
    numbers *least = &solver->least;
    while (least->size <= term) {
        struct term next = solver->family->terms.at[least->size];
        uint32_t size = least->size == TERM_NONE ? MINIMAL_MOST_SIZE : next.kind == TERM_MEMBER;
        if (term_has_sides(next)) {
            uint32_t a = least->at[next.a], b = least->at[next.b];
            size = next.kind == TERM_PRODUCT ? a + b : a < b ? a : b;
        }
        array_push(solver->pool, least, size < MINIMAL_MOST_SIZE ? size : MINIMAL_MOST_SIZE);
    }
    return least->at[term];
}

static bool has_negation(const struct circuit *circuit)
{
    array_each (gate, &circuit->gates)
        if (gate->kind == GATE_NOT)
            return true;
    return false;
}

/* Sets above the selection's size may be left out. */
static void solve(struct factored *family, const struct problem *problem,
                  const struct selection *selection)
{
    struct pool *pool = pool_child(family->pool);
    struct circuit *circuit = circuit_of(pool, problem);
    struct solver solver = {
        .pool = pool,
        .modules = modules_find(pool, circuit, NULL),
        .family = family,
        .solutions = pool_make(pool, struct solution, circuit->gates.size),
        .next_member = pool_make(pool, uint32_t, family->members),
        .is_monotone = !has_negation(circuit),
    };
    if (selection->has_max_size && selection->max_size < MINIMAL_MOST_SIZE)
        solver.truncation = truncation_make(pool, &solver.modules, (uint32_t)selection->max_size,
                                            solver.is_monotone);
    array_each (gate, &solver.modules.order) {
        solver.solutions[*gate] = solve_module(&solver, *gate);
        if (solver.truncation.sizes)
            solver.truncation.sizes[*gate] = least_size(&solver, solver.solutions[*gate].term);
        if (solver.truncation.is_inverted)
            solver.truncation.is_inverted[*gate] = solver.solutions[*gate].is_inverted;
    }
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
    solve(&family, problem, selection);
    factored_select(&family, selection, sink);
    pool_delete(family.pool);
}
