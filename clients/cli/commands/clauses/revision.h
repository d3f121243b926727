/* The write that revises a base, as the parameters of `add`. Each function asks the base that calls
 * go to, which has the new fact, about the query `params`, and adds its part to the `write`. */
#ifndef CLIENTS_CLI_COMMANDS_CLAUSES_REVISION_H
#define CLIENTS_CLI_COMMANDS_CLAUSES_REVISION_H

#include "clients/cli/commands/clauses/beliefs.h"

/* A write that does nothing yet. */
json_t *revision_new(void);

/* The statements that say `fact`, marked so that a later revision knows them. */
json_t *revision_statements(const json_t *fact);

/* Where the hard clauses cannot hold with the fact, whose statements have ids from `first_id` on,
 * retracts from that base the facts of earlier revisions that are in the way, the oldest first.
 * Returns their statements, or NULL if that does not help. */
json_t *revision_drop_old_facts(struct cli *cli, const json_t *params, json_int_t first_id);

/* Gives up one preferred diagnosis, and returns the result that has it. */
json_t *revision_maxichoice(struct cli *cli, struct beliefs *beliefs, const json_t *params,
                            json_t *write);

/* Puts all the beliefs that are in some conflict under one new assumption, and returns a result
 * that has them as its one set. */
json_t *revision_full_meet(struct cli *cli, struct beliefs *beliefs, const json_t *params,
                           json_t *write);

#endif
