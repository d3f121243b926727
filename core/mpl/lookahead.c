/* A node's valuation is not just what its decisions entail. It is such that each minimal set that
 * agrees with them, and has not been found, has a model that extends it. */
#include "core/mpl/lookahead.h"

#include "core/mpl/bitsliced.h"
#include "core/mpl/blocking.h"
#include "core/sets/transpose.h"

enum {
    FEWEST_VARS = 40, /* below that, any search is over at once */
    MOST_VARS = 512,
    MOST_LITERALS = 12000,
    BINARY_WEIGHT = 5,
    WEIGHT_WORTH_A_TRIAL = 3 * BINARY_WEIGHT,
    FAILED = -1,
};

/* A member is tried both ways if its weights come this close to the best. */
static const double SHORTLIST = 0.6;

struct search {
    struct pool *pool;
    const struct problem *problem;
    struct sink *sink;
    struct sat_statistics *statistics;
    struct bitsliced cnf;
    struct family occurrences; /* by literal, in the problem's own clauses */
    struct blocking blocking;
    ARRAY(struct valuation) levels;
    struct valuation trial;
    uint32_t *weights; /* by literal */
    bool *is_harmless; /* by literal: a trial that did not fail implied it */
    bool *is_member;   /* by variable */
    numbers chosen;    /* the literals by which decisions have put members in */
    numbers set;
};

enum outcome { STABLE, CHANGED, DEAD_END };

bool lookahead_suits(struct pool *pool, const struct problem *problem)
{
    const struct family *clauses = &problem->clauses;
    if (problem->vars < FEWEST_VARS || problem->vars > MOST_VARS ||
        clauses->items.size > MOST_LITERALS || family_size(&problem->scenarios))
        return false;
    /* Binary clauses, and members that only switch clauses on, are the marks of structure. */
    size_t binaries = 0, two_sided = 0;
    for (size_t i = 0; i < family_size(clauses); i++)
        binaries += family_at(clauses, i).size < 3;
    uint8_t *signs = pool_make(pool, uint8_t, problem->vars);
    array_each (literal, &clauses->items)
        signs[lit_var(*literal)] |= 1 + lit_is_negated(*literal);
    for (size_t i = 0; i < problem->assumed.size; i++)
        two_sided += signs[lit_var(problem->assumed.at[i])] == 3;
    pool_free(pool, signs);
    return 4 * binaries < family_size(clauses) && 2 * two_sided > problem->assumed.size;
}

static lit absent(const struct search *search, uint32_t member)
{
    return search->problem->assumed.at[member];
}

static bool propagate(struct search *search, struct valuation valuation)
{
    struct bitsliced *cnf = &search->cnf;
    bool holds = bitsliced_propagate(cnf, valuation);
    search->statistics->propagations += cnf->assignments;
    search->statistics->conflicts += !holds;
    budget_spend(pool_budget(search->pool), (2 + cnf->assignments) * (3 + cnf->count / 4));
    cnf->assignments = 0;
    return holds;
}

/* How much `literal` would constrain the rest, or FAILED. */
static int64_t try_out(struct search *search, struct valuation valuation, lit literal)
{
    struct bitsliced *cnf = &search->cnf;
    bitsliced_copy(cnf, search->trial, valuation);
    bitsliced_assign(cnf, search->trial, literal);
    if (!propagate(search, search->trial))
        return FAILED;
    return 1 + (int64_t)cnf->implied.size +
           bitsliced_count_new_binaries(cnf, valuation, search->trial);
}

static bool is_alone_in(struct valuation valuation, struct set clause)
{
    size_t holding = 0;
    for (size_t i = 0; i < clause.size; i++)
        holding += valuation_holds(valuation, clause.at[i]);
    return holding == 1;
}

/* Castell's rule: a member of a minimal set is the only true literal of some clause. */
static enum outcome demand_need_for(struct search *search, struct valuation valuation, lit present)
{
    const struct family *clauses = &search->problem->clauses;
    struct set holders = family_at(&search->occurrences, present);
    struct set needing = {0};
    for (size_t i = 0; i < holders.size; i++) {
        struct set clause = family_at(clauses, holders.at[i]);
        if (!is_alone_in(valuation, clause))
            continue;
        if (needing.size)
            return STABLE;
        needing = clause;
    }
    enum outcome outcome = needing.size ? STABLE : DEAD_END;
    for (size_t i = 0; i < needing.size; i++)
        if (valuation_is_free(valuation, needing.at[i])) {
            bitsliced_assign(&search->cnf, valuation, lit_not(needing.at[i]));
            outcome = CHANGED;
        }
    return outcome;
}

static enum outcome demand_needs(struct search *search, struct valuation valuation)
{
    enum outcome worst = STABLE;
    budget_spend(pool_budget(search->pool), 4 * search->chosen.size);
    for (size_t i = search->chosen.size; i-- && worst != DEAD_END;) {
        enum outcome outcome = demand_need_for(search, valuation, search->chosen.at[i]);
        worst = outcome > worst ? outcome : worst;
    }
    return worst;
}

static enum outcome obey_bans(struct search *search, struct valuation valuation,
                              struct blocking_list *list)
{
    struct blocking *blocking = &search->blocking;
    for (size_t word = 0, member = 0; word < blocking->words; word++) {
        uint64_t in = 0, out = 0;
        for (int bit = 0; bit < 64 && member < search->problem->assumed.size; bit++, member++) {
            lit literal = absent(search, (uint32_t)member);
            in |= (uint64_t)valuation_holds(valuation, lit_not(literal)) << bit;
            out |= (uint64_t)valuation_holds(valuation, literal) << bit;
        }
        blocking->present[word] = in;
        blocking->absent[word] = out;
    }
    if (!blocking_review(blocking, list))
        return DEAD_END;
    enum outcome outcome = STABLE;
    for (uint32_t word = 0; word < blocking->words; word++)
        for (uint64_t bits = blocking->forced[word]; bits; bits &= bits - 1, outcome = CHANGED)
            bitsliced_assign(&search->cnf, valuation,
                             absent(search, 64 * word + (uint32_t)__builtin_ctzll(bits)));
    return outcome;
}

/* A pure member may only be left out: putting one in could make the set larger than it must be. */
static void set_pure_literals(struct search *search, struct valuation valuation)
{
    for (uint32_t var = 0; var < search->cnf.vars; var++) {
        lit positive = lit_make(var, false), negative = lit_not(positive);
        if (!valuation_is_free(valuation, positive))
            continue;
        if (!search->weights[negative])
            bitsliced_assign(&search->cnf, valuation, positive);
        else if (!search->weights[positive] && !search->is_member[var])
            bitsliced_assign(&search->cnf, valuation, negative);
    }
}

static enum outcome deny_failed_literals(struct search *search, struct valuation valuation)
{
    enum outcome outcome = STABLE;
    memset(search->is_harmless, false, 2 * search->cnf.vars);
    for (lit literal = 0; literal < 2 * search->cnf.vars; literal++) {
        if (search->weights[lit_not(literal)] < WEIGHT_WORTH_A_TRIAL ||
            !valuation_is_free(valuation, literal) || search->is_harmless[literal])
            continue;
        if (try_out(search, valuation, literal) != FAILED) {
            array_each (implied, &search->cnf.implied)
                search->is_harmless[*implied] = true;
            continue;
        }
        bitsliced_assign(&search->cnf, valuation, lit_not(literal));
        if (!propagate(search, valuation))
            return DEAD_END;
        outcome = CHANGED;
    }
    return outcome;
}

static double promise_of(const struct search *search, lit literal)
{
    return (search->weights[literal] + 1.0) * (search->weights[lit_not(literal)] + 1.0);
}

/* The positive literal of the free variable that shortens most clauses both ways, or NO_LIT. */
static lit most_promising(const struct search *search, struct valuation valuation,
                          bool only_members)
{
    lit best = NO_LIT;
    double highest = 0;
    size_t count = only_members ? search->problem->assumed.size : search->cnf.vars;
    for (uint32_t i = 0; i < count; i++) {
        lit literal = only_members ? absent(search, i) : lit_make(i, false);
        double promise = valuation_is_free(valuation, literal) * promise_of(search, literal);
        best = promise > highest ? literal : best;
        highest = promise > highest ? promise : highest;
    }
    return best;
}

/* Tries out the members that look about as good as `*best`, and leaves the best one there. */
static enum outcome compare_members(struct search *search, struct valuation valuation, lit *best)
{
    double least = SHORTLIST * promise_of(search, *best);
    int64_t highest = 0;
    for (uint32_t member = 0; member < search->problem->assumed.size; member++) {
        lit out = absent(search, member);
        if (!valuation_is_free(valuation, out) || promise_of(search, out) < least)
            continue;
        int64_t without = try_out(search, valuation, out);
        int64_t with = without == FAILED ? 0 : try_out(search, valuation, lit_not(out));
        if (without == FAILED || with == FAILED) {
            bitsliced_assign(&search->cnf, valuation, without == FAILED ? lit_not(out) : out);
            return CHANGED;
        }
        if (without * with > highest) {
            highest = without * with;
            *best = out;
        }
    }
    return STABLE;
}

/* Draws the node's conclusions. Unless it is a dead end, `*next` is then the literal to decide, a
 * member's absence while any is free, or NO_LIT at a model. No member is in without `list` having
 * been reviewed since. */
static enum outcome settle(struct search *search, struct valuation valuation,
                           struct blocking_list *list, lit *next)
{
    for (bool has_tried = false; propagate(search, valuation);) {
        enum outcome outcome = demand_needs(search, valuation);
        if (outcome == STABLE && list)
            outcome = obey_bans(search, valuation, list);
        if (outcome == STABLE) {
            bitsliced_weigh(&search->cnf, valuation, BINARY_WEIGHT, search->weights);
            budget_spend(pool_budget(search->pool), search->cnf.vars);
            set_pure_literals(search, valuation);
            outcome = has_tried ? STABLE : deny_failed_literals(search, valuation);
            has_tried = true;
        }
        if (outcome == STABLE) {
            if (list)
                blocking_weigh(&search->blocking, *list, search->problem->assumed.at,
                               search->weights);
            *next = most_promising(search, valuation, true);
            if (*next != NO_LIT)
                outcome = compare_members(search, valuation, next);
            else
                *next = most_promising(search, valuation, false);
        }
        if (outcome != CHANGED)
            return outcome;
    }
    return DEAD_END;
}

/* Starts the next level as this one with `literal`. */
static void decide(struct search *search, size_t depth, lit literal)
{
    if (search->levels.size == depth + 1)
        array_push(search->pool, &search->levels, bitsliced_new_valuation(&search->cnf));
    bitsliced_copy(&search->cnf, search->levels.at[depth + 1], search->levels.at[depth]);
    bitsliced_assign(&search->cnf, search->levels.at[depth + 1], literal);
    search->statistics->decisions++;
}

/* Once every member is settled, any model will do. `next` is as `settle` left it. */
static bool has_model(struct search *search, size_t depth, lit next)
{
    struct valuation valuation = search->levels.at[depth];
    while (next != NO_LIT) {
        lit first = search->weights[next] < search->weights[lit_not(next)] ? lit_not(next) : next;
        decide(search, depth, first);
        if (settle(search, search->levels.at[depth + 1], NULL, &next) == STABLE &&
            has_model(search, depth + 1, next))
            return true;
        bitsliced_assign(&search->cnf, valuation, lit_not(first));
        if (settle(search, valuation, NULL, &next) == DEAD_END)
            return false;
    }
    return true;
}

/* The members that were in at the last review. */
static void give_set(struct search *search)
{
    search->set.size = 0;
    for (uint32_t word = 0; word < search->blocking.words; word++)
        for (uint64_t bits = search->blocking.present[word]; bits; bits &= bits - 1)
            array_push(search->pool, &search->set, 64 * word + (uint32_t)__builtin_ctzll(bits));
    blocking_add(&search->blocking);
    search->sink->take(search->sink, set_of(&search->set));
}

static void explore(struct search *search, size_t depth, struct blocking_list list)
{
    struct valuation valuation = search->levels.at[depth];
    size_t chosen = search->chosen.size;
    for (lit next = NO_LIT; settle(search, valuation, &list, &next) == STABLE;) {
        if (next == NO_LIT || !search->is_member[lit_var(next)]) {
            if (has_model(search, depth, next))
                give_set(search);
            break;
        }
        decide(search, depth, next);
        explore(search, depth + 1, blocking_descend(&search->blocking, list));
        bitsliced_assign(&search->cnf, valuation, lit_not(next));
        array_push(search->pool, &search->chosen, lit_not(next));
    }
    search->chosen.size = chosen;
    blocking_ascend(&search->blocking, list);
}

void lookahead_list(struct pool *pool, const struct problem *problem, struct sink *sink,
                    struct sat_statistics *statistics)
{
    struct bitsliced cnf = bitsliced_make(pool, &problem->clauses, problem->vars);
    struct search search = {
        .pool = pool,
        .problem = problem,
        .sink = sink,
        .statistics = statistics,
        .cnf = cnf,
        .occurrences = family_transpose(pool, &problem->clauses, 2 * (size_t)problem->vars),
        .blocking = blocking_make(pool, (uint32_t)problem->assumed.size),
        .trial = bitsliced_new_valuation(&cnf),
        .weights = pool_make(pool, uint32_t, 2 * (cnf.vars + 1)),
        .is_harmless = pool_make(pool, bool, 2 * cnf.vars),
        .is_member = pool_make(pool, bool, cnf.vars),
    };
    for (uint32_t member = 0; member < problem->assumed.size; member++)
        search.is_member[lit_var(absent(&search, member))] = true;
    array_push(pool, &search.levels, bitsliced_new_valuation(&cnf));
    explore(&search, 0, (struct blocking_list){0});
}
