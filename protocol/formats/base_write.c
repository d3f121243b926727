/* Writes the `base` format. A quoted name declares nothing, so the _EXTRA section at the end says
 * all about the assumptions that capitals do not. */
#include "protocol/formats/base_doubts.h"
#include "protocol/formats/loader.h"
#include "protocol/formats/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Each level up to the highest takes a line. */
enum { HIGHEST_LEVEL = 10000 };

struct export
{
    struct writer *writer;
    const struct snapshot *snapshot;
};

/* Whether the reader takes the name, as it stands, for just this name, and with no warning. */
static bool is_plain(struct word name)
{
    struct error doubt;
    if (strchr("\"_=>", *name.at) || base_find_doubt(&(struct token){.name = name}, &doubt))
        return false;
    struct scanner scanner = {.at = name.at, .end = name.at + name.length};
    while (!base_name_ends(&scanner) && (unsigned char)*scanner.at > ' ')
        scanner.at++;
    return scanner.at == scanner.end;
}

static struct word name_of(const struct export *export, lit literal)
{
    const char *name = snapshot_name(export->snapshot, lit_var(literal));
    return (struct word){name, strlen(name)};
}

static void write_term(const struct export *export, lit literal)
{
    struct word name = name_of(export, literal);
    bool would_declare_wrongly =
        starts_with_capital(name) &&
        !snapshot_find_assumption(export->snapshot, lit_make(lit_var(literal), false), NULL);
    write_raw(export->writer, lit_is_negated(literal) ? "-" : "");
    if (is_plain(name) && !would_declare_wrongly)
        write_bytes(export->writer, name.at, name.length);
    else
        write_quoted(export->writer, name);
}

static void write_clause(const struct export *export, const struct statement *statement)
{
    bool is_clause = statement->form == STATEMENT_CLAUSE;
    for (size_t i = 0; i < statement->body.size; i++)
        if (!is_clause || lit_is_negated(statement->body.at[i])) {
            write_term(export, statement->body.at[i] ^ is_clause);
            write_raw(export->writer, " ");
        }
    write_raw(export->writer, "->");
    for (size_t i = 0; i <= statement->body.size; i++) {
        bool in_body = i < statement->body.size;
        lit literal = in_body ? statement->body.at[i] : statement->head;
        if (in_body ? is_clause && !lit_is_negated(literal) : literal != NO_LIT) {
            write_raw(export->writer, " ");
            write_term(export, literal);
        }
    }
    write_raw(export->writer, ";\n");
    budget_spend(pool_budget(export->writer->pool), 10 * statement->body.size + 1);
}

static int compare_keys(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void write_statements(const struct export *export)
{
    struct writer *writer = export->writer;
    uint64_t *keys = pool_make(writer->pool, uint64_t, snapshot_statement_count(export->snapshot));
    size_t count = 0;
    struct statement statement;
    for (size_t slot = 0; slot < snapshot_statement_slots(export->snapshot); slot++) {
        if (!snapshot_statement(export->snapshot, slot, &statement))
            continue;
        if (!statement_is_one_clause(&statement))
            refuse_export(writer, "base", "statement %" PRIu64 ", a %s", statement.id,
                          statement_form_name(statement.form));
        if (statement.level > HIGHEST_LEVEL)
            refuse_export(writer, "base", "statement %" PRIu64 ", whose level is above %d",
                          statement.id, HIGHEST_LEVEL);
        keys[count++] = (uint64_t)statement.level << 32 | slot;
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    bool has_levels = count && keys[count - 1] >> 32 > 1;
    for (size_t i = 0, level = 0; i < count; i++) {
        statement = snapshot_slot(export->snapshot, (uint32_t)keys[i]);
        while (has_levels && level < statement.level) {
            write_raw(writer, "===== ");
            write_digits(writer, ++level);
            write_raw(writer, "\n");
        }
        write_clause(export, &statement);
    }
    pool_free(writer->pool, keys);
}

/* `value` is NAN for a directive that takes none. */
static void write_directive(const struct export *export, const char *keyword, double value,
                            lit literal)
{
    struct writer *writer = export->writer;
    write_raw(writer, keyword);
    if (!isnan(value)) {
        write_decimal(writer, value);
        write_raw(writer, " ");
    }
    write_term(export, literal);
    write_raw(writer, "\n");
}

static bool is_declared_by_a_capital(const struct export *export, lit literal)
{
    struct word name = name_of(export, literal);
    struct mentions heads = snapshot_mentions(export->snapshot, lit_var(literal), ROLE_HEAD);
    struct mentions antecedents =
        snapshot_mentions(export->snapshot, lit_var(literal), ROLE_ANTECEDENT);
    size_t slot;
    return !lit_is_negated(literal) && starts_with_capital(name) && is_plain(name) &&
           (mentions_next(&antecedents, &slot) || mentions_next(&heads, &slot));
}

static void write_directives(const struct export *export, const struct assumption *assumption)
{
    lit literal = assumption->literal;
    size_t start = export->writer->bytes.size;
    if (!isnan(assumption->probability))
        write_directive(export, "_MASS ", assumption->probability, literal);
    if (assumption->cost != 1) {
        write_raw(export->writer, assumption->cost > 1 ? "_MASS " : "_COST ");
        write_cost(export->writer, assumption);
        write_directive(export, " ", NAN, literal);
    }
    if (assumption->level != 1)
        write_directive(export, "_LEVEL ", assumption->level, literal);
    if (export->writer->bytes.size == start && !is_declared_by_a_capital(export, literal))
        write_directive(export, "_ASSUME ", NAN, literal);
    budget_spend(pool_budget(export->writer->pool), 50);
}

void write_base(struct writer *writer, const struct snapshot *snapshot)
{
    static const char extra[] = "_EXTRA\n";
    struct export export = {writer, snapshot};
    write_statements(&export);
    size_t start = writer->bytes.size;
    write_raw(writer, extra);
    struct assumption assumption;
    for (size_t slot = 0; slot < snapshot_assumption_slots(snapshot); slot++)
        if (snapshot_assumption(snapshot, slot, &assumption))
            write_directives(&export, &assumption);
    if (writer->bytes.size == start + strlen(extra))
        writer->bytes.size = start;
    else
        write_raw(writer, extra);
}
