/* A base as it stood at one revision. Any thread may read it while the base is being written, and
 * all that it hands out lasts as long as it does. */
#ifndef CORE_BASE_SNAPSHOT_H
#define CORE_BASE_SNAPSHOT_H

#include "core/base/statement.h"

struct snapshot;

enum { LONGEST_SYMBOL = 1024 };

/* Why these bytes cannot be a symbol, as a phrase such as "is empty", or NULL when they can. */
const char *symbol_fault(const char *name, size_t length);

/* Keeps a snapshot until a matching release, which any thread may do. Both take constant time, and
 * neither can fail. NULL may be released. */
const struct snapshot *snapshot_retain(const struct snapshot *snapshot);
void snapshot_release(const struct snapshot *snapshot);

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

/* Whether `literal` is an assumption, and if so which. `assumption` may be NULL. */
bool snapshot_find_assumption(const struct snapshot *snapshot, lit literal,
                              struct assumption *assumption);

/* The same for the choices alone, by rising id. Each index gives a statement's slot, or false. */
size_t snapshot_choice_slots(const struct snapshot *snapshot);
bool snapshot_choice(const struct snapshot *snapshot, size_t index, size_t *slot);

/* The names of a circuit's inputs, or of its outputs, in order. They need not be symbols in use. */
enum port_kind { PORT_INPUT, PORT_OUTPUT };

struct ports {
    const char *const *at;
    size_t size;
};

struct ports snapshot_ports(const struct snapshot *snapshot, enum port_kind kind);

/* Whether its assumptions are all positive, and its statements all Horn (statement_is_horn). */
bool snapshot_is_horn(const struct snapshot *snapshot);

/* Whether any statement is a threshold. One that is Horn is still more than one clause. */
bool snapshot_has_thresholds(const struct snapshot *snapshot);

/* How many symbols are in use, and how many assumptions and statements there are. */
size_t snapshot_symbol_count(const struct snapshot *snapshot);
size_t snapshot_assumption_count(const struct snapshot *snapshot);
size_t snapshot_statement_count(const struct snapshot *snapshot);

/* The id that the base's next statement would get. */
uint64_t snapshot_next_id(const struct snapshot *snapshot);

/* Whether a statement has this id, and if so where it is, or what it is. */
bool snapshot_find_slot(const struct snapshot *snapshot, uint64_t id, size_t *slot);
bool snapshot_find_statement(const struct snapshot *snapshot, uint64_t id,
                             struct statement *statement);

/* The number of the symbol with this name, or NO_VAR. It may be one that is no longer in use. */
uint32_t snapshot_find_symbol(const struct snapshot *snapshot, const char *name, size_t length);

/* Whether a statement or an assumption mentions `symbol`, which may be any number. */
bool snapshot_knows(const struct snapshot *snapshot, uint32_t symbol);

/* A walk over the statements that have one symbol as a head, or as an antecedent, newest first:
 *     struct mentions walk = snapshot_mentions(snapshot, symbol, ROLE_HEAD);
 *     while (mentions_next(&walk, &slot)) ...
 * Each comes once. A choice, and a formula with no head, have their symbols in both roles. */
enum role { ROLE_HEAD, ROLE_ANTECEDENT };

struct mentions {
    const struct snapshot *snapshot;
    uint32_t next;
};

struct mentions snapshot_mentions(const struct snapshot *snapshot, uint32_t symbol, enum role role);
bool mentions_next(struct mentions *walk, size_t *slot);

/* Appends, in rising order, the slots of the statements that mention `symbol` in any role. */
void snapshot_slots_about(const struct snapshot *snapshot, uint32_t symbol, struct pool *pool,
                          numbers *slots);

/* What changed between two snapshots of one lineage can be read off the later one, from the earlier
 * one's counts onwards: new statements lie in its further slots; snapshot_retracted gives the slot
 * of each retraction, in order; snapshot_reassumed gives the literal that each further assumption
 * slot declared, changed or unassumed. */
size_t snapshot_retractions(const struct snapshot *snapshot);
size_t snapshot_retracted(const struct snapshot *snapshot, size_t index);
lit snapshot_reassumed(const struct snapshot *snapshot, size_t slot);

/* The statement that a slot holds or once held. */
struct statement snapshot_slot(const struct snapshot *snapshot, size_t slot);

#endif
