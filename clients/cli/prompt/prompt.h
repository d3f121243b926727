/* The prompt: `atms` with no command. Each line is a run of its own on one connection. */
#ifndef CLIENTS_CLI_PROMPT_PROMPT_H
#define CLIENTS_CLI_PROMPT_PROMPT_H

#include "clients/cli/command.h"

/* The commands that only the prompt has, ending with NULL. */
extern const struct command *const prompt_commands[];

/* Reads and runs lines until there are no more. */
void prompt_run(struct cli *cli);

/* Makes prompt_run return after the present line. */
void prompt_quit(struct cli *cli);

/* ---- split.c ---- */

struct typed_words {
    ARRAY(const char *) words;
    const char *last; /* where the last word starts in the line, or its end after a blank */
    char open;        /* the quote or bracket that the line ends inside, or 0 */
};

/* Cuts a line at blanks. Quotes group and are removed, as in a shell; brackets group and stay. */
struct typed_words split_line(struct cli *cli, const char *line);

/* ---- editor.c ---- */

/* cli_read_line for the prompt itself: with completion, and a history that is kept. */
const char *editor_read_command(struct cli *cli, const char *prompt);

/* Whether lines come from a person at a terminal. */
bool editor_is_interactive(void);

/* ---- complete.c ---- */

struct completion {
    const char *typed; /* the end of the line that is to be replaced */
    json_t *names;     /* each starts with what was typed, less any quotes */
    bool has_more;     /* there are other names besides */
    enum { NAME_PLAIN, NAME_SYMBOL, NAME_IN_STATEMENT } kind;
};

struct completion complete(struct cli *cli, const char *line);

/* A whole name as it must be typed. */
const char *completion_spell(struct cli *cli, const struct completion *completion,
                             const char *name);

#endif
