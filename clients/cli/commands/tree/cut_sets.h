/* The minimal cut sets of a gate, within --max-order and --cutoff. */
#ifndef CLIENTS_CLI_COMMANDS_TREE_CUT_SETS_H
#define CLIENTS_CLI_COMMANDS_TREE_CUT_SETS_H

#include "clients/cli/cli.h"

struct gate {
    const char *name;
    bool is_equivalence; /* as in a tree with negation; otherwise its inputs only imply it */
};

/* Returns {"count", "orders": [{"order", "count"}], "complete", "stopped"}. Counts are as the
 * protocol has them. An order with no set is left out. */
json_t *cut_sets_count(struct cli *cli, struct gate gate);

/* A result with the `most` most probable ones. It is complete unless time or memory ran out. */
json_t *cut_sets_best(struct cli *cli, struct gate gate, json_int_t most);

#endif
