/* A clause is ready once all its variables but one have gates, and its body is the negation of the
 * rest. If the bodies of a variable's ready clauses cover every case, the variable is the OR of the
 * bodies that force it true. A body that forces another value of its choice counts as a case too.
 */
#include "core/diagram/definitions.h"

#include "core/sat/sat.h"
#include "core/sets/transpose.h"

enum { MOST_SIBLINGS = 64, MOST_PAIRED_VALUES = 8 };

/* A ready clause, and the literal that it forces. */
struct forcing {
    uint32_t clause;
    lit literal;
    bool is_needed; /* to cover every case */
};

struct finder {
    struct pool *pool;
    struct budget *budget;
    const struct model *model;
    struct definitions *result;
    struct family occurrences; /* for each literal */
    uint32_t *open;            /* for each clause, its variables that have no gate */
    bool *is_spent;            /* for each clause: the gates satisfy it */
    numbers *ready;            /* for each literal, the clauses that were ready to force it */
    uint32_t *choice_of;       /* for each literal, a choice that has it as a value, or NO_VAR */
    bool *is_queued;
    numbers queue, inputs, terms;
    numbers wide_choices; /* with a newly ready clause; they wait until the queue is empty */
    ARRAY(struct forcing) forcings; /* for the variable at hand */
    /* Marks, which hold while they equal the stamp: on literals, and on choices with a literal. */
    uint64_t stamp, *literal_marks, *choice_marks;
    uint32_t *marked_values, *locals;
};

uint32_t definitions_literal(const struct definitions *definitions, lit literal)
{
    uint32_t gate = definitions->gates[lit_var(literal)];
    assert(gate != NO_GATE);
    return lit_is_negated(literal) ? circuit_negate(definitions->circuit, gate) : gate;
}

static bool is_false(const struct definitions *definitions, lit literal)
{
    return definitions->gates[lit_var(literal)] ==
           (lit_is_negated(literal) ? GATE_TRUE : GATE_FALSE);
}

bool definitions_reduce(const struct definitions *definitions, struct pool *pool, struct set clause,
                        numbers *open)
{
    open->size = 0;
    budget_spend(pool_budget(pool), 1 + clause.size / 2);
    for (size_t i = 0; i < clause.size; i++) {
        if (is_false(definitions, lit_not(clause.at[i])))
            return false;
        if (!is_false(definitions, clause.at[i]))
            array_push(pool, open, clause.at[i]);
    }
    return true;
}

static struct set clause_at(const struct finder *finder, uint32_t clause)
{
    return family_at(&finder->model->clauses, clause);
}

/* To define its values one by one would take quadratic time. */
static bool is_wide(const struct finder *finder, struct set values)
{
    return values.size > budget_patience(finder->budget, MOST_SIBLINGS - 1);
}

static struct set siblings_of(const struct finder *finder, lit literal)
{
    uint32_t choice = finder->choice_of[literal];
    struct set values =
        choice == NO_VAR ? (struct set){0} : family_at(&finder->model->choices, choice);
    return is_wide(finder, values) ? (struct set){0} : values;
}

static void enqueue(struct finder *finder, uint32_t var)
{
    if (finder->is_queued[var] || finder->result->gates[var] != NO_GATE)
        return;
    finder->is_queued[var] = true;
    array_push(finder->pool, &finder->queue, var);
}

static void note_ready(struct finder *finder, uint32_t clause)
{
    const lit *literal = clause_at(finder, clause).at;
    while (finder->result->gates[lit_var(*literal)] != NO_GATE)
        literal++;
    array_push(finder->pool, &finder->ready[*literal], clause);
    enqueue(finder, lit_var(*literal));
    uint32_t choice = finder->choice_of[*literal];
    if (choice != NO_VAR && is_wide(finder, family_at(&finder->model->choices, choice)))
        array_push(finder->pool, &finder->wide_choices, choice);
    struct set siblings = siblings_of(finder, *literal);
    for (size_t i = 0; i < siblings.size; i++)
        enqueue(finder, lit_var(siblings.at[i]));
}

static void give_gate(struct finder *finder, uint32_t var, uint32_t gate)
{
    finder->result->gates[var] = gate;
    for (lit literal = lit_make(var, false); lit_var(literal) == var; literal++) {
        struct set clauses = family_at(&finder->occurrences, literal);
        bool holds = is_false(finder->result, lit_not(literal));
        budget_spend(finder->budget, 1 + clauses.size);
        for (size_t i = 0; i < clauses.size; i++) {
            uint32_t clause = clauses.at[i];
            finder->is_spent[clause] |= holds;
            if (--finder->open[clause] == 1 && !finder->is_spent[clause])
                note_ready(finder, clause);
        }
    }
}

static void gather_forcings(struct finder *finder, lit literal)
{
    budget_spend(finder->budget, 1 + finder->ready[literal].size);
    array_each (clause, &finder->ready[literal])
        array_push(finder->pool, &finder->forcings, (struct forcing){*clause, literal, false});
}

/* A small solver over the variables of some bodies. */
struct covering {
    struct finder *finder;
    struct pool *pool;
    struct sat *sat;
    numbers clause, choices;
};

static lit local_literal(struct covering *covering, lit literal)
{
    struct finder *finder = covering->finder;
    uint32_t var = lit_var(literal);
    if (finder->literal_marks[lit_make(var, false)] != finder->stamp) {
        finder->literal_marks[lit_make(var, false)] = finder->stamp;
        finder->locals[var] = sat_add_vars(covering->sat, 1);
        if (finder->result->gates[var] <= GATE_TRUE)
            sat_add_lits(covering->sat,
                         lit_make(finder->locals[var], finder->result->gates[var] == GATE_FALSE));
    }
    return lit_make(finder->locals[var], lit_is_negated(literal));
}

static void note_choice(struct covering *covering, lit literal)
{
    struct finder *finder = covering->finder;
    uint32_t choice = finder->choice_of[literal];
    if (choice != NO_VAR && finder->choice_marks[choice] != finder->stamp) {
        finder->choice_marks[choice] = finder->stamp;
        array_push(covering->pool, &covering->choices, choice);
    }
}

static void add_choice(struct covering *covering, struct set values)
{
    numbers *clause = &covering->clause;
    clause->size = 0;
    for (size_t i = 0; i < values.size; i++)
        array_push(covering->pool, clause, local_literal(covering, values.at[i]));
    sat_add(covering->sat, set_of(clause));
    for (size_t i = 0; i < values.size && values.size <= MOST_PAIRED_VALUES; i++)
        for (size_t j = 0; j < i; j++)
            sat_add_lits(covering->sat, lit_not(clause->at[i]), lit_not(clause->at[j]));
}

/* Says that the forcing's body is false, unless the variable `selector` is. */
static void deny_body(struct covering *covering, struct forcing forcing, uint32_t selector)
{
    struct set clause = clause_at(covering->finder, forcing.clause);
    covering->clause.size = 0;
    array_push(covering->pool, &covering->clause, lit_make(selector, true));
    for (size_t i = 0; i < clause.size; i++)
        if (clause.at[i] != forcing.literal) {
            array_push(covering->pool, &covering->clause, local_literal(covering, clause.at[i]));
            note_choice(covering, clause.at[i]);
            note_choice(covering, lit_not(clause.at[i]));
        }
    sat_add(covering->sat, set_of(&covering->clause));
}

/* Whether the forcings' bodies cover every case. If so, it marks some that are enough. */
static bool bodies_cover(struct finder *finder)
{
    struct pool *pool = pool_child(finder->pool);
    uint32_t count = (uint32_t)finder->forcings.size;
    struct covering covering = {finder, pool, .sat = sat_new(pool, count)};
    numbers selectors = {0};
    finder->stamp++;
    budget_spend(finder->budget, 200);
    for (uint32_t i = 0; i < count; i++) {
        deny_body(&covering, finder->forcings.at[i], i);
        array_push(pool, &selectors, lit_make(i, false));
    }
    size_t most_values = MOST_SIBLINGS + sat_vars(covering.sat);
    array_each (choice, &covering.choices)
        if (family_at(&finder->model->choices, *choice).size <= most_values)
            add_choice(&covering, family_at(&finder->model->choices, *choice));
    bool covers = sat_solve_within(covering.sat, set_of(&selectors), 64 + 4 * (uint64_t)count) ==
                  SAT_UNSATISFIABLE;
    struct set core = covers ? sat_core(covering.sat) : (struct set){0};
    for (size_t i = 0; i < core.size; i++)
        finder->forcings.at[lit_var(core.at[i])].is_needed = true;
    pool_delete(pool);
    return covers;
}

static bool states_choice(const struct finder *finder, uint32_t clause)
{
    return finder->model->states_choice && finder->model->states_choice[clause];
}

static void mark_body(struct finder *finder, struct forcing forcing)
{
    struct set clause = clause_at(finder, forcing.clause);
    finder->stamp++;
    for (size_t i = 0; i < clause.size; i++) {
        lit holds = lit_not(clause.at[i]);
        uint32_t choice = finder->choice_of[holds];
        if (clause.at[i] == forcing.literal)
            continue;
        finder->literal_marks[holds] = finder->stamp;
        /* A clause that a choice rests on cannot be dropped on the strength of that choice. */
        if (choice != NO_VAR &&
            (choice < finder->model->inherent || !states_choice(finder, forcing.clause))) {
            finder->choice_marks[choice] = finder->stamp;
            finder->marked_values[choice] = holds;
        }
    }
}

static bool excludes_marked_body(const struct finder *finder, struct forcing forcing)
{
    struct set clause = clause_at(finder, forcing.clause);
    budget_spend(finder->budget, 1 + clause.size / 4);
    for (size_t i = 0; i < clause.size; i++) {
        lit holds = lit_not(clause.at[i]);
        uint32_t choice = finder->choice_of[holds];
        if (clause.at[i] != forcing.literal &&
            (finder->literal_marks[clause.at[i]] == finder->stamp ||
             (choice != NO_VAR && finder->choice_marks[choice] == finder->stamp &&
              finder->marked_values[choice] != holds)))
            return true;
    }
    return false;
}

/* Whether the gate for `value` satisfies the clause: its body is part of the gate, or it excludes
 * every needed body on the other side. */
static bool is_implied(struct finder *finder, struct forcing forcing, lit value)
{
    bool is_for = forcing.literal == value;
    if (is_for && (forcing.is_needed || states_choice(finder, forcing.clause)))
        return forcing.is_needed;
    mark_body(finder, forcing);
    array_each (other, &finder->forcings)
        if (other->is_needed && (other->literal == value) != is_for &&
            !excludes_marked_body(finder, *other))
            return false;
    return true;
}

static void define_by_bodies(struct finder *finder, lit value)
{
    struct definitions *result = finder->result;
    finder->terms.size = 0;
    array_each (forcing, &finder->forcings) {
        if (!forcing->is_needed || forcing->literal != value)
            continue;
        struct set clause = clause_at(finder, forcing->clause);
        finder->inputs.size = 0;
        for (size_t i = 0; i < clause.size; i++)
            if (clause.at[i] != value && !is_false(result, clause.at[i]))
                array_push(finder->pool, &finder->inputs,
                           definitions_literal(result, lit_not(clause.at[i])));
        array_push(finder->pool, &finder->terms,
                   circuit_join(result->circuit, GATE_AND, set_of(&finder->inputs)));
    }
    uint32_t gate = circuit_join(result->circuit, GATE_OR, set_of(&finder->terms));
    give_gate(finder, lit_var(value),
              lit_is_negated(value) ? circuit_negate(result->circuit, gate) : gate);
}

/* A literal of `var` that a clause forces in any case, or NO_LIT. */
static lit find_unit(struct finder *finder, uint32_t var)
{
    array_each (forcing, &finder->forcings) {
        struct set clause = clause_at(finder, forcing->clause);
        size_t i = 0;
        while (i < clause.size &&
               (clause.at[i] == forcing->literal || is_false(finder->result, clause.at[i])))
            i++;
        if (i == clause.size && lit_var(forcing->literal) == var)
            return forcing->literal;
    }
    return NO_LIT;
}

static void try_to_define(struct finder *finder, uint32_t var)
{
    lit value = lit_make(var, finder->choice_of[lit_make(var, true)] != NO_VAR);
    finder->forcings.size = 0;
    gather_forcings(finder, value);
    size_t in_favour = finder->forcings.size;
    gather_forcings(finder, lit_not(value));
    lit unit = find_unit(finder, var);
    if (unit != NO_LIT) {
        give_gate(finder, var, lit_is_negated(unit) ? GATE_FALSE : GATE_TRUE);
        return;
    }
    struct set siblings = siblings_of(finder, value);
    for (size_t i = 0; i < siblings.size; i++)
        if (siblings.at[i] != value)
            gather_forcings(finder, siblings.at[i]);
    if ((!in_favour && !siblings.size) || in_favour == finder->forcings.size ||
        !bodies_cover(finder))
        return;
    array_each (forcing, &finder->forcings)
        if (lit_var(forcing->literal) == var && is_implied(finder, *forcing, value))
            finder->is_spent[forcing->clause] = true;
    define_by_bodies(finder, value);
}

/* A value that has a gate already keeps its clauses, so their bodies count as cases too. */
static void gather_bodies(struct finder *finder, lit value)
{
    struct set clauses = family_at(&finder->occurrences, value);
    bool is_open = finder->result->gates[lit_var(value)] == NO_GATE;
    budget_spend(finder->budget, 1 + clauses.size);
    for (size_t i = 0; i < clauses.size; i++)
        if (finder->open[clauses.at[i]] == is_open && !states_choice(finder, clauses.at[i]))
            array_push(finder->pool, &finder->forcings,
                       (struct forcing){clauses.at[i], value, true});
}

/* If some value is forced in every case, each holds just where it is forced. */
static void try_to_define_all(struct finder *finder, struct set values)
{
    finder->forcings.size = 0;
    for (size_t i = 0; i < values.size; i++)
        gather_bodies(finder, values.at[i]);
    if (!bodies_cover(finder))
        return;
    for (size_t i = 0; i < values.size; i++) {
        lit value = values.at[i];
        if (finder->result->gates[lit_var(value)] != NO_GATE)
            continue;
        finder->forcings.size = 0;
        gather_bodies(finder, value);
        array_each (forcing, &finder->forcings)
            finder->is_spent[forcing->clause] = true;
        define_by_bodies(finder, value);
    }
}

static void define_all_that_can_be(struct finder *finder)
{
    numbers choices = {0};
    do {
        array_each (choice, &choices)
            try_to_define_all(finder, family_at(&finder->model->choices, *choice));
        for (size_t next = 0; next < finder->queue.size; next++) {
            uint32_t var = finder->queue.at[next];
            finder->is_queued[var] = false;
            if (finder->result->gates[var] == NO_GATE)
                try_to_define(finder, var);
        }
        array_free(finder->pool, &choices);
        choices = finder->wide_choices;
        finder->wide_choices = (numbers){0};
        finder->queue.size = 0;
        numbers_make_set(&choices);
    } while (choices.size);
}

static struct finder finder_make(struct pool *pool, const struct model *model,
                                 struct definitions *result)
{
    size_t literals = 2 * (size_t)model->vars, clauses = family_size(&model->clauses);
    size_t choices = family_size(&model->choices);
    struct finder finder = {
        .pool = pool,
        .budget = pool_budget(pool),
        .model = model,
        .result = result,
        .occurrences = family_transpose(pool, &model->clauses, literals),
        .open = pool_make(pool, uint32_t, clauses),
        .is_spent = pool_make(pool, bool, clauses),
        .ready = pool_make(pool, numbers, literals),
        .choice_of = pool_make(pool, uint32_t, literals),
        .is_queued = pool_make(pool, bool, model->vars),
        .literal_marks = pool_make(pool, uint64_t, literals),
        .choice_marks = pool_make(pool, uint64_t, choices),
        .marked_values = pool_make(pool, uint32_t, choices),
        .locals = pool_make(pool, uint32_t, model->vars),
    };
    memset(finder.choice_of, 0xFF, literals * sizeof *finder.choice_of);
    for (uint32_t choice = (uint32_t)choices; choice--;) {
        struct set values = family_at(&model->choices, choice);
        budget_spend(finder.budget, 1 + values.size / 4);
        for (size_t i = 0; i < values.size; i++)
            finder.choice_of[values.at[i]] = choice;
    }
    for (uint32_t clause = 0; clause < clauses; clause++)
        if ((finder.open[clause] = (uint32_t)clause_at(&finder, clause).size) == 1)
            note_ready(&finder, clause);
    return finder;
}

struct definitions definitions_find(struct pool *pool, const struct model *model, struct set facts,
                                    struct circuit *circuit, const uint32_t *inputs)
{
    struct definitions result = {circuit, .gates = pool_make(pool, uint32_t, model->vars)};
    memset(result.gates, 0xFF, model->vars * sizeof *result.gates);
    struct finder finder = finder_make(pool_child(pool), model, &result);
    for (uint32_t var = 0; var < model->vars; var++)
        if (inputs[var] != NO_GATE)
            give_gate(&finder, var, inputs[var]);
    numbers open = {0};
    for (size_t i = 0; i < facts.size; i++) {
        lit fact = facts.at[i];
        if (result.gates[lit_var(fact)] == NO_GATE)
            give_gate(&finder, lit_var(fact), lit_is_negated(fact) ? GATE_FALSE : GATE_TRUE);
        else if (definitions_reduce(&result, finder.pool, (struct set){&fact, 1}, &open))
            family_add(pool, &result.rest, set_of(&open));
    }
    define_all_that_can_be(&finder);
    for (uint32_t clause = 0; clause < family_size(&model->clauses); clause++)
        if (!finder.is_spent[clause] &&
            definitions_reduce(&result, finder.pool, clause_at(&finder, clause), &open))
            family_add(pool, &result.rest, set_of(&open));
    pool_delete(finder.pool);
    return result;
}
