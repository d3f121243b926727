/* The way to the daemon. It is opened by the first call: to a private daemon that has loaded the
 * files of -f, or else to a running one. Calls go to the base that --kb names. */
#ifndef CLIENTS_CLI_LINK_H
#define CLIENTS_CLI_LINK_H

#include "clients/c/atms.h"
#include "clients/cli/cli.h"

/* Calls a method and returns its result. `params` may be NULL, and is left as it is. Any error
 * fails the run, as does Ctrl-C, which first cancels the query. Long work shows its time so far
 * on a terminal. */
json_t *link_call(struct cli *cli, const char *method, const json_t *params);

/* The same, but the daemon's refusal returns NULL and fills `error`, whose text is the run's. */
json_t *link_try(struct cli *cli, const char *method, const json_t *params,
                 struct atms_error *error);

/* Takes the parameters of one "query.sets" notification, which are freed when it returns. */
typedef void link_part_handler(struct cli *cli, json_t *part, void *argument);

/* link_call for a query with "stream": true among its parameters. */
json_t *link_stream(struct cli *cli, const char *method, const json_t *params,
                    link_part_handler *handler, void *argument);

/* For a handler that has seen enough. It gets no more parts, and link_stream returns NULL. */
void link_end_stream(struct cli *cli);

/* Fails the run with the daemon's error, and the exit status that fits it. */
_Noreturn void link_fail(struct cli *cli, const struct atms_error *error);

/* Sends the rest of this run's calls to a new, empty base that is gone when the run ends: on the
 * daemon of --connect or of the prompt, or else on a private one. The files of -f are not loaded.
 * It is for commands that take a file of their own, or that write while they work. */
void link_use_scratch_base(struct cli *cli);

/* The same, but the new base starts as a copy of the one that calls went to, -f included. */
void link_use_scratch_copy(struct cli *cli);

/* Sends calls to the base that they went to before either of those. */
void link_leave_scratch(struct cli *cli);

/* link_call, but time that runs out gives {"complete": false, "stopped": "timeout"}. */
json_t *link_call_in_time(struct cli *cli, const char *method, const json_t *params);

/* Every entry of "statements", "assumptions" or "symbols", however many pages that takes. */
json_t *link_list(struct cli *cli, const char *method, const json_t *params);

#endif
