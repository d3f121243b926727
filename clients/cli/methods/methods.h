/* The subcommands that stand for the daemon's methods. Each is named as its method is. */
#ifndef CLIENTS_CLI_METHODS_METHODS_H
#define CLIENTS_CLI_METHODS_METHODS_H

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/meaning.h"
#include "clients/cli/print.h"
#include "clients/cli/words.h"

/* Each ends with NULL. */
extern const struct command *const set_commands[], *const question_commands[];
extern const struct command *const chance_commands[], *const write_commands[];
extern const struct command *const list_commands[], *const session_commands[];
extern const struct command *const watch_commands[], *const server_commands[];

void run_why(struct cli *cli);
void run_ui(struct cli *cli);

/* The parameters of the options, and `value` (unless NULL) under `key`. */
json_t *params_with(struct cli *cli, const char *key, json_t *value);

/* Positional arguments as JSON. The first two give NULL when there is no such argument. */
json_t *argument_string(struct cli *cli, size_t index);
json_t *argument_goal(struct cli *cli, size_t index);
json_t *argument_literals(struct cli *cli, size_t first); /* as they were meant */
json_t *read_id(struct cli *cli, const char *text);
json_t *argument_ids(struct cli *cli);

/* Adds the arguments from the `first` on to the "environment" of `params`. */
void add_environment(struct cli *cli, json_t *params, size_t first);

/* Calls the method that the command is named for. Under --json it prints the result and returns
 * NULL; otherwise printing it is left to the caller. It remarks on unknown symbols either way. */
json_t *call_own_method(struct cli *cli, const json_t *params);

/* Asks a query that returns sets, and prints them. The result may have no `sets`. */
json_t *ask_for_sets(struct cli *cli, const char *method, json_t *params);

/* Prints "name: value" for each member of an object, and nothing for NULL. */
void print_fields(struct cli *cli, const json_t *object);

/* Prints each name of an array on a line. */
void print_names(const json_t *names);

/* Prints "7: a -> b;", with its informant and level if it has them, and a line end. */
void print_numbered_statement(const json_t *statement);

/* An object that has each statement of the array `ids` under its id, in decimal. */
json_t *fetch_statements(struct cli *cli, const json_t *ids);
const json_t *statement_with_id(const json_t *statements, const json_t *id);

/* Prints the table of a result of `importance`, the most critical first, and at most `most` rows.
 */
void print_importances(struct cli *cli, const json_t *result, size_t most);

/* Prints the changes that the prompt's watches have had. */
void watches_report(struct cli *cli);

#endif
