/* A daemon of our own, on a socket in a new folder that only this user can enter.
 *
 * A keeper process starts it, and holds one end of a lifeline. When the other end closes, as it
 * does however `atms` ends, the keeper kills the daemon and removes the folder. */
#ifndef CLIENTS_CLI_PRIVATE_H
#define CLIENTS_CLI_PRIVATE_H

#include "clients/c/atms.h"
#include "clients/cli/cli.h"

#include <sys/types.h>

/* Zeroed, none is running. */
struct private_daemon {
    pid_t keeper;
    int lifeline;
    char folder[96], socket[108];
};

/* Starts it with the further `flags` (an array of strings), and returns a connection to it.
 * With a `token`, that is its one token. */
atms *private_start(struct cli *cli, struct private_daemon *daemon, const json_t *flags,
                    const char *token);

/* The last line that it has logged, or "". */
const char *private_last_words(struct cli *cli, const struct private_daemon *daemon);

/* Returns once the daemon and its folder are gone. */
void private_stop(struct private_daemon *daemon);

#endif
