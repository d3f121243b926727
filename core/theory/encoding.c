#include "core/theory/encoding.h"

#include "core/theory/roles.h"

#include <math.h>

struct encoder {
    struct encoding *encoding;
    const struct query *query;
    struct clausifier *clausifier;
    numbers words;
};

static void cover_symbols(struct encoding *encoding, size_t count)
{
    array_reserve(encoding->pool, &encoding->vars, count);
    while (encoding->vars.size < count)
        encoding->vars.at[encoding->vars.size++] = NO_VAR;
}

uint32_t encoding_add_var(struct encoding *encoding, uint32_t symbol)
{
    assert(symbol == NO_VAR || encoding_find(encoding, symbol) == NO_VAR);
    uint32_t var = (uint32_t)encoding->symbols.size;
    if (symbol != NO_VAR && symbol >= encoding->vars.size && !encoding->is_slice)
        cover_symbols(encoding, (size_t)symbol + 1);
    array_push(encoding->pool, &encoding->symbols, symbol);
    if (symbol != NO_VAR && encoding->is_slice)
        map_put(encoding->pool, &encoding->slice_vars, symbol, var);
    else if (symbol != NO_VAR)
        encoding->vars.at[symbol] = var;
    return var;
}

void encoding_add_formula(struct encoding *encoding, struct clausifier *clausifier, struct set code,
                          bool negated, lit escape)
{
    struct clause_target target = {encoding->pool, &encoding->clauses,
                                   (uint32_t)encoding->symbols.size};
    clausify(clausifier, code, negated, escape, &target);
    while (encoding->symbols.size < target.vars)
        encoding_add_var(encoding, NO_VAR);
}

void encoding_rewind(struct encoding *encoding)
{
    while (encoding->symbols.size > encoding->own_vars) {
        uint32_t symbol = array_pop(&encoding->symbols);
        if (symbol != NO_VAR && encoding->is_slice)
            map_remove(&encoding->slice_vars, symbol);
        else if (symbol != NO_VAR)
            encoding->vars.at[symbol] = NO_VAR;
    }
    family_truncate(&encoding->clauses, encoding->origins.size);
}

static inline lit translate(struct encoding *encoding, lit literal)
{
    uint32_t var = encoding->vars.at[lit_var(literal)];
    if (var == NO_VAR)
        var = encoding_add_var(encoding, lit_var(literal));
    return lit_make(var, lit_is_negated(literal));
}

static void note_symbols(struct encoding *encoding, const struct statement *statement)
{
    for (size_t i = 0; i < statement->body.size; i++)
        if (formula_is_literal(statement->body.at[i]))
            encoding->mentioned[lit_var(statement->body.at[i])] = true;
    if (statement_has_consequent(statement))
        encoding->mentioned[lit_var(statement->head)] = true;
}

static void encode_statement(struct encoder *encoder, const struct statement *statement)
{
    struct encoding *encoding = encoder->encoding;
    numbers *words = &encoder->words;
    array_reserve(encoder->query->pool, words, statement->body.size + 1);
    for (words->size = 0; words->size < statement->body.size; words->size++) {
        uint32_t word = statement->body.at[words->size];
        words->at[words->size] = formula_is_literal(word) ? translate(encoding, word) : word;
    }
    struct statement own = *statement;
    own.body = set_of(words);
    own.head = statement_has_consequent(statement) ? translate(encoding, statement->head) : NO_LIT;
    struct clause_target target = {encoding->pool, &encoding->clauses,
                                   (uint32_t)encoding->symbols.size};
    clausify_statement(encoder->clausifier, &own, &target);
    encoding->has_helpers |= encoding->symbols.size < target.vars;
    while (encoding->symbols.size < target.vars)
        encoding_add_var(encoding, NO_VAR);
}

static void encode_statements(struct encoding *encoding, const struct query *query)
{
    struct encoder encoder = {encoding, query, clausifier_new(query->pool), {0}};
    struct budget *budget = pool_budget(query->pool);
    bool *in_focus = roles_focus_flags(query);
    size_t slots = snapshot_statement_slots(query->snapshot);
    for (uint32_t slot = 0; slot < slots; slot++) {
        struct statement statement;
        if (!snapshot_statement(query->snapshot, slot, &statement))
            continue;
        budget_spend(budget, 1 + statement.body.size);
        note_symbols(encoding, &statement);
        if (!roles_in_focus(&statement, in_focus))
            continue;
        encode_statement(&encoder, &statement);
        array_push(encoding->pool, &encoding->statements, slot);
        while (encoding->origins.size < family_size(&encoding->clauses))
            array_push(encoding->pool, &encoding->origins, slot);
    }
    pool_free(query->pool, in_focus);
}

/* The marks of an assumption, by its literal. */
enum { DECLARED = 1, LISTED = 2 };

static uint8_t *mark_assumptions(const struct encoding *encoding, const struct query *query)
{
    uint8_t *marks = pool_make(query->pool, uint8_t, 2 * (size_t)encoding->symbol_slots);
    struct assumption assumption;
    for (size_t slot = snapshot_assumption_slots(query->snapshot); slot--;)
        if (snapshot_assumption(query->snapshot, slot, &assumption))
            marks[assumption.literal] = DECLARED;
    struct set listed = query->focus.assumptions.set;
    for (size_t i = 0; query->focus.assumptions.present && i < listed.size; i++)
        if (lit_var(listed.at[i]) < encoding->symbol_slots)
            marks[listed.at[i]] |= LISTED;
    return marks;
}

static void leave_idle(struct encoding *encoding, const struct assumption *assumption)
{
    array_push(encoding->pool, &encoding->idle, assumption->literal);
    if (assumption->probability > 0)
        encoding->idle_log_probability += log(assumption->probability);
    else if (assumption->probability == 0)
        array_push(encoding->pool, &encoding->impossible, assumption->literal);
    else if (encoding->unweighed == NO_LIT)
        encoding->unweighed = assumption->literal;
}

static void encode_assumptions(struct encoding *encoding, const struct query *query)
{
    uint8_t *marks = mark_assumptions(encoding, query);
    size_t slots = snapshot_assumption_slots(query->snapshot);
    for (size_t slot = 0; slot < slots; slot++) {
        struct assumption assumption;
        if (!snapshot_assumption(query->snapshot, slot, &assumption))
            continue;
        budget_spend(pool_budget(query->pool), 2);
        lit literal = assumption.literal;
        bool in_h = !query->focus.assumptions.present || (marks[literal] & LISTED);
        encoding->mentioned[lit_var(literal)] = true;
        if (encoding->vars.at[lit_var(literal)] == NO_VAR && !(marks[literal] & LISTED) &&
            !(marks[lit_not(literal)] & DECLARED)) {
            leave_idle(encoding, &assumption);
            continue;
        }
        lit own = translate(encoding, literal);
        if (in_h)
            array_push(encoding->pool, &encoding->assumed, own);
        else if (query->focus.others_trusted)
            array_push(encoding->pool, &encoding->trusted, own);
    }
    for (uint32_t symbol = 0; symbol < encoding->symbol_slots; symbol++)
        if (encoding->mentioned[symbol] && encoding->vars.at[symbol] == NO_VAR &&
            !((marks[lit_make(symbol, false)] | marks[lit_make(symbol, true)]) & DECLARED))
            array_push(encoding->pool, &encoding->outside, symbol);
    pool_free(query->pool, marks);
}

struct encoding *encoding_new(struct pool *pool, const struct query *query)
{
    budget_spend(pool_budget(query->pool), snapshot_symbol_slots(query->snapshot) / 4);
    struct encoding *encoding = pool_make(pool, struct encoding, 1);
    encoding->pool = pool;
    encoding->unweighed = NO_LIT;
    encoding->symbol_slots = snapshot_symbol_slots(query->snapshot);
    encoding->mentioned = pool_make(pool, bool, encoding->symbol_slots);
    cover_symbols(encoding, encoding->symbol_slots);
    encode_statements(encoding, query);
    encode_assumptions(encoding, query);
    encoding->own_vars = (uint32_t)encoding->symbols.size;
    return encoding;
}

bool encoding_has_in_focus(const struct map *focus, const struct statement *statement)
{
    for (size_t i = 0; i < statement->body.size; i++)
        if (roles_is_antecedent(statement, statement->body.at[i]) &&
            map_find(focus, lit_var(statement->body.at[i])) == NOT_MAPPED)
            return false;
    return true;
}

struct map encoding_map_focus(const struct query *query)
{
    struct map focus = {0};
    struct set symbols = query->focus.symbols.set;
    map_reserve(query->pool, &focus, symbols.size);
    for (size_t i = 0; i < symbols.size; i++)
        map_put(query->pool, &focus, symbols.at[i], 0);
    budget_spend(pool_budget(query->pool), symbols.size);
    return focus;
}

/* Brings what is known of one symbol outside the focus up to date. */
static void review_symbol(struct encoding *encoding, const struct query *query, uint32_t word)
{
    if (!formula_is_literal(word))
        return;
    uint32_t symbol = lit_var(word);
    bool is_known = snapshot_knows(query->snapshot, symbol);
    budget_spend(pool_budget(query->pool), 4);
    if (encoding->mentioned[symbol] == is_known)
        return;
    encoding->mentioned[symbol] = is_known;
    numbers *outside = &encoding->outside;
    if (is_known) {
        array_push(encoding->pool, outside, symbol);
        return;
    }
    size_t place = outside->size - 1;
    while (outside->at[place] != symbol)
        place--;
    budget_spend(pool_budget(query->pool), (outside->size - place) / 16);
    outside->at[place] = array_last(outside);
    outside->size--;
}

static bool pass_over_statement(struct encoding *encoding, const struct query *query,
                                const struct map *focus, size_t slot)
{
    struct statement statement = snapshot_slot(query->snapshot, slot);
    if (encoding_has_in_focus(focus, &statement))
        return false;
    for (size_t i = 0; i < statement.body.size; i++)
        review_symbol(encoding, query, statement.body.at[i]);
    review_symbol(encoding, query, statement.head);
    return true;
}

/* Only an assumption on a symbol that nothing mentioned is sure to be idle, and new. */
static bool pass_over_assumption(struct encoding *encoding, const struct query *query, size_t slot)
{
    struct assumption assumption;
    if (!snapshot_assumption(query->snapshot, slot, &assumption) ||
        encoding->mentioned[lit_var(assumption.literal)])
        return false;
    encoding->mentioned[lit_var(assumption.literal)] = true;
    leave_idle(encoding, &assumption);
    return true;
}

bool encoding_pass_over(struct encoding *encoding, const struct query *query,
                        struct snapshot_extent before)
{
    const struct snapshot *snapshot = query->snapshot;
    assert(query->focus.symbols.present && encoding->symbols.size == encoding->own_vars);
    uint32_t slots = snapshot_symbol_slots(snapshot);
    if (slots > encoding->mentioned_room)
        encoding->mentioned =
            array_grow(encoding->pool, encoding->mentioned, &encoding->mentioned_room, slots, 1);
    memset(encoding->mentioned + encoding->symbol_slots, 0, slots - encoding->symbol_slots);
    encoding->symbol_slots = slots;
    cover_symbols(encoding, slots);
    struct map focus = encoding_map_focus(query);
    bool passes = true;
    for (size_t i = before.assumptions; passes && i < snapshot_assumption_slots(snapshot); i++)
        passes = pass_over_assumption(encoding, query, i);
    for (size_t i = before.retractions; passes && i < snapshot_retractions(snapshot); i++)
        passes = pass_over_statement(encoding, query, &focus, snapshot_retracted(snapshot, i));
    for (size_t i = before.statements; passes && i < snapshot_statement_slots(snapshot); i++)
        passes = pass_over_statement(encoding, query, &focus, i);
    return passes;
}
