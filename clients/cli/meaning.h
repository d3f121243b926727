/* What was meant by a name that the base lacks, such as a=1 or "a or b". A symbol that the base has
 * always wins. The daemon is asked only about texts that could mean something else. */
#ifndef CLIENTS_CLI_MEANING_H
#define CLIENTS_CLI_MEANING_H

#include "clients/cli/cli.h"

/* In an array of literals (or NULL), turns a=1 into a, and a=0 and !a into -a, and parts "a b" in
 * two. Returns the array. */
json_t *meant_literals(struct cli *cli, json_t *literals);

/* The same in each array of an array. */
json_t *meant_lists(struct cli *cli, json_t *lists);

/* A write may bring new symbols, so it takes names as they are. This remarks on those that a query
 * would read otherwise, and returns the array. */
json_t *written_literals(struct cli *cli, json_t *literals);

/* "; did you mean X?" or another hint for a symbol that the base lacks, or "". */
const char *symbol_suggestion(struct cli *cli, const char *symbol);

/* words_goal, with the same for a literal or a cube. A text that is no symbol of the base, and
 * that the daemon takes as a formula, is one. */
json_t *meant_goal(struct cli *cli, const char *text);

/* The symbols of a formula that the base lacks, or NULL if it does not parse. */
json_t *formula_unknowns(struct cli *cli, const char *formula);

/* The base's symbols that a goal names. */
json_t *goal_symbols(struct cli *cli, const json_t *goal);

/* 1 or 0 for the ways to write a truth value, such as TRUE and 1.0; -1 for any other text. */
int truth_value(const char *text);

#endif
