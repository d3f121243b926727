/* The frame's side of a run: starting one, and the signals that end one. */
#ifndef CLIENTS_CLI_RUN_H
#define CLIENTS_CLI_RUN_H

#include "clients/c/atms.h"
#include "clients/cli/cli.h"

/* Does `work` as a run of its own, with memory of its own. Runs nest. */
enum exit_status run_apart(struct link *link, cli_work *work, void *argument);

/* Finds the command among `words`, reads its options and runs it. */
void run_words(struct cli *cli, const char *const *words, size_t count);

/* Like cli_fail, when what there was to say has been said. */
_Noreturn void run_fail_silently(struct cli *cli, enum exit_status status);

/* Turns SIGINT, SIGTERM, SIGHUP and SIGPIPE into flags, so that a run can tidy up. */
void signals_catch(void);

/* Names the connection that a signal interrupts; NULL for none. */
void signals_aim_at(atms *client);

/* Whether any of them has come. signals_take_interrupt also forgets a SIGINT. */
bool signals_pending(void);
bool signals_take_interrupt(void);

/* Waits until there is something to read. False if a signal is pending, however early it came. */
bool signals_wait_for_input(int descriptor);

/* Whether one has come that must end the program; and dying of it, if so. */
bool signals_ending(void);
void signals_obey(void);

#endif
