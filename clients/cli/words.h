/* What users type for literals, lists and goals. A mistake fails the run with EXIT_USAGE. */
#ifndef CLIENTS_CLI_WORDS_H
#define CLIENTS_CLI_WORDS_H

#include "clients/cli/cli.h"

/* A JSON string of `text`, which must be UTF-8. */
json_t *words_string(struct cli *cli, const char *text);

/* Like strcspn, but blind to what lies inside parentheses or double quotes. */
size_t words_span(const char *text, const char *separators);

/* Appends the names of "a, -b" or "{a, -b}" to `array`, and returns it. A comma inside parentheses
 * or double quotes belongs to its name, so whatever print_set wrote reads back. */
json_t *words_add_names(struct cli *cli, json_t *array, const char *text);

/* The names in all positional arguments from the `first` on. */
json_t *words_argument_names(struct cli *cli, size_t first);

/* An object of costs from an array of "NAME=COST", or NULL from NULL. */
json_t *words_costs(struct cli *cli, const json_t *entries);

/* A goal: "[a -b]" is a cube, a text with an operator (& | ^ -> <-> or a leading !) is a formula,
 * "{...}" is the protocol's JSON, and anything else, or anything in double quotes, is a literal. */
json_t *words_goal(struct cli *cli, const char *text);

/* The string of the array `candidates` that `word` is most likely a slip for, or NULL. */
const char *words_nearest(const char *word, const json_t *candidates);

/* "; did you mean X?" for that string, or "". */
const char *words_suggestion(struct cli *cli, const char *word, const json_t *candidates);

#endif
