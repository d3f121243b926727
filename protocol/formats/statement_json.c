#include "protocol/formats/statement_json.h"

#include "core/base/formula.h"
#include "protocol/formats/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SHORT_BODY = 32 };

enum {
    ANTECEDENTS,
    CONSEQUENT,
    CLAUSE,
    FORMULA,
    HEAD,
    INFORMANT,
    LEVEL,
    ID,
    AT_LEAST,
    ONE_OF,
    NAME,
    PRIORS,
    STATEMENT_FIELDS
};

static const char *const statement_fields[] = {
    "antecedents", "consequent", "clause", "formula", "head",   "informant", "level",
    "id",          "at_least",   "one_of", "name",    "priors", NULL};

static bool is_given(const struct json *value)
{
    return value && value->kind != JSON_KIND_NULL;
}

static uint32_t read_symbol(const struct intake *intake, const struct json *value, size_t skip)
{
    if (value->kind != JSON_KIND_STRING)
        json_fail(intake->document, value, "must be a string");
    const char *fault = symbol_fault(value->text + skip, value->size - skip);
    if (fault)
        json_fail(intake->document, value, "names a symbol that %s", fault);
    return change_symbol(intake->change, value->text + skip, value->size - skip);
}

lit intake_literal(const struct intake *intake, const struct json *value)
{
    bool negated = value->kind == JSON_KIND_STRING && value->text[0] == '-';
    return lit_make(read_symbol(intake, value, negated), negated);
}

static uint32_t read_level(const struct intake *intake, const struct json *level)
{
    return is_given(level) ? json_as_whole(intake->document, level, 1, INT32_MAX) : 0;
}

static struct statement start_statement(const struct intake *intake, enum statement_form form,
                                        const struct json *informant, const struct json *level)
{
    const char *own = is_given(informant) ? json_as_text(intake->document, informant) : NULL;
    return (struct statement){.form = form,
                              .head = NO_LIT,
                              .level = read_level(intake, level),
                              .states_level = is_given(level),
                              .informant = intake->informant ? intake->informant : own};
}

/* `list` and `consequent` may be NULL, but a choice has a list. */
static uint64_t add_literals(const struct intake *intake, struct statement *statement,
                             const struct json *list, const struct json *consequent)
{
    struct pool *pool = change_pool(intake->change);
    size_t size = list ? json_as_list(intake->document, list)->size : 0;
    lit few[SHORT_BODY], *body = size > SHORT_BODY ? pool_make(pool, lit, size) : few;
    for (size_t i = 0; i < size; i++)
        body[i] = intake_literal(intake, list + 1 + i); /* all before it were strings */
    struct statement whole = *statement;
    whole.body = (struct set){body, size};
    whole.head = is_given(consequent) ? intake_literal(intake, consequent) : NO_LIT;
    struct error fault;
    if (whole.form == STATEMENT_CHOICE && change_find_choice_fault(intake->change, &whole, &fault))
        json_fail(intake->document, list, "has a fault: %s", fault.message);
    uint64_t id = change_add(intake->change, &whole);
    if (body != few)
        pool_free(pool, body);
    return id;
}

static void read_at_least(const struct intake *intake, struct statement *statement,
                          const struct json *at_least)
{
    if (!is_given(at_least))
        return;
    statement->form = STATEMENT_THRESHOLD;
    statement->at_least = json_as_whole(intake->document, at_least, 0, FORMULA_HIGHEST_NUMBER);
}

uint64_t intake_rule(const struct intake *intake, const struct json *antecedents,
                     const struct json *consequent, const struct json *at_least,
                     const struct json *informant, const struct json *level)
{
    struct statement statement = start_statement(intake, STATEMENT_JUSTIFICATION, informant, level);
    read_at_least(intake, &statement, at_least);
    return add_literals(intake, &statement, antecedents, consequent);
}

uint64_t intake_justification(const struct intake *intake, const struct json *antecedents,
                              const struct json *consequent, const struct json *informant,
                              const struct json *level)
{
    return intake_rule(intake, antecedents, consequent, NULL, informant, level);
}

static uint64_t add_choice(const struct intake *intake, struct statement *choice,
                           const struct json *const *fields)
{
    const struct document *document = intake->document;
    struct pool *pool = change_pool(intake->change);
    size_t size = json_as_list(document, fields[ONE_OF])->size;
    double *priors = NULL;
    if (is_given(fields[NAME]))
        choice->name = json_as_text(document, fields[NAME]);
    if (is_given(fields[PRIORS])) {
        if (json_as_list(document, fields[PRIORS])->size != size)
            json_fail(document, fields[PRIORS],
                      "must have %zu numbers: one for each value of %s%s%s", size,
                      choice->name ? "the choice \"" : "the choice",
                      choice->name ? choice->name : "", choice->name ? "\"" : "");
        choice->priors = priors = pool_make(pool, double, size);
        for (size_t i = 0; i < size; i++) /* all before it were numbers */
            priors[i] = json_as_number(document, fields[PRIORS] + 1 + i) + 0.0; /* -0.0 */
    }
    uint64_t id = add_literals(intake, choice, fields[ONE_OF], NULL);
    pool_free(pool, priors);
    return id;
}

struct formula_work {
    const struct intake *intake;
    const struct json *value;
    struct statement *statement;
    struct error fault;
};

static void parse_and_add(void *argument)
{
    struct formula_work *work = argument;
    work->statement->id =
        change_add_formula(work->intake->change, work->statement, work->intake->max_nesting);
}

static void name_the_formula(void *argument)
{
    const struct formula_work *work = argument;
    const struct document *document = work->intake->document;
    if (document->source)
        json_fail(document, work->value, "has a fault at its column %zu: %s", work->fault.column,
                  work->fault.message);
    json_fail(document, work->value, "has a fault: %s", work->fault.message);
}

/* One formula among thousands is hard to find, so a fault's message says which it is. */
static uint64_t add_formula(const struct intake *intake, struct statement *statement,
                            const struct json *formula, const struct json *head)
{
    statement->text = json_as_text(intake->document, formula);
    if (is_given(head))
        statement->head = lit_make(read_symbol(intake, head, 0), false);
    struct budget *budget = pool_budget(change_pool(intake->change));
    struct formula_work work = {.intake = intake, .value = formula, .statement = statement};
    enum stop stop = budget_try(budget, parse_and_add, &work);
    if (!stop)
        return statement->id;
    if (stop == STOP_ERROR && budget->error.line) {
        work.fault = budget->error;
        budget_try(budget, name_the_formula, &work);
        budget->error.kind = work.fault.kind;
        if (!intake->document->source) {
            budget->error.line = work.fault.line;
            budget->error.column = work.fault.column;
        }
    }
    budget_stop(budget, stop);
}

static enum statement_form read_form(const struct intake *intake, const struct json *value,
                                     const struct json *const *fields)
{
    bool justifies = fields[ANTECEDENTS] || fields[CONSEQUENT];
    if (justifies + !!fields[CLAUSE] + !!fields[FORMULA] + !!fields[ONE_OF] != 1)
        json_fail(
            intake->document, value,
            "must have exactly one form: antecedents and consequent, clause, formula, or one_of");
    if (justifies && !fields[CONSEQUENT])
        json_fail(intake->document, value, "needs a consequent, or null for a contradiction");
    if (fields[HEAD] && !fields[FORMULA])
        json_fail(intake->document, fields[HEAD], "goes only with a formula");
    if (fields[AT_LEAST] && !justifies)
        json_fail(intake->document, fields[AT_LEAST], "goes only with antecedents");
    if ((fields[NAME] || fields[PRIORS]) && !fields[ONE_OF])
        json_fail(intake->document, fields[fields[NAME] ? NAME : PRIORS], "goes only with one_of");
    return justifies        ? STATEMENT_JUSTIFICATION
           : fields[ONE_OF] ? STATEMENT_CHOICE
           : fields[CLAUSE] ? STATEMENT_CLAUSE
                            : STATEMENT_FORMULA;
}

static uint64_t read_id(const struct intake *intake, const struct json *value)
{
    if (!value)
        return 0;
    if (intake->ids == IDS_REFUSED)
        json_fail(intake->document, value, "cannot be chosen: the base gives the ids");
    uint64_t id = json_as_whole(intake->document, value, 1, HIGHEST_ID);
    if (intake->ids == IDS_IGNORED)
        return 0;
    if (id < change_next_id(intake->change))
        json_fail(intake->document, value, "must be above the id before it, %" PRIu64,
                  change_next_id(intake->change) - 1);
    return id;
}

uint64_t intake_statement(const struct intake *intake, const struct json *value)
{
    const struct json *fields[STATEMENT_FIELDS];
    json_as_fields(intake->document, value, statement_fields, fields);
    enum statement_form form = read_form(intake, value, fields);
    struct statement statement = start_statement(intake, form, fields[INFORMANT], fields[LEVEL]);
    statement.id = read_id(intake, fields[ID]);
    if (form == STATEMENT_FORMULA)
        return add_formula(intake, &statement, fields[FORMULA], fields[HEAD]);
    if (form == STATEMENT_CHOICE)
        return add_choice(intake, &statement, fields);
    read_at_least(intake, &statement, fields[AT_LEAST]);
    return add_literals(intake, &statement, fields[form == STATEMENT_CLAUSE ? CLAUSE : ANTECEDENTS],
                        fields[CONSEQUENT]);
}

/* A string of digits will do, since that is how a large cost is listed. */
static amount read_cost(const struct document *document, const struct json *value)
{
    bool has_text = value->kind == JSON_KIND_NUMBER || value->kind == JSON_KIND_STRING;
    amount cost = has_text ? number_whole((struct word){value->text, value->size}) : NAN;
    if (isnan(cost) && value->kind == JSON_KIND_STRING)
        json_fail(document, value, "must be a number, or the digits of a whole one below 2^64");
    if (isnan(cost))
        cost = json_as_number(document, value);
    if (cost < 0)
        json_fail(document, value, "must be 0 or more");
    return cost;
}

static struct assumption read_assumption(const struct intake *intake, const struct json *value)
{
    enum { LITERAL, PROBABILITY, COST, ITS_LEVEL, FIELDS };
    static const char *const names[] = {"literal", "probability", "cost", "level", NULL};
    const struct document *document = intake->document;
    const struct json *fields[FIELDS] = {value};
    if (value->kind != JSON_KIND_STRING && value->kind != JSON_KIND_OBJECT)
        json_fail(document, value, "must be a literal, or an object with a literal");
    if (value->kind == JSON_KIND_OBJECT)
        json_as_fields(document, value, names, fields);
    if (!fields[LITERAL])
        json_fail(document, value, "needs a literal");
    struct assumption assumption = {.literal = intake_literal(intake, fields[LITERAL]),
                                    .level = read_level(intake, fields[ITS_LEVEL]),
                                    .probability = NAN};
    if (is_given(fields[PROBABILITY])) {
        double probability = json_as_number(document, fields[PROBABILITY]);
        if (probability < 0 || probability > 1)
            json_fail(document, fields[PROBABILITY], "must be from 0 to 1");
        assumption.probability = fabs(probability); /* -0.0 */
    }
    if (is_given(fields[COST]))
        assumption.cost = stated_cost(read_cost(document, fields[COST]));
    return assumption;
}

lit intake_assumption(const struct intake *intake, const struct json *value)
{
    struct assumption assumption = read_assumption(intake, value);
    change_assume(intake->change, assumption);
    return assumption.literal;
}

static void write_named(struct writer *writer, const struct snapshot *snapshot, lit literal)
{
    if (literal == NO_LIT)
        write_null(writer);
    else
        write_literal(writer, snapshot_name(snapshot, lit_var(literal)), lit_is_negated(literal));
}

static void write_literals(struct writer *writer, const struct snapshot *snapshot,
                           const struct statement *statement)
{
    const char *field = statement_is_rule(statement)          ? "antecedents"
                        : statement->form == STATEMENT_CLAUSE ? "clause"
                                                              : "one_of";
    write_open(write_name(writer, field), '[');
    for (size_t i = 0; i < statement->body.size; i++) {
        budget_spend(pool_budget(writer->pool), 2);
        write_named(writer, snapshot, statement->body.at[i]);
    }
    write_close(writer, ']');
    if (statement_is_rule(statement))
        write_named(write_name(writer, "consequent"), snapshot, statement->head);
    if (statement->form == STATEMENT_THRESHOLD)
        write_whole(write_name(writer, "at_least"), statement->at_least);
    if (statement->name)
        write_text(write_name(writer, "name"), statement->name);
    if (statement->priors) {
        write_open(write_name(writer, "priors"), '[');
        for (size_t i = 0; i < statement->body.size; i++) {
            budget_spend(pool_budget(writer->pool), 30);
            write_number(writer, statement->priors[i]);
        }
        write_close(writer, ']');
    }
}

static int compare_symbols(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void write_symbols(struct writer *writer, const struct snapshot *snapshot, struct set code)
{
    numbers symbols = {0};
    for (size_t i = 0; i < code.size; i++)
        if (formula_is_literal(code.at[i]))
            array_push(writer->pool, &symbols, lit_var(code.at[i]));
    numbers_make_set(&symbols);
    bool *is_written = pool_make(writer->pool, bool, symbols.size);
    write_open(writer, '[');
    for (size_t i = 0; i < code.size; i++) {
        budget_spend(pool_budget(writer->pool), 4);
        if (!formula_is_literal(code.at[i]))
            continue;
        uint32_t symbol = lit_var(code.at[i]);
        const uint32_t *found =
            bsearch(&symbol, symbols.at, symbols.size, sizeof symbol, compare_symbols);
        if (!is_written[found - symbols.at])
            write_text(writer, snapshot_name(snapshot, symbol));
        is_written[found - symbols.at] = true;
    }
    write_close(writer, ']');
    pool_free(writer->pool, is_written);
    array_free(writer->pool, &symbols);
}

void write_statement(struct writer *writer, const struct snapshot *snapshot,
                     const struct statement *statement, bool with_symbols)
{
    write_open(writer, '{');
    write_whole(write_name(writer, "id"), statement->id);
    if (statement->form == STATEMENT_FORMULA) {
        write_text(write_name(writer, "formula"), statement->text);
        if (statement->head != NO_LIT)
            write_named(write_name(writer, "head"), snapshot, statement->head);
        if (with_symbols)
            write_symbols(write_name(writer, "symbols"), snapshot, statement->body);
    } else {
        write_literals(writer, snapshot, statement);
    }
    if (statement->informant)
        write_text(write_name(writer, "informant"), statement->informant);
    if (statement->states_level)
        write_whole(write_name(writer, "level"), statement->level);
    write_close(writer, '}');
}

void write_assumption(struct writer *writer, const struct snapshot *snapshot,
                      const struct assumption *assumption)
{
    write_open(writer, '{');
    write_named(write_name(writer, "literal"), snapshot, assumption->literal);
    if (!isnan(assumption->probability))
        write_number(write_name(writer, "probability"), assumption->probability);
    uint64_t whole;
    if (assumption_whole_cost(assumption, &whole) && whole > HIGHEST_PLAIN_WHOLE) {
        char digits[24];
        snprintf(digits, sizeof digits, "%" PRIu64, whole);
        write_text(write_name(writer, "cost"), digits);
    } else {
        write_number(write_name(writer, "cost"), (double)assumption->cost);
    }
    write_whole(write_name(writer, "level"), assumption->level);
    write_close(writer, '}');
}

void write_ports(struct writer *writer, const struct snapshot *snapshot)
{
    if (!snapshot_ports(snapshot, PORT_INPUT).size && !snapshot_ports(snapshot, PORT_OUTPUT).size)
        return;
    for (enum port_kind kind = PORT_INPUT; kind <= PORT_OUTPUT; kind++) {
        struct ports ports = snapshot_ports(snapshot, kind);
        write_open(write_name(writer, kind == PORT_INPUT ? "inputs" : "outputs"), '[');
        for (size_t i = 0; i < ports.size; i++) {
            budget_spend(pool_budget(writer->pool), 4);
            write_text(writer, ports.at[i]);
        }
        write_close(writer, ']');
    }
}
