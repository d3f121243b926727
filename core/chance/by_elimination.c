/* Events by bucket elimination of all that is not random. The random variables take part in the
 * plan, which gives them their order, but their bits lie below all else and stay. */
#include "core/chance/events.h"
#include "core/sat/sat.h"

struct eliminator {
    struct pool *pool;
    const struct events *events;
    struct sat *sat; /* for what propagation settles */
    struct buckets buckets;
    uint32_t *first_levels; /* for each random variable, of its bits */
    numbers facts, clause;
    keys random; /* the random literals of the clause at hand, by their first levels */
};

/* The theory's variable that stands for a literal's in the plan: one for all values of a choice. */
static uint32_t planned_var(const struct variables *variables, lit literal)
{
    uint32_t value = variables_value(variables, literal);
    if (value == NO_VAR)
        return lit_var(literal);
    const struct domains *domains = &variables->domains;
    return lit_var(variables->literals.at[domains_first(domains, domains->value_owners.at[value])]);
}

/* Puts what propagation leaves of `clause` in the eliminator's, or says that it holds. */
static bool is_settled(struct eliminator *eliminator, struct set clause)
{
    eliminator->clause.size = 0;
    budget_spend(pool_budget(eliminator->pool), 1 + clause.size);
    for (size_t i = 0; i < clause.size; i++) {
        if (sat_holds(eliminator->sat, clause.at[i]))
            return true;
        if (!sat_holds(eliminator->sat, lit_not(clause.at[i])))
            array_push(eliminator->pool, &eliminator->clause, clause.at[i]);
    }
    return false;
}

static void add_scopes(struct eliminator *eliminator, const struct family *clauses,
                       struct family *scopes)
{
    for (size_t c = 0; c < family_size(clauses); c++) {
        if (is_settled(eliminator, family_at(clauses, c)))
            continue;
        array_each (literal, &eliminator->clause)
            *literal = planned_var(eliminator->events->variables, *literal);
        numbers_make_set(&eliminator->clause);
        family_add(eliminator->pool, scopes, set_of(&eliminator->clause));
    }
}

static struct family list_scopes(struct eliminator *eliminator)
{
    const struct events *events = eliminator->events;
    struct family scopes = {0};
    events_list_facts(events, 0, eliminator->pool, &eliminator->facts);
    if (events_scenarios(events) > 1)
        eliminator->facts.size = events->variables->theory->facts.size;
    if (!sat_propagate(eliminator->sat, set_of(&eliminator->facts)))
        return scopes;
    add_scopes(eliminator, &events->model.clauses, &scopes);
    array_each (event, &events->evidence)
        add_scopes(eliminator, &event->clauses, &scopes);
    array_each (event, &events->asked)
        add_scopes(eliminator, &event->clauses, &scopes);
    return scopes;
}

/* Returns the bit at each level. */
static numbers order_bits(struct eliminator *eliminator)
{
    const struct variables *variables = eliminator->events->variables;
    const struct domains *domains = &variables->domains;
    struct pool *pool = eliminator->buckets.nodes->pool;
    keys sorted = {0};
    for (uint32_t variable = 0; variable < domains_count(domains); variable++) {
        uint32_t var = lit_var(variables->literals.at[domains_first(domains, variable)]);
        array_push(eliminator->pool, &sorted, key_make(eliminator->buckets.levels[var], variable));
    }
    keys_sort(pool_budget(pool), &sorted);
    numbers bits = {0};
    while (bits.size < eliminator->buckets.vars)
        array_push(pool, &bits, NO_VAR);
    while (sorted.size) {
        uint32_t variable = key_number(array_pop(&sorted));
        eliminator->first_levels[variable] = (uint32_t)bits.size;
        for (uint32_t bit = domains_first_bit(domains, variable);
             bit < domains->bit_ends.at[variable]; bit++)
            array_push(pool, &bits, bit);
    }
    return bits;
}

static uint32_t bdd_of_literal(struct eliminator *eliminator, lit literal, uint32_t first_level)
{
    const struct variables *variables = eliminator->events->variables;
    struct codeword word =
        domains_codeword(&variables->domains, variables_value(variables, literal));
    uint32_t other = variables_denies(variables, literal) ? NODE_TRUE : NODE_FALSE;
    uint32_t bdd = other == NODE_TRUE ? NODE_FALSE : NODE_TRUE;
    for (uint32_t i = word.length; i--;) {
        bool is_set = word.bits >> i & 1;
        bdd = bdd_node(eliminator->buckets.nodes, first_level + i, is_set ? other : bdd,
                       is_set ? bdd : other);
    }
    return bdd;
}

/* Adds the eliminator's clause. */
static void add_clause(struct eliminator *eliminator)
{
    const struct variables *variables = eliminator->events->variables;
    struct buckets *buckets = &eliminator->buckets;
    uint32_t turn = buckets->vars, otherwise = NODE_FALSE;
    size_t kept = 0;
    array_each (literal, &eliminator->clause) {
        uint32_t value = variables_value(variables, *literal);
        if (value == NO_VAR) {
            eliminator->clause.at[kept++] = *literal;
            continue;
        }
        uint32_t level = buckets->levels[planned_var(variables, *literal)];
        turn = level < turn ? level : turn;
        array_push(eliminator->pool, &eliminator->random,
                   key_make(eliminator->first_levels[variables->domains.value_owners.at[value]],
                            *literal));
    }
    keys_sort(buckets->nodes->budget, &eliminator->random);
    while (eliminator->random.size) {
        uint64_t key = array_pop(&eliminator->random);
        otherwise = nodes_apply(buckets->nodes, BDD_OR, otherwise,
                                bdd_of_literal(eliminator, key_number(key), key_rank(key)));
    }
    buckets_add(buckets, (struct set){eliminator->clause.at, kept}, otherwise, turn);
}

static void add_clauses(struct eliminator *eliminator, const struct family *clauses)
{
    for (size_t c = 0; c < family_size(clauses); c++)
        if (!is_settled(eliminator, family_at(clauses, c)))
            add_clause(eliminator);
}

/* Adds a result: the states that have a model in the scenario, with `more` clauses. */
static void project(struct eliminator *eliminator, size_t scenario, const struct family *more)
{
    const struct events *events = eliminator->events;
    struct buckets *buckets = &eliminator->buckets;
    events_list_facts(events, scenario, eliminator->pool, &eliminator->facts);
    for (size_t c = 0; c < family_size(more); c++)
        if (family_at(more, c).size == 1)
            array_push(eliminator->pool, &eliminator->facts, family_at(more, c).at[0]);
    if (sat_propagate(eliminator->sat, set_of(&eliminator->facts))) {
        for (lit literal = 0; literal < 2 * buckets->vars; literal++)
            if (variables_value(events->variables, literal) != NO_VAR &&
                sat_holds(eliminator->sat, literal)) {
                eliminator->clause.size = 0;
                array_push(eliminator->pool, &eliminator->clause, literal);
                add_clause(eliminator);
            }
        add_clauses(eliminator, &events->model.clauses);
        add_clauses(eliminator, more);
    } else {
        buckets_add(buckets, (struct set){0}, NODE_FALSE, buckets->vars);
    }
    buckets_eliminate(buckets);
}

/* Takes the last result back, and returns the part of the first that lies in it, or outside it. */
static uint32_t meet_last(struct buckets *buckets, bool inside)
{
    uint32_t last = array_pop(&buckets->bdds);
    return nodes_apply(buckets->nodes, inside ? BDD_AND : BDD_AND_NOT, buckets_results(buckets)[0],
                       last);
}

static void add_results(struct eliminator *eliminator)
{
    const struct events *events = eliminator->events;
    struct buckets *buckets = &eliminator->buckets;
    size_t last = events_scenarios(events) - 1;
    buckets_eliminate(buckets);
    for (size_t scenario = 0; scenario <= last; scenario++) {
        project(eliminator, scenario, &(struct family){0});
        buckets_results(buckets)[0] = meet_last(buckets, true);
    }
    array_each (event, &events->evidence) {
        project(eliminator, last, &event->clauses);
        buckets_results(buckets)[0] = meet_last(buckets, event->has_model);
    }
    array_each (event, &events->asked) {
        project(eliminator, last, &event->clauses);
        uint32_t root = meet_last(buckets, event->has_model);
        array_push(buckets->nodes->pool, &buckets->bdds, root);
    }
}

struct mdd *events_by_elimination(struct pool *pool, const struct events *events,
                                  elimination_plan *plan)
{
    const struct domains *domains = &events->variables->domains;
    struct pool *scratch = pool_child(pool);
    struct eliminator eliminator = {
        .pool = scratch,
        .events = events,
        .sat = sat_new(scratch, events->model.vars),
        .first_levels = pool_make(scratch, uint32_t, domains_count(domains)),
    };
    sat_add_all(eliminator.sat, &events->model.clauses);
    struct family scopes = list_scopes(&eliminator);
    eliminator.buckets = buckets_make(pool, &scopes, events->model.vars, plan);
    struct compiled compiled = {eliminator.buckets.nodes, .variables = order_bits(&eliminator)};
    add_results(&eliminator);
    array_append(compiled.nodes->pool, &compiled.roots, buckets_results(&eliminator.buckets),
                 1 + events->asked.size);
    pool_delete(scratch);
    return mdd_of_bdds(pool, &compiled, domains);
}
