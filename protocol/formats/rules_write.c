/* Writes the `rules` format, so that each statement comes back with its meaning and its roles. */
#include "protocol/formats/number.h"
#include "protocol/formats/rules_reader.h"

#include <inttypes.h>
#include <math.h>

struct exporter {
    struct namer namer;
    struct writer *writer;
    const struct snapshot *snapshot;
    struct choice_list choices;
    struct recaster recaster;
    /* For quoting the keywords in a formula's text. */
    struct formula_reader reader;
    struct writer requoted;
    const char *copied; /* up to here */
    numbers code;
};

static bool is_word(struct word name)
{
    return formula_name_length(name.at, name.length) == name.length;
}

/* Whether the reader would not take the name as it stands, or would warn of it. */
static bool needs_quotes(const struct exporter *exporter, struct word name)
{
    if (!is_word(name) || formula_is_keyword(name) || word_is_in_any_case(name, "assume") ||
        rules_doubt(name))
        return true;
    const char *sign = memchr(name.at, '=', name.length);
    struct word choice = {name.at, sign ? (size_t)(sign - name.at) : name.length};
    return !sign != !choice_list_find(&exporter->choices, choice);
}

static void write_word(struct writer *writer, struct word name, bool is_quoted)
{
    budget_spend(pool_budget(writer->pool), 10);
    if (is_quoted)
        write_quoted(writer, name);
    else
        write_bytes(writer, name.at, name.length);
}

static void write_term(const struct exporter *exporter, lit literal)
{
    struct word name = text_word(snapshot_name(exporter->snapshot, lit_var(literal)));
    write_raw(exporter->writer, lit_is_negated(literal) ? "!" : "");
    write_word(exporter->writer, name, needs_quotes(exporter, name));
}

static void list_choices(struct exporter *exporter)
{
    const struct snapshot *snapshot = exporter->snapshot;
    const struct named_choice *choice;
    for (size_t i = 0, slot; i < snapshot_choice_slots(snapshot); i++)
        if (snapshot_choice(snapshot, i, &slot) &&
            (choice = choice_list_add_stored(&exporter->choices, snapshot, slot)))
            refuse_export(exporter->writer, "rules", "two choices named \"%s\"", choice->name);
    for (uint32_t symbol = 0; symbol < snapshot_symbol_slots(snapshot); symbol++) {
        budget_spend(pool_budget(exporter->writer->pool), 8);
        const char *name = snapshot_name(snapshot, symbol);
        if ((choice = choice_list_find_lacking(&exporter->choices, name)) &&
            snapshot_knows(snapshot, symbol))
            refuse_export(exporter->writer, "rules",
                          "the symbol \"%s\", which is no value of the choice \"%s\"", name,
                          choice->name);
    }
}

static void write_ports_line(const struct exporter *exporter, const char *keyword,
                             enum port_kind kind)
{
    const struct snapshot *snapshot = exporter->snapshot;
    struct ports ports = snapshot_ports(snapshot, kind);
    for (size_t i = 0; i < ports.size; i++) {
        struct word name = text_word(ports.at[i]);
        bool is_known =
            choice_list_find(&exporter->choices, name) ||
            snapshot_knows(snapshot, snapshot_find_symbol(snapshot, name.at, name.length));
        write_raw(exporter->writer, i ? ", " : keyword);
        write_word(exporter->writer, name, !is_known || !is_word(name) || formula_is_keyword(name));
    }
    write_raw(exporter->writer, ports.size ? "\n" : "");
}

static void write_assume_line(const struct exporter *exporter, const struct assumption *assumption)
{
    struct writer *writer = exporter->writer;
    write_raw(writer, "assume ");
    write_term(exporter, assumption->literal);
    if (!isnan(assumption->probability)) {
        write_raw(writer, " ");
        write_decimal(writer, assumption->probability);
    }
    if (assumption->cost != 1) {
        write_raw(writer, " cost ");
        write_cost(writer, assumption);
    }
    if (assumption->level != 1) {
        write_raw(writer, " level ");
        write_digits(writer, assumption->level);
    }
    write_raw(writer, "\n");
    budget_spend(pool_budget(writer->pool), 50);
}

static void write_choice(const struct exporter *exporter, const struct statement *choice)
{
    struct writer *writer = exporter->writer;
    struct word name = text_word(choice->name ? choice->name : "");
    bool has_own_values = name.length && choice_list_find(&exporter->choices, name)->count;
    write_raw(writer, has_own_values ? "choice " : name.length ? "one_of " : "one_of");
    write_word(writer, name, !is_word(name) || formula_is_keyword(name));
    for (size_t i = 0; i < choice->body.size; i++) {
        write_raw(writer, i ? ", " : ": ");
        if (has_own_values) {
            const char *symbol = snapshot_name(exporter->snapshot, lit_var(choice->body.at[i]));
            struct word value = text_word(symbol + name.length + 1);
            write_word(writer, value, !is_word(value) || rules_doubt(text_word(symbol)));
        } else {
            write_term(exporter, choice->body.at[i]);
        }
        if (choice->priors) {
            write_raw(writer, " ");
            write_decimal(writer, choice->priors[i]);
            budget_spend(pool_budget(writer->pool), 30);
        }
    }
}

/* Writes a justification, a threshold or a clause as `a & b -> c | d`. */
static void write_implication(const struct exporter *exporter, const struct statement *statement)
{
    struct writer *writer = exporter->writer;
    bool is_clause = statement->form == STATEMENT_CLAUSE;
    bool counts = statement->form == STATEMENT_THRESHOLD;
    size_t left = 0, right = 0;
    if (counts) {
        write_raw(writer, "atleast(");
        write_digits(writer, statement->at_least);
    }
    for (size_t i = 0; i < statement->body.size; i++)
        if (!is_clause || lit_is_negated(statement->body.at[i])) {
            write_raw(writer, counts ? ", " : left ? " & " : "");
            write_term(exporter, statement->body.at[i] ^ is_clause);
            left++;
        }
    write_raw(writer, counts ? ") -> " : left ? " -> " : "");
    for (size_t i = 0; is_clause && i < statement->body.size; i++)
        if (!lit_is_negated(statement->body.at[i])) {
            write_raw(writer, right++ ? " | " : "");
            write_term(exporter, statement->body.at[i]);
        }
    if (statement->head != NO_LIT)
        write_term(exporter, statement->head);
    else if (!right)
        write_raw(writer, "false");
}

static uint32_t quote_if_needed(struct namer *namer, const char *name, size_t length)
{
    struct exporter *exporter = (struct exporter *)namer;
    struct word word = {name, length};
    budget_spend(pool_budget(exporter->writer->pool), 10);
    if (*exporter->reader.place != '"' && needs_quotes(exporter, word)) {
        write_bytes(&exporter->requoted, exporter->copied, name - exporter->copied);
        write_quoted(&exporter->requoted, word);
        exporter->copied = name + length;
    }
    return 0;
}

static void write_formula(struct exporter *exporter, const char *text)
{
    struct writer *requoted = &exporter->requoted;
    struct scanner *scanner = exporter->reader.scanner;
    scanner->start = scanner->at = exporter->copied = text;
    scanner->end = text + strlen(text);
    requoted->bytes.size = exporter->code.size = 0;
    formula_read(&exporter->reader, &exporter->code);
    write_raw(requoted, exporter->copied);
    rules_write_on_one_line(exporter->writer,
                            (struct word){requoted->bytes.at, requoted->bytes.size});
}

/* Whether the reader, left to itself, would give it other roles. */
static bool must_name_form(struct exporter *exporter, const struct statement *statement)
{
    if (statement->form == STATEMENT_FORMULA)
        return statement->head == NO_LIT && recast_as_horn(&exporter->recaster, statement->body);
    if (statement->form == STATEMENT_CHOICE)
        return false;
    size_t heads = 0;
    for (size_t i = 0; statement->form == STATEMENT_CLAUSE && i < statement->body.size; i++)
        heads += !lit_is_negated(statement->body.at[i]);
    return heads > 1 || !statement_is_horn(statement);
}

static void write_attributes(struct exporter *exporter, const struct statement *statement)
{
    struct writer *writer = exporter->writer;
    size_t start = writer->bytes.size;
    if (must_name_form(exporter, statement)) {
        write_raw(writer, "  [");
        write_raw(writer, statement_form_name(statement->form));
    } else if (statement->form == STATEMENT_FORMULA && statement->head != NO_LIT) {
        write_raw(writer, "  [head ");
        write_term(exporter, statement->head);
    }
    if (statement->level > 1) {
        write_raw(writer, writer->bytes.size > start ? ", level " : "  [level ");
        write_digits(writer, statement->level);
    }
    write_raw(writer, writer->bytes.size > start ? "]\n" : "\n");
}

static void write_line(struct exporter *exporter, const struct statement *statement)
{
    budget_spend(pool_budget(exporter->writer->pool), 10);
    if (!statement->body.size && !statement_is_one_clause(statement))
        refuse_export(exporter->writer, "rules", "statement %" PRIu64 ", a %s with no literals",
                      statement->id, statement_form_name(statement->form));
    if (statement->form == STATEMENT_FORMULA)
        write_formula(exporter, statement->text);
    else if (statement->form == STATEMENT_CHOICE)
        write_choice(exporter, statement);
    else
        write_implication(exporter, statement);
    write_attributes(exporter, statement);
}

void write_rules(struct writer *writer, const struct snapshot *snapshot)
{
    struct scanner scanner = {.pool = writer->pool};
    struct exporter exporter = {.namer = {quote_if_needed},
                                .writer = writer,
                                .snapshot = snapshot,
                                .choices = choice_list_make(writer->pool, snapshot),
                                .recaster.pool = writer->pool,
                                .requoted.pool = writer->pool};
    exporter.reader = (struct formula_reader){
        .scanner = &scanner, .namer = &exporter.namer, .max_nesting = SIZE_MAX};
    list_choices(&exporter);
    write_ports_line(&exporter, "input ", PORT_INPUT);
    write_ports_line(&exporter, "output ", PORT_OUTPUT);
    struct assumption assumption;
    for (size_t slot = 0; slot < snapshot_assumption_slots(snapshot); slot++)
        if (snapshot_assumption(snapshot, slot, &assumption))
            write_assume_line(&exporter, &assumption);
    struct statement statement;
    for (size_t slot = 0; slot < snapshot_statement_slots(snapshot); slot++)
        if (snapshot_statement(snapshot, slot, &statement))
            write_line(&exporter, &statement);
}
