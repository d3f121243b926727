#include "core/diagram/projection.h"

#include "core/diagram/cases.h"
#include "core/diagram/diagram.h"
#include "core/sets/transpose.h"
#include "core/simplify/simplify.h"

enum { MOST_CASES = 16 };

struct projection {
    struct pool *pool;
    const struct definitions *definitions;
    struct lister *lister;
    uint32_t vars;
    uint32_t *parents; /* a forest of the variables with no gate: a tree for each component */
    struct family components; /* clauses of the rest, for each root; at `vars`, those in none */
    uint32_t *locals; /* for each literal: 0, or one more than its variable in the problem */
    numbers inputs;
};

/* The problem of some clauses. A literal with a gate becomes a member, adopted when it is false. */
struct component {
    struct pool *pool;
    struct problem problem;
    numbers assumed, conditions; /* for each member: its literal, and its gate */
    numbers met;                 /* literals that have their entry in `locals` */
};

static bool has_gate(const struct projection *projection, lit literal)
{
    return projection->definitions->gates[lit_var(literal)] != NO_GATE;
}

static uint32_t root_of(const struct projection *projection, lit literal)
{
    uint32_t var = lit_var(literal), *parents = projection->parents;
    while (parents[var] != var)
        var = parents[var] = parents[parents[var]];
    return var;
}

/* Joins the components of the clause's variables, and returns their root; `vars` if it has none. */
static uint32_t join_variables(struct projection *projection, struct set clause)
{
    uint32_t root = projection->vars;
    budget_spend(pool_budget(projection->pool), 1 + clause.size / 2);
    for (size_t i = 0; i < clause.size; i++) {
        if (has_gate(projection, clause.at[i]))
            continue;
        uint32_t own = root_of(projection, clause.at[i]);
        root = projection->parents[own] = root == projection->vars ? own : root;
    }
    return root;
}

struct projection *projection_new(struct pool *pool, const struct definitions *definitions,
                                  uint32_t vars, struct lister *lister)
{
    struct projection *projection = pool_make(pool, struct projection, 1);
    *projection = (struct projection){.pool = pool,
                                      .definitions = definitions,
                                      .lister = lister,
                                      .vars = vars,
                                      .parents = pool_make(pool, uint32_t, vars),
                                      .locals = pool_make(pool, uint32_t, 2 * (size_t)vars)};
    for (uint32_t var = 0; var < vars; var++)
        projection->parents[var] = var;
    const struct family *rest = &definitions->rest;
    for (size_t c = 0; c < family_size(rest); c++)
        join_variables(projection, family_at(rest, c));
    struct family roots = {0};
    for (size_t c = 0; c < family_size(rest); c++)
        family_add(pool, &roots,
                   (struct set){&(uint32_t){join_variables(projection, family_at(rest, c))}, 1});
    projection->components = family_transpose(pool, &roots, (size_t)vars + 1);
    family_free(pool, &roots);
    return projection;
}

static lit local_literal(struct projection *projection, struct component *component, lit literal)
{
    bool is_member = has_gate(projection, literal);
    lit key = is_member ? literal : lit_make(lit_var(literal), false);
    uint32_t *local = &projection->locals[key];
    if (!*local) {
        array_push(component->pool, &component->met, key);
        *local = ++component->problem.vars;
        if (is_member) {
            array_push(component->pool, &component->assumed, lit_make(*local - 1, false));
            array_push(component->pool, &component->conditions,
                       definitions_literal(projection->definitions, lit_not(literal)));
        }
    }
    return lit_make(*local - 1, is_member || lit_is_negated(literal));
}

static void add_clause(struct projection *projection, struct component *component,
                       struct set clause)
{
    struct family *clauses = &component->problem.clauses;
    budget_spend(pool_budget(component->pool), 1 + clause.size / 2);
    for (size_t i = 0; i < clause.size; i++)
        array_push(component->pool, &clauses->items,
                   local_literal(projection, component, clause.at[i]));
    array_push(component->pool, &clauses->ends, clauses->items.size);
}

static void add_component(struct projection *projection, struct component *component, uint32_t root)
{
    struct set clauses = family_at(&projection->components, root);
    for (size_t i = 0; i < clauses.size; i++)
        add_clause(projection, component, family_at(&projection->definitions->rest, clauses.at[i]));
}

static struct component begin_component(const struct projection *projection)
{
    return (struct component){.pool = pool_child(projection->pool),
                              .problem = {.kind = PROBLEM_NOGOODS, .goal = NO_LIT}};
}

/* Simplifying hides the structure that a diagram is ordered by, so it is done only at need. */
static uint32_t conflict_of(struct pool *pool, const struct problem *problem, struct lister *lister,
                            struct circuit *circuit)
{
    struct cases cases = cases_find(pool, problem);
    if (cases.count > 1) {
        struct problem simple = simplify(pool, problem);
        struct cases fewer = cases_find(pool, &simple);
        cases = fewer.count < cases.count ? fewer : cases;
    }
    if (cases.count <= MOST_CASES)
        return cases_conflict(pool, &cases, circuit);
    return lister ? lister->conflict(lister, problem, circuit) : NO_GATE;
}

/* The gate for the component having a model, or NO_GATE. It ends the component. */
static uint32_t solve_component(struct projection *projection, struct component *component)
{
    struct circuit *whole = projection->definitions->circuit, *part = circuit_new(component->pool);
    array_each (literal, &component->met)
        projection->locals[*literal] = 0;
    component->problem.assumed = set_of(&component->assumed);
    budget_spend(pool_budget(component->pool), 200);
    uint32_t gate = conflict_of(component->pool, &component->problem, projection->lister, part);
    if (gate != NO_GATE)
        gate = circuit_negate(whole, circuit_splice(whole, part, component->conditions.at, gate));
    pool_delete(component->pool);
    return gate;
}

/* For a clause whose variables all have gates. */
static uint32_t clause_gate(struct projection *projection, struct set clause)
{
    numbers *inputs = &projection->inputs;
    inputs->size = 0;
    for (size_t i = 0; i < clause.size; i++)
        array_push(projection->pool, inputs,
                   definitions_literal(projection->definitions, clause.at[i]));
    return circuit_join(projection->definitions->circuit, GATE_OR, set_of(inputs));
}

static uint32_t all_of(struct projection *projection, numbers *gates)
{
    uint32_t gate = gates->size && array_last(gates) == NO_GATE
                        ? NO_GATE
                        : circuit_join(projection->definitions->circuit, GATE_AND, set_of(gates));
    array_free(projection->pool, gates);
    return gate;
}

uint32_t projection_possible(struct projection *projection)
{
    numbers gates = {0};
    struct set closed = family_at(&projection->components, projection->vars);
    for (size_t i = 0; i < closed.size; i++)
        array_push(
            projection->pool, &gates,
            clause_gate(projection, family_at(&projection->definitions->rest, closed.at[i])));
    for (uint32_t root = 0; root < projection->vars; root++) {
        if (!family_at(&projection->components, root).size)
            continue;
        struct component component = begin_component(projection);
        add_component(projection, &component, root);
        array_push(projection->pool, &gates, solve_component(projection, &component));
        if (array_last(&gates) == NO_GATE)
            break;
    }
    return all_of(projection, &gates);
}

uint32_t projection_possible_with(struct projection *projection, const struct family *more)
{
    struct component component = begin_component(projection);
    numbers gates = {0}, open = {0}, roots = {0};
    for (size_t c = 0; c < family_size(more); c++) {
        if (!definitions_reduce(projection->definitions, component.pool, family_at(more, c), &open))
            continue;
        size_t before = roots.size;
        array_each (literal, &open)
            if (!has_gate(projection, *literal))
                array_push(component.pool, &roots, root_of(projection, *literal));
        if (roots.size > before)
            add_clause(projection, &component, set_of(&open));
        else
            array_push(projection->pool, &gates, clause_gate(projection, set_of(&open)));
    }
    numbers_make_set(&roots);
    array_each (root, &roots)
        add_component(projection, &component, *root);
    if (roots.size)
        array_push(projection->pool, &gates, solve_component(projection, &component));
    else
        pool_delete(component.pool);
    return all_of(projection, &gates);
}
