/* Seeded random 3-SAT. */
#ifndef CLIENTS_CLI_COMMANDS_SCRIPT_RANDOM_BASE_H
#define CLIENTS_CLI_COMMANDS_SCRIPT_RANDOM_BASE_H

#include "core/util/pool.h"

/* The `index`-th base of its size as DIMACS text, the same on every machine. Each clause has three
 * different variables, of 3 or more, and each is negated with probability one half. */
char *random_base(struct pool *pool, uint64_t seed, size_t variables, size_t clauses, size_t index);

#endif
