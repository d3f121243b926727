#include "core/diagram/horn.h"

#include "core/diagram/diagram.h"
#include "core/sets/transpose.h"

/* Atoms are the problem's variables, then the contradiction, and then one for each member. */
struct horn {
    struct pool *pool;
    struct budget *budget;
    const struct problem *problem;
    struct circuit *circuit;
    uint32_t contradiction, first_member, atoms;
    struct family bodies, heads;        /* for each rule; it has exactly one head */
    struct family rules_from, rules_to; /* for each atom */
    bool drops_unused_members;
};

/* Forward chaining, which can be taken further with more atoms. */
struct closure {
    uint32_t *missing; /* for each rule */
    uint32_t *rank;    /* for each atom: 0, or its place from 1 in `derived` */
    numbers derived;
};

/* The gates of one atom's cone under one list of literals. */
struct cone {
    struct horn *horn;
    struct pool *pool;
    struct closure closure;
    size_t certain;  /* so many atoms need no member */
    uint32_t *gates; /* for each atom; 0 until it is needed */
    numbers needed;  /* atoms, in the order of their gates */
};

bool horn_find_head(struct set clause, uint32_t *head)
{
    *head = NO_VAR;
    for (size_t i = 0; i < clause.size; i++) {
        if (lit_is_negated(clause.at[i]) || lit_var(clause.at[i]) == *head)
            continue;
        if (*head != NO_VAR)
            return false;
        *head = lit_var(clause.at[i]);
    }
    return true;
}

bool diagram_serves(const struct problem *problem)
{
    uint32_t head;
    for (size_t c = 0; c < family_size(&problem->clauses); c++)
        if (!horn_find_head(family_at(&problem->clauses, c), &head))
            return false;
    return true;
}

/* `condition` is one more antecedent, or NO_VAR. */
static void add_rule(struct horn *horn, struct set clause, uint32_t condition)
{
    uint32_t head;
    horn_find_head(clause, &head);
    budget_spend(horn->budget, 2 + clause.size / 4);
    for (size_t i = 0; i < clause.size; i++)
        if (lit_is_negated(clause.at[i]))
            array_push(horn->pool, &horn->bodies.items, lit_var(clause.at[i]));
    family_add(horn->pool, &horn->bodies, (struct set){&condition, condition != NO_VAR});
    family_add(horn->pool, &horn->heads,
               (struct set){head == NO_VAR ? &horn->contradiction : &head, 1});
}

struct horn *horn_new(struct pool *pool, const struct problem *problem, struct circuit *circuit)
{
    struct horn *horn = pool_make(pool, struct horn, 1);
    *horn = (struct horn){
        .pool = pool,
        .budget = pool_budget(pool),
        .problem = problem,
        .circuit = circuit,
        .contradiction = problem->vars,
        .first_member = problem->vars + 1,
        .atoms = problem->vars + 1 + (uint32_t)problem->assumed.size,
    };
    for (uint32_t m = 0; m < problem->assumed.size; m++)
        add_rule(horn, (struct set){&problem->assumed.at[m], 1}, horn->first_member + m);
    for (size_t i = 0; i < problem->facts.size; i++)
        add_rule(horn, (struct set){&problem->facts.at[i], 1}, NO_VAR);
    for (size_t c = 0; c < family_size(&problem->clauses); c++)
        add_rule(horn, family_at(&problem->clauses, c), NO_VAR);
    horn->rules_from = family_transpose(pool, &horn->bodies, horn->atoms);
    horn->rules_to = family_transpose(pool, &horn->heads, horn->atoms);
    return horn;
}

void horn_drop_unused_members(struct horn *horn)
{
    horn->drops_unused_members = true;
}

static void derive(const struct horn *horn, struct closure *closure, uint32_t atom)
{
    numbers *derived = &closure->derived;
    if (closure->rank[atom])
        return;
    derived->at[derived->size++] = atom;
    closure->rank[atom] = (uint32_t)derived->size;
    for (size_t next = derived->size - 1; next < derived->size; next++) {
        struct set rules = family_at(&horn->rules_from, derived->at[next]);
        budget_spend(horn->budget, 1 + rules.size / 2);
        for (size_t i = 0; i < rules.size; i++) {
            uint32_t head = horn->heads.items.at[rules.at[i]];
            if (!--closure->missing[rules.at[i]] && !closure->rank[head]) {
                derived->at[derived->size++] = head;
                closure->rank[head] = (uint32_t)derived->size;
            }
        }
    }
}

/* Finds what holds with no member, and then what can hold at all. Neither kind needs a gate. */
static struct cone open_cone(struct horn *horn, struct set literals)
{
    struct pool *pool = pool_child(horn->pool);
    size_t rules = family_size(&horn->bodies);
    struct cone cone = {
        .horn = horn, .pool = pool, .gates = pool_make(pool, uint32_t, horn->atoms)};
    struct closure *closure = &cone.closure;
    closure->missing = pool_make(pool, uint32_t, rules);
    closure->rank = pool_make(pool, uint32_t, horn->atoms);
    array_reserve(pool, &closure->derived, horn->atoms);
    budget_spend(horn->budget, rules / 4);
    for (size_t r = 0; r < rules; r++)
        closure->missing[r] = (uint32_t)family_at(&horn->bodies, r).size;
    for (size_t r = 0; r < rules; r++)
        if (!closure->missing[r])
            derive(horn, closure, horn->heads.items.at[r]);
    for (size_t i = 0; i < literals.size; i++)
        if (!lit_is_negated(literals.at[i]))
            derive(horn, closure, lit_var(literals.at[i]));
    cone.certain = closure->derived.size;
    for (uint32_t m = 0; m < horn->problem->assumed.size; m++)
        if (circuit_has_leaf(horn->circuit, m) || !horn->drops_unused_members)
            derive(horn, closure, horn->first_member + m);
    return cone;
}

static bool is_certain(const struct cone *cone, uint32_t atom)
{
    return cone->closure.rank[atom] && cone->closure.rank[atom] <= cone->certain;
}

static void need(struct cone *cone, uint32_t atom)
{
    struct horn *horn = cone->horn;
    if (cone->gates[atom] || is_certain(cone, atom) || !cone->closure.rank[atom])
        return;
    if (atom < horn->first_member) {
        cone->gates[atom] = NO_GATE;
        array_push(cone->pool, &cone->needed, atom);
        return;
    }
    cone->gates[atom] = circuit_leaf(horn->circuit, atom - horn->first_member);
}

/* The atom's rules that can fire, less their certain antecedents, added to `terms`. */
static void gather_terms(struct cone *cone, uint32_t atom, struct family *terms)
{
    struct set rules = family_at(&cone->horn->rules_to, atom);
    for (size_t r = 0; r < rules.size; r++) {
        if (cone->closure.missing[rules.at[r]])
            continue;
        struct set body = family_at(&cone->horn->bodies, rules.at[r]);
        budget_spend(cone->horn->budget, 2 + body.size);
        for (size_t i = 0; i < body.size; i++) {
            need(cone, body.at[i]);
            if (!is_certain(cone, body.at[i]))
                array_push(cone->pool, &terms->items, body.at[i]);
        }
        array_push(cone->pool, &terms->ends, terms->items.size);
    }
}

/* Gives each needed atom a gate. The ANDs come first, so that all numbers are known beforehand. */
static void add_needed_gates(struct cone *cone)
{
    struct circuit *circuit = cone->horn->circuit;
    struct family terms = {0}, choices = {0};
    size_t long_terms = 0;
    for (size_t next = 0; next < cone->needed.size; next++) {
        gather_terms(cone, cone->needed.at[next], &terms);
        array_push(cone->pool, &choices.ends, family_size(&terms));
    }
    for (size_t t = 0; t < family_size(&terms); t++)
        long_terms += family_at(&terms, t).size != 1;
    for (size_t i = 0; i < cone->needed.size; i++)
        cone->gates[cone->needed.at[i]] = (uint32_t)(circuit->gates.size + long_terms + i);
    for (size_t i = 0; i < terms.items.size; i++)
        terms.items.at[i] = cone->gates[terms.items.at[i]];
    for (size_t t = 0; t < family_size(&terms); t++) {
        struct set term = family_at(&terms, t);
        array_push(cone->pool, &choices.items,
                   term.size != 1 ? circuit_add_gate(circuit, GATE_AND, term) : term.at[0]);
    }
    for (size_t i = 0; i < cone->needed.size; i++)
        circuit_add_gate(circuit, GATE_OR, family_at(&choices, i));
}

/* The gate for "one of `atoms` is derived". It closes the cone. */
static uint32_t any_of(struct cone *cone, struct set atoms)
{
    bool certain = false;
    for (size_t i = 0; i < atoms.size; i++)
        certain |= is_certain(cone, atoms.at[i]);
    for (size_t i = 0; i < atoms.size && !certain; i++)
        need(cone, atoms.at[i]);
    add_needed_gates(cone);
    numbers inputs = {0};
    for (size_t i = 0; i < atoms.size; i++)
        if (cone->gates[atoms.at[i]])
            array_push(cone->pool, &inputs, cone->gates[atoms.at[i]]);
    uint32_t gate = certain ? GATE_TRUE : GATE_FALSE;
    if (inputs.size)
        gate = circuit_add_gate(cone->horn->circuit, GATE_OR, set_of(&inputs));
    pool_delete(cone->pool);
    return gate;
}

static uint32_t conflict_with(struct horn *horn, struct set literals)
{
    struct cone cone = open_cone(horn, literals);
    numbers denied = {0};
    array_push(cone.pool, &denied, horn->contradiction);
    for (size_t i = 0; i < literals.size; i++)
        if (lit_is_negated(literals.at[i]))
            array_push(cone.pool, &denied, lit_var(literals.at[i]));
    return any_of(&cone, set_of(&denied));
}

uint32_t horn_conflict(struct horn *horn)
{
    const struct family *scenarios = &horn->problem->scenarios;
    if (!family_size(scenarios))
        return conflict_with(horn, (struct set){0});
    numbers inputs = {0};
    for (size_t s = 0; s < family_size(scenarios); s++)
        array_push(horn->pool, &inputs, conflict_with(horn, family_at(scenarios, s)));
    return circuit_add_gate(horn->circuit, GATE_OR, set_of(&inputs));
}

uint32_t horn_support(struct horn *horn, lit goal)
{
    if (lit_is_negated(goal))
        return conflict_with(horn, (struct set){&(lit){lit_not(goal)}, 1});
    struct cone cone = open_cone(horn, (struct set){0});
    return any_of(&cone, (struct set){&(uint32_t){lit_var(goal)}, 1});
}
