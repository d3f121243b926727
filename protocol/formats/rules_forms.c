#include "protocol/formats/rules_forms.h"

#include "core/sets/renumbering.h"

/* How many literals the justifications of one formula may hold in all. */
enum { LITERALS_PER_WORD = 4, SPARE_LITERALS = 1024 };

static struct set part_of(struct set code, size_t start, size_t end)
{
    return (struct set){code.at + start, end - start};
}

/* Where the operand that ends just before `end` starts. */
static size_t start_of(struct set code, size_t end)
{
    for (size_t missing = 1; missing;)
        if (!formula_is_number(code.at[--end]))
            missing += (size_t)formula_operands(code, end) - 1;
    return end;
}

/* Appends the literals of code that has nothing else but the operator `joint`, or is just the
 * constant that `joint` makes of none. */
static bool flatten(struct recaster *recaster, struct set code, uint32_t joint)
{
    if (code.size == 1 && code.at[0] == (joint == FORMULA_OR ? FORMULA_FALSE : FORMULA_TRUE))
        return true;
    bool after_literal = false;
    for (size_t i = 0; i < code.size; i++) {
        if (formula_is_literal(code.at[i]))
            array_push(recaster->pool, &recaster->literals, code.at[i]);
        else if (code.at[i] == FORMULA_NOT && after_literal)
            array_last(&recaster->literals) = lit_not(array_last(&recaster->literals));
        else if (code.at[i] != joint)
            return false;
        after_literal = code.at[i] != joint;
    }
    return true;
}

/* Appends the literals that a count of this kind counts, if it counts nothing else. */
static bool flatten_count(struct recaster *recaster, struct set code, uint32_t count,
                          struct statement *threshold)
{
    if (!code.size || code.at[code.size - 1] != count ||
        !flatten(recaster, part_of(code, 0, code.size - 3), NO_LIT))
        return false;
    threshold->at_least = formula_bound(code, code.size - 1) + (count == FORMULA_AT_MOST);
    return recaster->literals.size == formula_operands(code, code.size - 1) &&
           threshold->at_least <= FORMULA_HIGHEST_NUMBER;
}

static bool read_shape(struct recaster *recaster, struct set code, struct statement *statement)
{
    numbers *literals = &recaster->literals;
    struct set left = {0}, right = code;
    if (code.at[code.size - 1] == FORMULA_IMPLIES) {
        size_t middle = start_of(code, code.size - 1);
        left = part_of(code, 0, middle);
        right = part_of(code, middle, code.size - 1);
    }
    bool counts = statement->form == STATEMENT_THRESHOLD;
    if (counts && !left.size)
        return flatten_count(recaster, code, FORMULA_AT_MOST, statement);
    if (counts ? !flatten_count(recaster, left, FORMULA_AT_LEAST, statement)
               : !flatten(recaster, left, FORMULA_AND))
        return false;
    size_t antecedents = literals->size;
    if (!flatten(recaster, right, FORMULA_OR))
        return false;
    if (statement->form == STATEMENT_CLAUSE) {
        for (size_t i = 0; i < antecedents; i++)
            literals->at[i] = lit_not(literals->at[i]);
        return true;
    }
    if (literals->size > antecedents)
        statement->head = array_pop(literals);
    return literals->size == antecedents;
}

bool recast_as(struct recaster *recaster, struct set code, enum statement_form form)
{
    assert(form != STATEMENT_FORMULA && form != STATEMENT_CHOICE);
    struct statement statement = {.form = form, .head = NO_LIT};
    recaster->statements.size = recaster->literals.size = 0;
    if (!read_shape(recaster, code, &statement))
        return false;
    statement.body = set_of(&recaster->literals);
    array_push(recaster->pool, &recaster->statements, statement);
    return true;
}

/* Notes the justification that the clause in `literals` is, if it is Horn. */
static bool keep_clause(struct recaster *recaster)
{
    numbers *literals = &recaster->literals;
    struct statement justification = {.head = NO_LIT};
    size_t antecedents = 0;
    array_each (literal, literals) {
        array_push(recaster->pool, &recaster->kept, lit_var(*literal));
        if (lit_is_negated(*literal))
            literals->at[antecedents++] = lit_not(*literal);
        else if (justification.head == NO_LIT)
            justification.head = *literal;
        else
            return false;
    }
    family_add(recaster->pool, &recaster->bodies, (struct set){literals->at, antecedents});
    array_push(recaster->pool, &recaster->statements, justification);
    return true;
}

/* A symbol of which the formula says nothing is still one of the base's, as `a -> a`. */
static void keep_idle_symbols(struct recaster *recaster, struct set code)
{
    recaster->symbols.size = 0;
    for (size_t i = 0; i < code.size; i++)
        if (formula_is_literal(code.at[i]))
            array_push(recaster->pool, &recaster->symbols, lit_var(code.at[i]));
    numbers_make_set(&recaster->symbols);
    numbers_make_set(&recaster->kept);
    size_t next = 0;
    array_each (symbol, &recaster->symbols) {
        lit literal = lit_make(*symbol, false);
        if (next < recaster->kept.size && recaster->kept.at[next] == *symbol) {
            next++;
            continue;
        }
        family_add(recaster->pool, &recaster->bodies, (struct set){&literal, 1});
        array_push(recaster->pool, &recaster->statements, (struct statement){.head = literal});
    }
}

static bool multiply_out(struct recaster *recaster, struct set code)
{
    struct pool *pool = recaster->pool;
    if (!recaster->clausifier)
        recaster->clausifier = clausifier_new(pool);
    family_truncate(&recaster->clauses, 0);
    family_truncate(&recaster->bodies, 0);
    recaster->statements.size = recaster->kept.size = 0;
    if (!clausify_without_helpers(recaster->clausifier, code,
                                  LITERALS_PER_WORD * code.size + SPARE_LITERALS,
                                  &(struct clause_target){pool, &recaster->clauses, 0}))
        return false;
    for (size_t i = 0; i < family_size(&recaster->clauses); i++) {
        struct set clause = family_at(&recaster->clauses, i);
        recaster->literals.size = 0;
        array_append(pool, &recaster->literals, clause.at, clause.size);
        budget_spend(pool_budget(pool), 2 + clause.size);
        if (clause_tidy(&recaster->literals) && !keep_clause(recaster))
            return false;
    }
    keep_idle_symbols(recaster, code);
    for (size_t i = 0; i < recaster->statements.size; i++)
        recaster->statements.at[i].body = family_at(&recaster->bodies, i);
    return true;
}

bool recast_as_horn(struct recaster *recaster, struct set code)
{
    if (recast_as(recaster, code, STATEMENT_JUSTIFICATION) ||
        recast_as(recaster, code, STATEMENT_THRESHOLD))
        if (statement_is_horn(recaster->statements.at))
            return true;
    return multiply_out(recaster, code);
}
