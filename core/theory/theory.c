#include "core/theory/theory.h"

#include "core/theory/workspace.h"

#include <math.h>

static bool has_own_h(const struct query *query)
{
    return query->over.present || query->over_all;
}

static bool idle_are_in_h(const struct query *query)
{
    return !has_own_h(query) && !query->focus.assumptions.present;
}

static bool is_mentioned(const struct theory *theory, uint32_t symbol)
{
    const struct encoding *encoding = theory->encoding;
    if (encoding->is_slice)
        return snapshot_knows(theory->query->snapshot, symbol);
    return symbol < encoding->symbol_slots && encoding->mentioned[symbol];
}

static void wake_if_assumed(struct theory *theory, lit literal)
{
    const struct query *query = theory->query;
    struct assumption assumption;
    if (!snapshot_find_assumption(query->snapshot, literal, &assumption))
        return;
    if (theory_trusts_idle(theory))
        array_push(query->pool, &theory->facts, theory_literal(theory, literal));
    if (!idle_are_in_h(query))
        return;
    array_push(query->pool, &theory->assumed, theory_literal(theory, literal));
    if (assumption.probability > 0)
        theory->idle_log_probability -= log(assumption.probability);
}

static void introduce(struct theory *theory, uint32_t symbol)
{
    budget_spend(pool_budget(theory->query->pool), 1);
    if (encoding_find(theory->encoding, symbol) != NO_VAR)
        return;
    encoding_add_var(theory->encoding, symbol);
    if (!theory->encoding->is_slice && is_mentioned(theory, symbol)) {
        wake_if_assumed(theory, lit_make(symbol, false));
        wake_if_assumed(theory, lit_make(symbol, true));
    }
}

static void introduce_symbols(struct theory *theory, struct set symbols)
{
    for (size_t i = 0; i < symbols.size; i++)
        introduce(theory, symbols.at[i]);
}

void theory_introduce(struct theory *theory, struct set words)
{
    for (size_t i = 0; i < words.size; i++)
        if (formula_is_literal(words.at[i]))
            introduce(theory, lit_var(words.at[i]));
}

static void introduce_all_named(struct theory *theory)
{
    const struct query *query = theory->query;
    theory_introduce(theory, query->given);
    theory_introduce(theory, query->observed);
    if (query->policy)
        theory_introduce(theory, query->goal);
    theory->stated_vars = theory_vars(theory);
    const struct choice *choice = &query->choice;
    const struct set lists[] = {query->goal,
                                query->environment,
                                query->over.set,
                                set_of(&query->scenarios.items),
                                set_of(&query->preferences.items),
                                choice->containing,
                                choice->excluding,
                                set_of(&choice->where_in.items),
                                set_of(&choice->where_out.items)};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        theory_introduce(theory, lists[i]);
    introduce_symbols(theory, query->symbols.set);
    introduce_symbols(theory, query->minimize.set);
    introduce_symbols(theory, query->fixed);
}

/* A missing probability fails a query that needs one. A probability of 0 that no diagnosis gives up
 * makes them all tie. For either, one member is enough, if the query says nothing else of it. */
static void introduce_oddities(struct theory *theory)
{
    const struct encoding *encoding = theory->encoding;
    if (encoding->unweighed != NO_LIT)
        introduce(theory, lit_var(encoding->unweighed));
    array_each (literal, &encoding->impossible)
        if (encoding_find(encoding, lit_var(*literal)) == NO_VAR) {
            introduce(theory, lit_var(*literal));
            return;
        }
}

static void adopt_over(struct theory *theory)
{
    const struct query *query = theory->query;
    if (!query->over_all) {
        theory_translate(theory, query->over.set, &theory->assumed);
        numbers_make_set(&theory->assumed);
        return;
    }
    theory_widen(theory);
    for (lit literal = 0; literal < 2 * theory_vars(theory); literal++)
        if (theory_in_s(theory, lit_var(literal)))
            array_push(query->pool, &theory->assumed, literal);
}

struct theory *theory_new(const struct query *query)
{
    return theory_of(query, query->workspace ? workspace_encoding(query)
                                             : encoding_new(query->pool, query));
}

struct theory *theory_of(const struct query *query, struct encoding *encoding)
{
    struct pool *pool = query->pool;
    struct theory *theory = pool_make(pool, struct theory, 1);
    theory->query = query;
    theory->encoding = encoding;
    bool adopts_over = has_own_h(query) && !encoding->is_slice;
    array_append(pool, &theory->facts, encoding->trusted.at, encoding->trusted.size);
    if (!adopts_over)
        array_append(pool, &theory->assumed, encoding->assumed.at, encoding->assumed.size);
    if (idle_are_in_h(query))
        theory->idle_log_probability = encoding->idle_log_probability;
    introduce_all_named(theory);
    if (idle_are_in_h(query))
        introduce_oddities(theory);
    if (adopts_over)
        adopt_over(theory);
    theory_translate(theory, query->given, &theory->facts);
    theory_translate(theory, set_of(&query->scenarios.items), &theory->scenarios.items);
    array_append(pool, &theory->scenarios.ends, query->scenarios.ends.at,
                 query->scenarios.ends.size);
    return theory;
}

struct problem theory_problem(const struct theory *theory, enum problem_kind kind)
{
    struct problem problem = {.kind = kind,
                              .vars = theory_vars(theory),
                              .clauses = theory->encoding->clauses,
                              .facts = set_of(&theory->facts),
                              .assumed = set_of(&theory->assumed),
                              .goal = NO_LIT};
    if (kind != PROBLEM_LABEL)
        problem.scenarios = theory->scenarios;
    return problem;
}

void theory_translate(const struct theory *theory, struct set literals, numbers *list)
{
    array_reserve(theory->query->pool, list, list->size + literals.size);
    for (size_t i = 0; i < literals.size; i++) {
        uint32_t word = literals.at[i];
        list->at[list->size++] = formula_is_literal(word) ? theory_literal(theory, word) : word;
    }
}

lit theory_goal(struct theory *theory, struct set code, bool negated)
{
    for (; code.size && code.at[code.size - 1] == FORMULA_NOT; code.size--)
        negated = !negated;
    if (code.size == 1 && formula_is_literal(code.at[0]))
        return theory_literal(theory, code.at[0]) ^ negated;
    struct pool *pool = theory->query->pool;
    if (!code.size)
        budget_fail(pool_budget(pool), ERROR_PARAMS, "the parameter \"goal\" is missing");
    if (!theory->clausifier)
        theory->clausifier = clausifier_new(pool);
    numbers words = {0};
    theory_translate(theory, code, &words);
    lit goal = lit_make(encoding_add_var(theory->encoding, NO_VAR), false);
    encoding_add_formula(theory->encoding, theory->clausifier, set_of(&words), !negated, goal);
    array_free(pool, &words);
    return goal;
}

struct assumption theory_member(const struct theory *theory, uint32_t member)
{
    assert(member < theory->assumed.size);
    lit literal = theory_symbolic(theory, theory->assumed.at[member]);
    struct assumption assumption;
    if (snapshot_find_assumption(theory->query->snapshot, literal, &assumption))
        return assumption;
    return (struct assumption){.literal = literal, .level = 1, .probability = NAN, .cost = 1};
}

double theory_probability(const struct theory *theory, uint32_t member)
{
    struct assumption assumption = theory_member(theory, member);
    if (isnan(assumption.probability))
        budget_fail(pool_budget(theory->query->pool), ERROR_PARAMS,
                    "the assumption \"%s%s\" has no probability, and this query needs one",
                    lit_is_negated(assumption.literal) ? "-" : "",
                    query_name(theory->query, lit_var(assumption.literal)));
    return assumption.probability;
}

uint32_t *theory_index_members(const struct theory *theory)
{
    size_t literals = 2 * (size_t)theory_vars(theory);
    uint32_t *members = pool_resize(theory->query->pool, NULL, literals, sizeof *members);
    memset(members, 0xFF, literals * sizeof *members);
    for (uint32_t member = 0; member < theory->assumed.size; member++)
        members[theory->assumed.at[member]] = member;
    return members;
}

bool theory_in_s(const struct theory *theory, uint32_t var)
{
    uint32_t symbol = theory->encoding->symbols.at[var];
    return var < theory->stated_vars ? symbol != NO_VAR : is_mentioned(theory, symbol);
}

void theory_widen(struct theory *theory)
{
    theory_introduce(theory, set_of(&theory->encoding->idle));
    introduce_symbols(theory, set_of(&theory->encoding->outside));
    theory->idle_log_probability = 0;
}

void theory_wake_trusted(struct theory *theory)
{
    if (theory_trusts_idle(theory))
        theory_introduce(theory, set_of(&theory->encoding->idle));
}

static void list_idle(const struct theory *theory, numbers *list)
{
    array_each (literal, &theory->encoding->idle)
        if (encoding_find(theory->encoding, lit_var(*literal)) == NO_VAR)
            array_push(theory->query->pool, list, *literal);
}

void theory_list_idle(const struct theory *theory, numbers *list)
{
    if (idle_are_in_h(theory->query))
        list_idle(theory, list);
}

void theory_list_trusted(const struct theory *theory, numbers *list)
{
    if (theory_trusts_idle(theory))
        list_idle(theory, list);
}
