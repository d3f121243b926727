/* The goals of the wire, turned about. */
#ifndef CLIENTS_CLI_COMMANDS_CLAUSES_GOAL_H
#define CLIENTS_CLI_COMMANDS_CLAUSES_GOAL_H

#include "clients/cli/cli.h"

/* The goal that holds exactly when `goal`, which the daemon has accepted, does not. */
json_t *goal_negation(struct cli *cli, const json_t *goal);

/* An array of statements that together say `goal`. */
json_t *goal_statements(const json_t *goal);

#endif
