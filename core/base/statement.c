#include "core/base/statement.h"

#include "core/base/formula.h"

const char *statement_form_name(enum statement_form form)
{
    static const char *const names[] = {"justification", "clause", "formula", "threshold",
                                        "choice"};
    return names[form];
}

bool statement_is_horn(const struct statement *statement)
{
    bool flips = statement_is_rule(statement);
    if (!flips && statement->form != STATEMENT_CLAUSE)
        return false;
    lit positive = lit_is_negated(statement->head) ? NO_LIT : statement->head;
    for (size_t i = 0; i < statement->body.size; i++) {
        lit literal = statement->body.at[i] ^ flips;
        if (lit_is_negated(literal))
            continue;
        if (positive != NO_LIT && positive != literal)
            return false;
        positive = literal;
    }
    return true;
}

void statement_append_code(struct pool *pool, const struct statement *statement, numbers *code)
{
    struct set body = statement->body;
    uint32_t consequent = statement_has_consequent(statement) ? statement->head : FORMULA_FALSE;
    if (statement_is_one_clause(statement)) {
        array_push(pool, code, consequent);
        for (size_t i = 0; i < body.size; i++) {
            array_push(pool, code, body.at[i] ^ statement_is_rule(statement));
            array_push(pool, code, FORMULA_OR);
        }
        return;
    }
    array_append(pool, code, body.at, body.size);
    if (statement->form == STATEMENT_CHOICE) {
        formula_append_count(pool, code, FORMULA_EXACTLY, 1, body.size);
    } else if (statement->form == STATEMENT_THRESHOLD) {
        formula_append_count(pool, code, FORMULA_AT_LEAST, statement->at_least, body.size);
        array_push(pool, code, consequent);
        array_push(pool, code, FORMULA_IMPLIES);
    }
}

bool assumption_whole_cost(const struct assumption *assumption, uint64_t *cost)
{
    if (assumption->cost >= 0x1p64L)
        return false;
    *cost = (uint64_t)assumption->cost;
    return *cost == assumption->cost;
}
