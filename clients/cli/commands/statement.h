/* Reading the literals, statements and goals of the wire. Every result lives in the run's pool. */
#ifndef CLIENTS_CLI_COMMANDS_STATEMENT_H
#define CLIENTS_CLI_COMMANDS_STATEMENT_H

#include "clients/cli/cli.h"

/* Visits each item of a JSON array, or of NULL. */
// NOLINTBEGIN(bugprone-macro-parentheses): a new name cannot be in parentheses
#define each_item(item, array)                                                                     \
    for (json_t *item = (json_t *)(array), *item##_all = item; item##_all; item##_all = NULL)      \
        for (size_t item##_at = 0; (item = json_array_get(item##_all, item##_at)); item##_at++)
// NOLINTEND(bugprone-macro-parentheses)

/* The number under `key`, or NAN. */
double member_number(const json_t *object, const char *key);

/* A new array with the same items, in the order of qsort's `compare`; ties stay as they were. */
json_t *items_sorted(struct cli *cli, const json_t *items,
                     int (*compare)(const json_t *one, const json_t *other));

/* The string under `key`, or NULL. */
const char *member_text(const json_t *object, const char *key);

/* A new object with each of the names as a key, for looking them up. */
json_t *names_index(const json_t *names);

const char *literal_symbol(const char *literal);
const char *literal_opposite(struct cli *cli, const char *literal);

/* A new array with the opposite of each literal. */
json_t *literals_opposite(struct cli *cli, const json_t *literals);

/* Is this the name of a clause, such as "#7"? */
bool literal_names_clause(const char *literal);

/* The v of a choice's literal NAME=v, or else the literal itself. */
const char *choice_value(const json_t *choice, const char *literal);

/* Is this a clause, or a justification that needs all its antecedents? */
bool statement_is_clause(const json_t *statement);

/* A statement as "the conditions imply one of the conclusions", in two arrays of literals. A choice
 * has only conditions. A formula, listed `with_symbols`, has any head as its conclusion. */
struct sides {
    json_t *conditions, *conclusions;
};

struct sides statement_sides(struct cli *cli, const json_t *statement);

/* The goal that holds exactly when `goal`, which the daemon has accepted, does not. */
json_t *goal_negation(struct cli *cli, const json_t *goal);

/* An array of statements that together say `goal`. */
json_t *goal_statements(const json_t *goal);

#endif
