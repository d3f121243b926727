#include "clients/cli/commands/commands.h"

const struct command *const reasoning_commands[] = {
    &diagnose_command, &tree_command,    &mus_command, &mcs_command,   &argue_command,
    &revise_command,   &nearest_command, &run_command, &graph_command, NULL,
};
