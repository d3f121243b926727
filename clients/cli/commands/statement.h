/* Reading the literals and statements of the wire. Every result lives in the run's pool. */
#ifndef CLIENTS_CLI_COMMANDS_STATEMENT_H
#define CLIENTS_CLI_COMMANDS_STATEMENT_H

#include "clients/cli/cli.h"

/* Visits each item of a JSON array, or of NULL. */
// NOLINTBEGIN(bugprone-macro-parentheses): a new name cannot be in parentheses
#define each_item(item, array)                                                                     \
    for (json_t *item = (json_t *)(array), *item##_all = item; item##_all; item##_all = NULL)      \
        for (size_t item##_at = 0; (item = json_array_get(item##_all, item##_at)); item##_at++)
// NOLINTEND(bugprone-macro-parentheses)

/* The string under `key`, or NULL. */
const char *member_text(const json_t *object, const char *key);

const char *literal_symbol(const char *literal);
const char *literal_opposite(struct cli *cli, const char *literal);

/* A new array with the opposite of each literal. */
json_t *literals_opposite(struct cli *cli, const json_t *literals);

/* Is this the name of a clause, such as "#7"? */
bool literal_names_clause(const char *literal);

/* A statement as "all the conditions imply one of the conclusions", in two arrays of literals.
 * A formula has no such reading: its head is the conclusion, and its other symbols the conditions. */
struct sides {
    json_t *conditions, *conclusions;
};

struct sides statement_sides(struct cli *cli, const json_t *statement);

#endif
