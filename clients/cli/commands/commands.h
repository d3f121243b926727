/* The commands of `atms` that take more than one call to the daemon. commands.c lists them. */
#ifndef CLIENTS_CLI_COMMANDS_COMMANDS_H
#define CLIENTS_CLI_COMMANDS_COMMANDS_H

#include "clients/cli/command.h"

extern const struct command diagnose_command, tree_command;
extern const struct command mus_command, mcs_command, argue_command, revise_command;
extern const struct command nearest_command;
extern const struct command run_command;
extern const struct command graph_command;

#endif
