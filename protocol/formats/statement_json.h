/* Statements and assumptions as JSON, in and out. The readers fail as json_fail does, but that a
 * formula's fault keeps its own kind, line and column. The document must outlast the write. */
#ifndef PROTOCOL_FORMATS_STATEMENT_JSON_H
#define PROTOCOL_FORMATS_STATEMENT_JSON_H

#include "core/base/change.h"
#include "protocol/json/writer.h"

/* A write, and the JSON that it is read from. */
struct intake {
    struct change *change;
    const struct document *document;
    size_t max_nesting;

    /* For whole bases: the informant that replaces each statement's own, and what `id` means. */
    const char *informant;
    enum { IDS_REFUSED, IDS_IGNORED, IDS_KEPT } ids;
};

lit intake_literal(const struct intake *intake, const struct json *value);

/* Adds a statement of any form, and returns its id. */
uint64_t intake_statement(const struct intake *intake, const struct json *value);

/* The same for a justification or a threshold whose fields come apart. Any but `consequent` may be
 * NULL. */
uint64_t intake_rule(const struct intake *intake, const struct json *antecedents,
                     const struct json *consequent, const struct json *at_least,
                     const struct json *informant, const struct json *level);
uint64_t intake_justification(const struct intake *intake, const struct json *antecedents,
                              const struct json *consequent, const struct json *informant,
                              const struct json *level);

/* Declares an assumption, given as a literal or as an object, and returns its literal. */
lit intake_assumption(const struct intake *intake, const struct json *value);

/* A statement as it was sent, with its id; and if asked, a formula's symbols as they first come. */
void write_statement(struct writer *writer, const struct snapshot *snapshot,
                     const struct statement *statement, bool with_symbols);

/* An object, which has no `probability` if the assumption has none. */
void write_assumption(struct writer *writer, const struct snapshot *snapshot,
                      const struct assumption *assumption);

/* The members `inputs` and `outputs`, if the base has any of either. */
void write_ports(struct writer *writer, const struct snapshot *snapshot);

#endif
