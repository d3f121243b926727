/* Which readings cannot all be right. */
#ifndef CLIENTS_CLI_DEVICE_CLASH_H
#define CLIENTS_CLI_DEVICE_CLASH_H

#include "clients/cli/cli.h"

/* Returns NULL if the "given" and "scenarios" of `params` are possible, in some state that has a
 * chance or else in any model. Otherwise it returns {"given", "scenarios"} with a minimal part of
 * them that is not, in which the later readings are the likelier to stay. */
json_t *clash_find(struct cli *cli, const json_t *params, bool among_states);

/* Remarks on the readings of a query that clash, and returns whether any do. */
bool clash_remark(struct cli *cli, const json_t *params, bool among_states);

/* Puts what the "session" of `params` stands for in its place: a focus, and observations as given
 * literals. Its test vectors become scenarios if the query `takes_scenarios`. */
void spell_out_session(struct cli *cli, json_t *params, bool takes_scenarios);

#endif
