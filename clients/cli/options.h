/* The frame's side of options and commands: the lists of them, parsing and help. */
#ifndef CLIENTS_CLI_OPTIONS_H
#define CLIENTS_CLI_OPTIONS_H

#include "clients/cli/command.h"

/* Both end with a zeroed option. */
extern const struct command_option common_options[], shared_options[];

typedef ARRAY(const struct command_option *) option_list;

/* The options of `command` (which may be NULL), without the common ones. */
option_list options_of(struct cli *cli, const struct command *command);

/* How many of `words` the common options at their start take up. */
size_t options_skip_common(const char *const *words, size_t count);

/* Sets the run's options and arguments, for cli->command. */
void options_parse(struct cli *cli, const char *const *words, size_t count);

/* Sets "focus" in `params` from the focus options, if any is given. */
void options_add_focus(struct cli *cli, json_t *params, json_t *symbols, json_t *roots,
                       json_t *assumptions);

struct command_group {
    const char *title;
    const struct command *const *commands; /* ending with NULL */
    bool only_at_prompt;
};

/* Ends with a zeroed group. */
extern const struct command_group command_groups[];

/* The command that the first one or two words name, and in `used` how many. In a name, any of
 * . _ - and a space stands for any other. NULL if there is none. */
const struct command *command_find(const struct cli *cli, const char *const *words, size_t count,
                                   size_t *used);

/* An array of the names that command_find knows. */
json_t *command_names(const struct cli *cli);

/* Fails the run for a word that is no command. */
_Noreturn void command_fail_unknown(struct cli *cli, const char *word);

void help_overview(struct cli *cli);
void help_command(struct cli *cli, const struct command *command);

#endif
