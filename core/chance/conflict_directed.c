/* A departure is a value other than its variable's likeliest, and is named by its rank in cost. A
 * node stands for the states with its departures and any more. It branches on a list of which those
 * states need one: each child takes one of the list, and does without all that come before it. */
#include "core/chance/conflict_directed.h"

#include "core/chance/likeliest.h"
#include "core/reasoning/prover.h"

#include <stdlib.h>

enum {
    ROOT,
    EVERY_DEPARTURE = 0, /* the list that a possible state branches on; the others are conflicts */
    /* The ticks that it may take: about what the general search needs to start, and for a state. */
    FIRST_ALLOWANCE = 1 << 20,
    FIRST_STATES = 8,
    ALLOWANCE_PER_LITERAL = 8,
};

struct departure {
    double cost;
    uint32_t value, variable;
};

struct node {
    double cost;
    uint32_t parent, list, index;
    uint32_t departure; /* the one at that index of the list */
};

struct searcher {
    struct pool *pool;
    const struct variables *variables;
    struct sat *sat;
    ARRAY(struct departure) departures;
    uint32_t *ranks; /* for each value; NO_VAR if it is no departure */
    ARRAY(struct node) nodes;
    numbers heap;

    /* A conflict refutes the states that depart in all of its premises, and in none of its list. */
    struct family lists, premises;
    numbers *conflicts; /* by their first premise; after the last variable, those with none */

    numbers scenarios; /* the last to refute a state comes first */
    uint32_t *present; /* for each variable, its value in the state at hand */
    numbers state, assumed, scratch;
};

static int compare_departures(const void *left, const void *right)
{
    const struct departure *a = left, *b = right;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    return (a->value > b->value) - (a->value < b->value);
}

static void rank_departures(struct searcher *searcher)
{
    const struct variables *variables = searcher->variables;
    array_reserve(searcher->pool, &searcher->departures, variables->literals.size);
    for (uint32_t value = 0; value < variables->literals.size; value++) {
        uint32_t variable = variables->domains.value_owners.at[value];
        searcher->ranks[value] = NO_VAR;
        if (variables->priors.at[value] == 0)
            sat_add_lits(searcher->sat, lit_not(variables->literals.at[value]));
        else if (value != variables->likeliest.at[variable])
            array_push(searcher->pool, &searcher->departures,
                       (struct departure){likeliest_shortfall(variables, (struct set){&value, 1}),
                                          value, variable});
    }
    budget_spend(pool_budget(searcher->pool), 20 * variables->literals.size);
    qsort(searcher->departures.at, searcher->departures.size, sizeof(struct departure),
          compare_departures);
    for (uint32_t rank = 0; rank < searcher->departures.size; rank++) {
        searcher->ranks[searcher->departures.at[rank].value] = rank;
        array_push(searcher->pool, &searcher->scratch, rank);
    }
    family_add(searcher->pool, &searcher->lists, set_of(&searcher->scratch));
    family_add(searcher->pool, &searcher->premises, (struct set){0});
}

/* Among equals the newest comes first, as it has resolved the most conflicts. */
static bool comes_before(const struct searcher *searcher, uint32_t a, uint32_t b)
{
    double own = searcher->nodes.at[a].cost, other = searcher->nodes.at[b].cost;
    return own != other ? own < other : a > b;
}

static void enqueue(struct searcher *searcher, struct node node)
{
    uint32_t number = (uint32_t)searcher->nodes.size;
    array_push(searcher->pool, &searcher->nodes, node);
    array_push(searcher->pool, &searcher->heap, number);
    uint32_t *heap = searcher->heap.at;
    size_t place = searcher->heap.size - 1;
    for (; place && comes_before(searcher, number, heap[(place - 1) / 2]); place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = number;
}

static uint32_t dequeue(struct searcher *searcher)
{
    uint32_t *heap = searcher->heap.at, first = heap[0], last = array_pop(&searcher->heap);
    size_t place = 0, size = searcher->heap.size;
    for (size_t child = 1; child < size; place = child, child = 2 * child + 1) {
        child += child + 1 < size && comes_before(searcher, heap[child + 1], heap[child]);
        if (!comes_before(searcher, heap[child], last))
            break;
        heap[place] = heap[child];
    }
    heap[place] = last;
    return first;
}

static bool list_has(const struct searcher *searcher, uint32_t list, uint32_t departure)
{
    struct set rest = family_at(&searcher->lists, list);
    for (; rest.size > 1; rest.size -= rest.size / 2)
        rest.at += rest.at[rest.size / 2] <= departure ? rest.size / 2 : 0;
    return rest.size && rest.at[0] == departure;
}

static bool may_take(const struct searcher *searcher, uint32_t number, uint32_t departure)
{
    const struct departure *all = searcher->departures.at;
    for (; number != ROOT; number = searcher->nodes.at[number].parent) {
        const struct node *node = &searcher->nodes.at[number];
        budget_spend(pool_budget(searcher->pool), 1);
        if (all[node->departure].variable == all[departure].variable ||
            (departure < node->departure && list_has(searcher, node->list, departure)))
            return false;
    }
    return true;
}

/* Queues the parent's first child from `index` on. Its later siblings follow one by one. */
static void branch(struct searcher *searcher, uint32_t parent, uint32_t list, uint32_t index)
{
    struct set own = family_at(&searcher->lists, list);
    while (index < own.size && !may_take(searcher, parent, own.at[index]))
        index++;
    if (index < own.size)
        enqueue(searcher, (struct node){searcher->nodes.at[parent].cost +
                                            searcher->departures.at[own.at[index]].cost,
                                        parent, list, index, own.at[index]});
}

static void take_state(struct searcher *searcher, uint32_t number)
{
    const struct variables *variables = searcher->variables;
    while (searcher->state.size) {
        uint32_t variable = variables->domains.value_owners.at[array_pop(&searcher->state)];
        searcher->present[variable] = variables->likeliest.at[variable];
    }
    for (; number != ROOT; number = searcher->nodes.at[number].parent) {
        struct departure own = searcher->departures.at[searcher->nodes.at[number].departure];
        searcher->present[own.variable] = own.value;
        array_push(searcher->pool, &searcher->state, own.value);
    }
}

static bool refutes(const struct searcher *searcher, uint32_t conflict)
{
    struct set premises = family_at(&searcher->premises, conflict);
    budget_spend(pool_budget(searcher->pool), 1 + searcher->state.size / 2);
    for (size_t i = 0; i < premises.size; i++)
        if (searcher->present[premises.at[i]] == searcher->variables->likeliest.at[premises.at[i]])
            return false;
    array_each (value, &searcher->state)
        if (list_has(searcher, conflict, searcher->ranks[*value]))
            return false;
    return true;
}

/* The shortest known conflict that refutes the state at hand, or EVERY_DEPARTURE. */
static uint32_t recall_conflict(const struct searcher *searcher)
{
    const struct domains *domains = &searcher->variables->domains;
    uint32_t best = EVERY_DEPARTURE;
    size_t least = SIZE_MAX;
    for (size_t i = 0; i <= searcher->state.size; i++) {
        const numbers *known =
            &searcher->conflicts[i ? domains->value_owners.at[searcher->state.at[i - 1]]
                                   : domains_count(domains)];
        budget_spend(pool_budget(searcher->pool), 4 + known->size / 2);
        array_each (conflict, known) {
            size_t size = family_at(&searcher->lists, *conflict).size;
            if (size < least && refutes(searcher, *conflict)) {
                best = *conflict;
                least = size;
            }
        }
    }
    return best;
}

/* The solver's core denies values, of which a state needs one. A scenario may deny some too. */
static uint32_t learn_conflict(struct searcher *searcher)
{
    const struct variables *variables = searcher->variables;
    struct set core = sat_core(searcher->sat);
    uint32_t conflict = (uint32_t)family_size(&searcher->lists);
    uint32_t first_premise = domains_count(&variables->domains);
    searcher->scratch.size = 0;
    for (size_t i = 0; i < core.size; i++) {
        uint32_t value = variables_value(variables, core.at[i]);
        if (value == NO_VAR)
            continue;
        uint32_t variable = variables->domains.value_owners.at[value];
        if (variables->literals.at[value] == core.at[i] && variable >= variables->choice_count)
            value++;
        if (variables->literals.at[value] == core.at[i] || value == searcher->present[variable])
            continue;
        if (value == variables->likeliest.at[variable])
            array_push(searcher->pool, &searcher->premises.items, first_premise = variable);
        else if (searcher->ranks[value] != NO_VAR)
            array_push(searcher->pool, &searcher->scratch, searcher->ranks[value]);
    }
    budget_spend(pool_budget(searcher->pool), 2 * core.size);
    numbers_make_set(&searcher->scratch);
    family_add(searcher->pool, &searcher->lists, set_of(&searcher->scratch));
    array_push(searcher->pool, &searcher->premises.ends, searcher->premises.items.size);
    array_push(searcher->pool, &searcher->conflicts[first_premise], conflict);
    return conflict;
}

/* A state is stated by the values that it lacks, which makes for the most general conflicts. */
static uint32_t find_conflict(struct searcher *searcher)
{
    const struct variables *variables = searcher->variables;
    numbers *assumed = &searcher->assumed;
    budget_spend(pool_budget(searcher->pool), variables->literals.size / 4);
    assumed->size = 0;
    for (uint32_t value = 0; value < variables->literals.size; value++)
        if (value != searcher->present[variables->domains.value_owners.at[value]])
            array_push(searcher->pool, assumed, lit_not(variables->literals.at[value]));
    size_t depth = assumed->size;
    if (!searcher->scenarios.size)
        return sat_solve(searcher->sat, set_of(assumed)) ? EVERY_DEPARTURE
                                                         : learn_conflict(searcher);
    array_each (scenario, &searcher->scenarios) {
        uint32_t number = *scenario;
        struct set readings = family_at(&variables->theory->scenarios, number);
        assumed->size = depth;
        array_append(searcher->pool, assumed, readings.at, readings.size);
        if (!sat_solve(searcher->sat, set_of(assumed))) {
            *scenario = searcher->scenarios.at[0];
            searcher->scenarios.at[0] = number;
            return learn_conflict(searcher);
        }
    }
    return EVERY_DEPARTURE;
}

bool conflict_directed_list(struct pool *pool, const struct variables *variables, struct sink *sink,
                            struct engine_report *report)
{
    struct budget *budget = pool_budget(pool);
    struct problem problem = theory_problem(variables->theory, PROBLEM_NOGOODS);
    size_t count = variables->likeliest.size;
    struct searcher searcher = {
        .pool = pool,
        .variables = variables,
        .sat = prover_load(pool, &problem, report),
        .ranks = pool_make(pool, uint32_t, variables->literals.size),
        .conflicts = pool_make(pool, numbers, count + 1),
        .present = pool_make(pool, uint32_t, count),
    };
    array_copy_bytes(searcher.present, variables->likeliest.at, count * sizeof(uint32_t));
    for (uint32_t s = 0; s < family_size(&variables->theory->scenarios); s++)
        array_push(pool, &searcher.scenarios, s);
    rank_departures(&searcher);
    uint64_t per_state = ALLOWANCE_PER_LITERAL * (4 + searcher.scenarios.size) *
                         (problem.clauses.items.size + variables->literals.size);
    uint64_t give_up_at =
        budget->ticks + budget_patience(budget, FIRST_ALLOWANCE + FIRST_STATES * per_state);
    for (enqueue(&searcher, (struct node){0}); searcher.heap.size;) {
        if (budget->ticks > give_up_at || searcher.nodes.size > UINT32_MAX - 2)
            return false;
        uint32_t number = dequeue(&searcher);
        struct node node = searcher.nodes.at[number];
        if (number != ROOT)
            branch(&searcher, node.parent, node.list, node.index + 1);
        take_state(&searcher, number);
        uint32_t list = recall_conflict(&searcher);
        list = list == EVERY_DEPARTURE ? find_conflict(&searcher) : list;
        if (list == EVERY_DEPARTURE) {
            sink->take(sink, set_of(&searcher.state));
            give_up_at += budget_patience(budget, per_state);
        }
        branch(&searcher, number, list, 0);
    }
    return true;
}
