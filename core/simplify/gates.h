/* Gate extraction. If some of a variable's clauses define it, then eliminating it needs only the
 * resolvents of those clauses with the others (Eén and Biere). */
#ifndef CORE_SIMPLIFY_GATES_H
#define CORE_SIMPLIFY_GATES_H

#include "core/simplify/draft.h"

/* Looks for an AND, an OR, an XOR or an if-then-else with the output `var`, and sets `is_gate`, by
 * clause, for those that make it up. `occurrences` has each literal's clauses. */
bool gates_find(struct draft *draft, const struct family *occurrences, uint32_t var, bool *is_gate);

#endif
