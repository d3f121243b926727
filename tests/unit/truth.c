#include "tests/unit/truth.h"

#include "core/base/formula.h"

#include <assert.h>
#include <math.h>

enum { WORDS = sizeof(struct table) / 8, LITERALS = 2 * TRUTH_SYMBOLS, DEEPEST = 64 };

struct table table_and(struct table a, struct table b)
{
    for (size_t i = 0; i < WORDS; i++)
        a.words[i] &= b.words[i];
    return a;
}

struct table table_not(struct table a)
{
    for (size_t i = 0; i < WORDS; i++)
        a.words[i] = ~a.words[i];
    return a;
}

static struct table table_or(struct table a, struct table b)
{
    return table_not(table_and(table_not(a), table_not(b)));
}

bool table_any(struct table a)
{
    return a.words[0] | a.words[1] | a.words[2] | a.words[3];
}

struct table table_of_cube(cube literals)
{
    static const uint64_t columns[] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                       0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
    struct table table = table_not((struct table){{0}});
    for (; literals; literals &= literals - 1) {
        lit literal = (lit)__builtin_ctz(literals);
        for (uint64_t i = 0, var = lit_var(literal); i < WORDS; i++) {
            uint64_t column = var < 6 ? columns[var] : 0 - (i >> (var - 6) & 1);
            table.words[i] &= lit_is_negated(literal) ? ~column : column;
        }
    }
    return table;
}

static struct table apply(uint32_t operation, struct table a, struct table b)
{
    if (operation == FORMULA_AND)
        return table_and(a, b);
    if (operation == FORMULA_OR || operation == FORMULA_IMPLIES)
        return table_or(operation == FORMULA_OR ? a : table_not(a), b);
    struct table differ = table_and(table_or(a, b), table_not(table_and(a, b)));
    return operation == FORMULA_XOR ? differ : table_not(differ);
}

static struct table table_of_count(uint32_t count, size_t bound, const struct table *operands,
                                   size_t size)
{
    struct table table = {{0}};
    for (size_t row = 0; row < 1 << TRUTH_SYMBOLS; row++) {
        size_t holding = 0;
        for (size_t i = 0; i < size; i++)
            holding += operands[i].words[row / 64] >> row % 64 & 1;
        bool holds =
            holding == bound || count == (holding > bound ? FORMULA_AT_LEAST : FORMULA_AT_MOST);
        table.words[row / 64] |= (uint64_t)holds << row % 64;
    }
    return table;
}

struct table table_of_code(struct set code)
{
    struct table stack[DEEPEST] = {{{0}}};
    size_t size = 1;
    for (size_t i = 0; i < code.size; i++) {
        uint32_t word = code.at[i];
        assert(size < DEEPEST);
        if (formula_is_number(word))
            continue;
        if (formula_is_count(word)) {
            size -= formula_operands(code, i);
            stack[size] = table_of_count(word, formula_bound(code, i), stack + size,
                                         formula_operands(code, i));
            size++;
        } else if (word == FORMULA_NOT) {
            stack[size - 1] = table_not(stack[size - 1]);
        } else if (word > FORMULA_NOT) {
            assert(size > 2);
            size--;
            stack[size - 1] = apply(word, stack[size - 1], stack[size]);
        } else {
            stack[size++] = table_of_cube(formula_is_literal(word) ? 1U << word
                                          : word == FORMULA_TRUE   ? 0
                                                                   : 3);
        }
    }
    return stack[size - 1];
}

cube cube_of(struct set literals)
{
    cube mask = 0;
    for (size_t i = 0; i < literals.size; i++)
        mask |= formula_is_literal(literals.at[i]) ? 1U << literals.at[i] : 0;
    return mask;
}

cube cube_negate(cube literals)
{
    return (literals & TRUTH_POSITIVE) << 1 | (literals >> 1 & TRUTH_POSITIVE);
}

static cube both_ways(cube literals)
{
    return literals | cube_negate(literals);
}

static cube symbols_of(cube literals)
{
    return both_ways(literals) & TRUTH_POSITIVE;
}

static cube cube_of_symbols(struct set symbols)
{
    cube mask = 0;
    for (size_t i = 0; i < symbols.size; i++)
        mask |= 1U << lit_make(symbols.at[i], false);
    return mask;
}

static cube head_of(const struct statement *statement)
{
    return statement->head == NO_LIT ? 0 : 1U << statement->head;
}

static struct table table_of_counting(const struct statement *statement)
{
    struct table literals[DEEPEST];
    size_t size = statement->body.size;
    assert(size <= DEEPEST);
    for (size_t i = 0; i < size; i++)
        literals[i] = table_of_cube(1U << statement->body.at[i]);
    if (statement->form == STATEMENT_CHOICE)
        return table_of_count(FORMULA_EXACTLY, 1, literals, size);
    return table_not(
        table_and(table_of_count(FORMULA_AT_LEAST, statement->at_least, literals, size),
                  table_of_cube(cube_negate(head_of(statement)))));
}

struct table table_of_statement(const struct statement *statement)
{
    if (statement->form == STATEMENT_CHOICE || statement->form == STATEMENT_THRESHOLD)
        return table_of_counting(statement);
    cube body = cube_of(statement->body);
    if (statement->form == STATEMENT_FORMULA)
        return table_of_code(statement->body);
    return table_not(table_of_cube(statement->form == STATEMENT_CLAUSE
                                       ? cube_negate(body)
                                       : body | cube_negate(head_of(statement))));
}

static cube antecedents_of(const struct statement *statement)
{
    cube body = cube_of(statement->body);
    if (statement->form == STATEMENT_CLAUSE)
        return symbols_of(body & ~TRUTH_POSITIVE);
    return symbols_of(body) & ~(statement->form == STATEMENT_FORMULA ? head_of(statement) : 0);
}

static cube heads_of(const struct statement *statement)
{
    if (statement->form == STATEMENT_CLAUSE)
        return cube_of(statement->body) & TRUTH_POSITIVE;
    if (!statement_is_rule(statement) && statement->head == NO_LIT)
        return antecedents_of(statement);
    return symbols_of(head_of(statement));
}

bool truth_has_in_focus(const struct truth *truth, const struct statement *statement)
{
    struct optional_set symbols = truth->query->focus.symbols;
    return !symbols.present || !(antecedents_of(statement) & ~cube_of_symbols(symbols.set));
}

static struct table known_to_level(const struct truth *truth, uint32_t level)
{
    const struct snapshot *snapshot = truth->query->snapshot;
    struct table k = table_of_cube(truth->given);
    struct statement statement;
    for (size_t slot = 0; slot < snapshot_statement_slots(snapshot); slot++)
        if (snapshot_statement(snapshot, slot, &statement) && statement.level <= level &&
            truth_has_in_focus(truth, &statement))
            k = table_and(k, table_of_statement(&statement));
    return k;
}

struct truth truth_make(struct pool *pool, const struct query *query)
{
    const struct snapshot *snapshot = query->snapshot;
    struct truth truth = {.pool = pool, .query = query, .given = cube_of(query->given)};
    struct assumption assumption;
    for (size_t slot = 0; slot < snapshot_assumption_slots(snapshot); slot++)
        if (snapshot_assumption(snapshot, slot, &assumption))
            truth.h |= 1U << assumption.literal;
    if (query->policy)
        truth.given |= cube_of(query->environment);
    truth.s = truth.h | truth.given | cube_of(query->observed) |
              (query->policy ? cube_of(query->goal) : 0);
    struct statement statement;
    for (size_t slot = 0; slot < snapshot_statement_slots(snapshot); slot++)
        if (snapshot_statement(snapshot, slot, &statement))
            truth.s |=
                cube_of(statement.body) | (statement_is_rule(&statement) ? head_of(&statement) : 0);
    truth.s = symbols_of(truth.s);
    if (query->focus.assumptions.present) {
        cube listed = cube_of(query->focus.assumptions.set);
        truth.given |= query->focus.others_trusted ? truth.h & ~listed : 0;
        truth.h &= listed;
    }
    if (query->over.present || query->over_all)
        truth.h = query->over_all ? both_ways(truth.s) : cube_of(query->over.set);
    truth.k = known_to_level(&truth, UINT32_MAX);
    return truth;
}

static bool allows(struct table table, cube literals)
{
    return table_any(table_and(table, table_of_cube(literals)));
}

bool truth_is_consistent(const struct truth *truth, cube environment)
{
    const struct family *scenarios = &truth->query->scenarios;
    for (size_t i = 0; i < family_size(scenarios); i++)
        if (!allows(truth->k, environment | cube_of(family_at(scenarios, i))))
            return false;
    return allows(truth->k, environment);
}

cube truth_context(const struct truth *truth, cube environment)
{
    cube context = 0, wanted = truth->query->negative ? both_ways(truth->s) : truth->s;
    for (lit literal = 0; literal < LITERALS && allows(truth->k, environment); literal++)
        if (!allows(truth->k, environment | 1U << lit_not(literal)))
            context |= 1U << literal;
    return context & wanted;
}

cube truth_cone(const struct truth *truth)
{
    const struct snapshot *snapshot = truth->query->snapshot;
    cube cone = cube_of_symbols(truth->query->symbols.set);
    struct statement statement;
    for (int round = 0; round < TRUTH_SYMBOLS; round++)
        for (size_t slot = 0; slot < snapshot_statement_slots(snapshot); slot++)
            if (snapshot_statement(snapshot, slot, &statement) &&
                truth_has_in_focus(truth, &statement) && heads_of(&statement) & cone)
                cone |= antecedents_of(&statement);
    return cone;
}

struct assumption truth_attributes(const struct truth *truth, lit literal)
{
    struct assumption assumption;
    if (snapshot_knows(truth->query->snapshot, lit_var(literal)) &&
        snapshot_find_assumption(truth->query->snapshot, literal, &assumption))
        return assumption;
    return (struct assumption){literal, 1, NAN, 1};
}

struct question {
    const struct truth *truth;
    struct table table, goal;
    cube within;
    numbers sets;
};

typedef bool property(const struct question *question, cube set);

static bool holds_any(numbers sets, cube set)
{
    array_each (other, &sets)
        if (!(*other & ~set))
            return true;
    return false;
}

/* Subsets come in rising order, so each after all of its own. */
static numbers minimal(property *has, struct question question)
{
    numbers sets = {0};
    cube set = 0;
    do {
        if (!holds_any(sets, set) && has(&question, set))
            array_push(question.truth->pool, &sets, set);
        set = (set - question.within) & question.within;
    } while (set);
    return sets;
}

static bool clashes(cube set)
{
    return set & cube_negate(set);
}

static bool is_nogood(const struct question *q, cube set)
{
    return !truth_is_consistent(q->truth, set);
}

static bool is_diagnosis(const struct question *q, cube set)
{
    return truth_is_consistent(q->truth, q->within & ~set);
}

static bool is_support(const struct question *q, cube set)
{
    return allows(q->table, set) && !allows(table_and(q->table, table_not(q->goal)), set);
}

static bool holds_a_trace(const struct question *q, cube set)
{
    return allows(q->table, cube_negate(q->within & ~set));
}

static bool is_implicant(const struct question *q, cube set)
{
    return !clashes(set) && !allows(table_not(q->table), set);
}

static bool is_implicate(const struct question *q, cube set)
{
    return !clashes(set) && !allows(q->table, cube_negate(set));
}

static bool is_in_no_set(const struct question *q, cube set)
{
    array_each (other, &q->sets)
        if (!(set & ~*other))
            return false;
    return !clashes(set);
}

static numbers kernels(struct question q)
{
    cube symbols = symbols_of(q.within), state = 0;
    do {
        cube full = state | cube_negate(symbols & ~state);
        if (!allows(q.table, full))
            array_push(q.truth->pool, &q.sets, full);
        state = (state - symbols) & symbols;
    } while (state);
    q.within = both_ways(symbols);
    return minimal(is_in_no_set, q);
}

static numbers circumscribe(struct question q, bool closes)
{
    const struct query *query = q.truth->query;
    cube fixed = cube_of_symbols(query->fixed);
    cube low = query->minimize.present ? cube_of_symbols(query->minimize.set) : q.truth->s & ~fixed;
    q.within = low | both_ways(fixed);
    q.sets = minimal(holds_a_trace, q);
    if (!closes) {
        array_each (set, &q.sets)
            *set &= TRUTH_POSITIVE;
        return q.sets;
    }
    if (query->policy == POLICY_EGCWA || query->policy == POLICY_ECWA)
        return minimal(is_in_no_set, q);
    numbers singles = {0};
    for (cube single = 1; single <= low; single <<= 2)
        if (low & single &&
            (query->policy == POLICY_CWA ? allows(q.table, single << 1) : is_in_no_set(&q, single)))
            array_push(q.truth->pool, &singles, single);
    return singles;
}

static numbers decisions(const struct truth *truth, uint32_t *utility)
{
    const struct query *query = truth->query;
    for (*utility = 1; *utility < query->levels; ++*utility) {
        uint32_t rest = query->levels - *utility;
        struct question q = {.truth = truth, .goal = table_of_cube(0), .within = truth->h};
        for (size_t i = 0; i < query->preference_levels.size; i++)
            if (query->preference_levels.at[i] <= rest)
                q.goal = table_and(q.goal, table_of_code(family_at(&query->preferences, i)));
        q.table = query->pessimistic ? known_to_level(truth, *utility)
                                     : table_and(known_to_level(truth, rest), q.goal);
        numbers sets = minimal(query->pessimistic ? is_support : holds_a_trace, q);
        if (sets.size)
            return sets;
    }
    return (numbers){0};
}

uint32_t truth_utility(const struct truth *truth)
{
    uint32_t utility;
    decisions(truth, &utility);
    return utility;
}

static numbers unsorted_sets(const struct truth *truth, query_function *function)
{
    struct question q = {truth, truth->k, table_of_code(truth->query->goal), truth->h, {0}};
    uint32_t utility;
    if (function == query_nogoods || function == query_label)
        return minimal(function == query_label ? is_support : is_nogood, q);
    if (function == query_implicants)
        return minimal(truth->query->kind == IMPLICANTS_PRIME ? is_implicant : holds_a_trace, q);
    if (function == query_implicates)
        return minimal(is_implicate, q);
    if (function == query_kernel_diagnoses)
        return kernels(q);
    if (function == query_minimal_models || function == query_closed_world)
        return circumscribe(q, function == query_closed_world);
    if (function == query_decide)
        return decisions(truth, &utility);
    numbers sets = minimal(is_diagnosis, q);
    array_each (set, &sets)
        *set ^= function == query_diagnoses ? 0 : truth->h;
    return sets;
}

numbers truth_sets(const struct truth *truth, query_function *function)
{
    numbers sets = unsorted_sets(truth, function);
    numbers_sort(sets.at, sets.size);
    return sets;
}

struct table truth_world(const struct truth *truth)
{
    struct table world = table_and(truth->k, table_of_cube(cube_of(truth->query->environment)));
    numbers closed = truth->query->policy ? truth_sets(truth, query_closed_world) : (numbers){0};
    array_each (set, &closed)
        world = table_and(world, table_not(table_of_cube(*set)));
    return world;
}
