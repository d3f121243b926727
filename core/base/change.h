/* One write while it is being built, inside base_write. Nothing of it shows until all of it does.
 * Any function here may unwind. Each copies what it is given. */
#ifndef CORE_BASE_CHANGE_H
#define CORE_BASE_CHANGE_H

#include "core/base/base.h"

/* Ids stay exact in any reader of JSON. */
#define HIGHEST_ID ((UINT64_C(1) << 53) - 1)

/* The scratch pool that base_write was given. */
struct pool *change_pool(const struct change *change);

/* The base as it stood before this change. */
const struct snapshot *change_before(const struct change *change);

/* Drops all statements, assumptions and ports. Revisions and ids go on. It must be the first step.
 */
void change_clear(struct change *change);

/* The same for a base at revision 0, whose ids then start again from 1. */
void change_restart(struct change *change);

/* The number of the symbol, or the literal ("x" or "-x"), with this name. The name need not be
 * terminated. Fails with ERROR_PARAMS when symbol_fault finds fault with it. */
uint32_t change_symbol(struct change *change, const char *name, size_t length);
lit change_literal(struct change *change, const char *name, size_t length);

/* The number of a symbol that the base or this change has met, or NO_VAR; and a symbol's name. */
uint32_t change_find_symbol(const struct change *change, const char *name, size_t length);
const char *change_name(const struct change *change, uint32_t symbol);

/* Symbols are numbered below this so far, in the order in which they were met. */
uint32_t change_symbol_slots(const struct change *change);

/* Whether a choice over this change's symbols is at fault: it has a symbol twice, a name that could
 * not be a symbol, or priors that are not shares of 1. If so, `fault` says which choice and why. */
bool change_find_choice_fault(struct change *change, const struct statement *choice,
                              struct error *fault);

/* Adds a statement over this change's symbols, and returns its id. A `level` of 0 means 1. An `id`
 * of 0 means the next; any other must be at least change_next_id, or it fails with ERROR_PARAMS.
 * So does a choice that is at fault. The informant's bytes must stay as they are until the write
 * ends. */
uint64_t change_add(struct change *change, const struct statement *statement);

/* The same for a formula, whose `text` is parsed to get its `body`. Fails as formula_parse does. */
uint64_t change_add_formula(struct change *change, const struct statement *statement,
                            size_t max_nesting);

/* The id that the next statement gets. change_skip_ids raises it to `id`, if it is lower. */
uint64_t change_next_id(const struct change *change);
void change_skip_ids(struct change *change, uint64_t id);

/* Declares an assumption, or changes its fields. A NAN probability, a cost of 0 and a level of 0
 * each leave that field as it is, or at its default. The caller has checked their ranges. */
void change_assume(struct change *change, struct assumption assumption);

/* The `cost` with which change_assume is asked for this one, be it 0. A cost that is not a whole
 * number below 2^64 must be one that a double holds. */
static inline amount stated_cost(amount cost)
{
    return cost > 0 ? cost : -1;
}

/* Fails with ERROR_NOT_FOUND unless `literal` was an assumption before this change. */
void change_unassume(struct change *change, lit literal);

/* Retracts a statement that the base held before this change, or fails with ERROR_NOT_FOUND.
 * Returns false when this change has retracted it already. */
bool change_retract(struct change *change, uint64_t id);

/* Retracts all of an informant's statements from before this change, and returns how many. */
size_t change_retract_informant(struct change *change, const char *informant);

/* Adds to the base's inputs or outputs, in order, those of `names` that were not among them before
 * this call. Fails with ERROR_PARAMS for a name that could not be a symbol. */
void change_add_ports(struct change *change, enum port_kind kind, struct ports names);

/* The highest k for which the symbol `#k` was in use before this change, or 0. */
uint64_t change_highest_numbered(struct change *change);

#endif
