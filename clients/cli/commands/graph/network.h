/* The part of a base that `atms graph` draws, with the labels and nogoods that go on it. */
#ifndef CLIENTS_CLI_COMMANDS_GRAPH_NETWORK_H
#define CLIENTS_CLI_COMMANDS_GRAPH_NETWORK_H

#include "clients/cli/cli.h"

/* Returns {"symbols", "statements", "nogoods"}.
 * A symbol is {"symbol", "assumed": its literals that are assumptions, "goal": a boolean,
 * "more": whether --depth left out statements that lead to it, "label": a result, or absent}.
 * A statement is as the daemon gives it, with its "conditions" and "conclusions".
 * "nogoods" is a result, or absent. With a `goal`, it has only what leads to that goal. */
json_t *network_fetch(struct cli *cli, const json_t *goal);

#endif
