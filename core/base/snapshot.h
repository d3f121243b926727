/* A base as it stood at one revision. Any thread may read it while the base is being written, and
 * all that it hands out lasts as long as it does. */
#ifndef CORE_BASE_SNAPSHOT_H
#define CORE_BASE_SNAPSHOT_H

#include "core/sets/family.h"
#include "core/util/lit.h"

struct snapshot;

enum statement_form { STATEMENT_JUSTIFICATION, STATEMENT_CLAUSE, STATEMENT_FORMULA };

struct statement {
    uint64_t id;
    enum statement_form form;
    /* A justification's antecedents, a clause's literals, or a formula's code; all as sent. */
    struct set body;
    lit head;         /* the consequent, or a formula's head as a positive literal; or NO_LIT */
    uint32_t level;   /* from 1 */
    const char *text; /* a formula as it was sent, or NULL */
    const char *informant; /* or NULL */
};

struct assumption {
    lit literal;
    uint32_t level;
    double probability; /* NAN when it has none */
    double cost;
};

uint64_t snapshot_revision(const struct snapshot *snapshot);

/* Two snapshots with the same lineage number their symbols and slots alike, and with the same
 * revision too they are equal. It changes when a base is dropped, compacted or rolled back. */
uint64_t snapshot_lineage(const struct snapshot *snapshot);

/* Symbols are numbered below this. Some of them may no longer be mentioned by anything. */
uint32_t snapshot_symbol_slots(const struct snapshot *snapshot);
const char *snapshot_name(const struct snapshot *snapshot, uint32_t symbol);

/* Statements lie in slots below this, by rising id. A slot that holds none gives false. */
size_t snapshot_statement_slots(const struct snapshot *snapshot);
bool snapshot_statement(const struct snapshot *snapshot, size_t slot, struct statement *statement);

/* The same for assumptions. */
size_t snapshot_assumption_slots(const struct snapshot *snapshot);
bool snapshot_assumption(const struct snapshot *snapshot, size_t slot,
                         struct assumption *assumption);

/* Whether `literal` is an assumption, and if so which. */
bool snapshot_find_assumption(const struct snapshot *snapshot, lit literal,
                              struct assumption *assumption);

/* Whether its assumptions are all positive, and its statements all Horn clauses. */
bool snapshot_is_horn(const struct snapshot *snapshot);

#endif
