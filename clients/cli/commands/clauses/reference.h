/* The reference assignment of `atms nearest`. */
#ifndef CLIENTS_CLI_COMMANDS_CLAUSES_REFERENCE_H
#define CLIENTS_CLI_COMMANDS_CLAUSES_REFERENCE_H

#include "clients/cli/cli.h"

/* The literals of the arguments and of --reference: at least one, and no opposite pair. */
json_t *reference_read(struct cli *cli);

#endif
