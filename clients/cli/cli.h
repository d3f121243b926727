/* One run of one command of `atms`: its arguments, its memory, and the way it fails.
 *
 * All memory is the run's. That holds for jansson too: every json_t and every json_dumps string
 * lives in `pool` and goes when the run ends, so json_decref is needed only in a long loop, and
 * free never. Failing unwinds to the frame, which prints the message and then exits or shows the
 * prompt again. So a command holds no other resource, unless cli_defer knows of it. */
#ifndef CLIENTS_CLI_CLI_H
#define CLIENTS_CLI_CLI_H

#include "core/util/array.h"

#include <jansson.h>

enum exit_status {
    EXIT_ANSWERED = 0, /* "no" is an answer too */
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
    EXIT_CUT_SHORT = 3,
    EXIT_INTERRUPTED = 130,
};

struct cli {
    struct pool *pool;
    const struct command *command;
    const char *const *arguments; /* the positional ones; their number has been checked */
    size_t argument_count;
    json_t *options;         /* by name, as in "max-size"; only those given */
    bool json;               /* --json: print results as JSON */
    bool csv;                /* --csv: print sets and tables as CSV */
    bool at_prompt;          /* the command was typed at the prompt */
    enum exit_status status; /* what the run ends with, unless it fails */

    /* The frame's own. */
    struct link *link;
    struct budget budget;
    const char *failure;
    ARRAY(struct deferred) deferred;
};

typedef void cli_work(struct cli *cli, void *argument);

struct deferred {
    cli_work *work;
    void *argument;
};

/* Ends the run with "atms: MESSAGE". The message is made safe for a terminal when printed. */
__attribute__((format(printf, 3, 4))) _Noreturn void
cli_fail(struct cli *cli, enum exit_status status, const char *format, ...);

/* Runs `work`. If it fails, prints the message and returns its status; else EXIT_ANSWERED.
 * For loops that go on after a mistake, such as a dialogue. Tries nest. */
enum exit_status cli_try(struct cli *cli, cli_work *work, void *argument);

/* Has `work` done when the run ends, however it ends; the last deferred is done first. */
void cli_defer(struct cli *cli, cli_work *work, void *argument);

/* A formatted string in the run's pool. */
__attribute__((format(printf, 2, 3), returns_nonnull)) char *cli_format(struct cli *cli,
                                                                        const char *format, ...);

/* Fails with EXIT_INTERRUPTED if Ctrl-C was pressed. Calls to the daemon do this themselves. */
void cli_check_interrupt(struct cli *cli);

/* The next line of standard input without its end, or NULL when there is no more. On a terminal
 * it shows `prompt` and allows editing, and Ctrl-C gives an empty line. */
const char *cli_read_line(struct cli *cli, const char *prompt);

#endif
