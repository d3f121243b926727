/* DIMACS CNF, in and out. */
#include "protocol/formats/cnf.h"

#include <inttypes.h>

void read_dimacs(struct loader *loader)
{
    struct cnf cnf = cnf_start(loader, "cnf");
    cnf.notes = cnf_notes_new(loader);
    while (cnf_next_clause(&cnf)) {
        cnf_read_literals(&cnf);
        if (loader->load->soft)
            loader_soften(loader, cnf.clauses, 0, 0);
        loader_add(loader, STATEMENT_CLAUSE, NO_LIT, NULL);
    }
    cnf_finish(&cnf, true);
    cnf_finish_notes(cnf.notes, cnf.highest_variable);
}

struct export
{
    struct writer clauses;
    const struct snapshot *snapshot;
    uint64_t highest_variable;
};

static void write_variable(struct export *export, lit literal)
{
    const char *name = snapshot_name(export->snapshot, lit_var(literal));
    struct scanner digits = {.at = name, .end = name + strlen(name)};
    uint64_t variable;
    if (*name == '0' || !take_whole(&digits, &variable) || *digits.at)
        refuse_export(&export->clauses, "dimacs", "the symbol \"%s\", which is not a number", name);
    if (variable > export->highest_variable)
        export->highest_variable = variable;
    write_raw(&export->clauses, lit_is_negated(literal) ? "-" : "");
    write_raw(&export->clauses, name);
    write_raw(&export->clauses, " ");
}

static void write_clause(struct export *export, const struct statement *statement)
{
    if (!statement_is_one_clause(statement))
        refuse_export(&export->clauses, "dimacs", "statement %" PRIu64 ", a %s", statement->id,
                      statement_form_name(statement->form));
    if (statement->level > 1)
        refuse_export(&export->clauses, "dimacs", "the level of statement %" PRIu64, statement->id);
    for (size_t i = 0; i < statement->body.size; i++)
        write_variable(export,
                       statement->body.at[i] ^ (statement->form == STATEMENT_JUSTIFICATION));
    if (statement->head != NO_LIT)
        write_variable(export, statement->head);
    write_raw(&export->clauses, "0\n");
    budget_spend(pool_budget(export->clauses.pool), 5 * statement->body.size + 1);
}

void write_dimacs(struct writer *writer, const struct snapshot *snapshot)
{
    if (snapshot_assumption_count(snapshot))
        refuse_export(writer, "dimacs", "assumptions");
    struct export export = {.clauses.pool = writer->pool, .snapshot = snapshot};
    struct statement statement;
    for (size_t slot = 0; slot < snapshot_statement_slots(snapshot); slot++)
        if (snapshot_statement(snapshot, slot, &statement))
            write_clause(&export, &statement);
    write_raw(writer, "p cnf ");
    write_digits(writer, export.highest_variable);
    write_raw(writer, " ");
    write_digits(writer, snapshot_statement_count(snapshot));
    write_raw(writer, "\n");
    write_bytes(writer, export.clauses.bytes.at, export.clauses.bytes.size);
    array_free(writer->pool, &export.clauses.bytes);
}
