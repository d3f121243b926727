/* All the commands, and running the one that a line names. */
#include "clients/cli/methods/methods.h"
#include "clients/cli/options.h"
#include "clients/cli/prompt/prompt.h"
#include "clients/cli/run.h"
#include "clients/cli/words.h"

#include <unistd.h>

const struct command_group command_groups[] = {
    {"Sets", set_commands, false},
    {"Other questions", question_commands, false},
    {"Chance and diagnosis", chance_commands, false},
    {"Tools", reasoning_commands, false},
    {"Writing", write_commands, false},
    {"Reading", list_commands, false},
    {"Sessions", session_commands, false},
    {"Watches", watch_commands, false},
    {"Bases and the daemon", server_commands, false},
    {"At the prompt", prompt_commands, true},
    {0},
};

static bool is_joint(char byte)
{
    return byte && strchr("._-", byte);
}

/* What is left of `name` after `word`, or NULL if it does not start so. */
static const char *after(const char *name, const char *word)
{
    for (; *word; name++, word++)
        if (*name != *word && !(is_joint(*name) && is_joint(*word)))
            return NULL;
    return name;
}

static bool is_named(const struct command *command, const char *const *words, size_t count)
{
    const char *rest = after(command->name, words[0]);
    if (rest && count == 2)
        rest = is_joint(*rest) ? after(rest + 1, words[1]) : NULL;
    return rest && !*rest;
}

const struct command *command_find(const struct cli *cli, const char *const *words, size_t count,
                                   size_t *used)
{
    for (*used = count < 2 ? count : 2; *used; --*used)
        for (const struct command_group *group = command_groups; group->title; group++)
            for (const struct command *const *command = group->commands; *command; command++)
                if ((cli->at_prompt || !group->only_at_prompt) && is_named(*command, words, *used))
                    return *command;
    return NULL;
}

json_t *command_names(const struct cli *cli)
{
    json_t *names = json_array();
    for (const struct command_group *group = command_groups; group->title; group++)
        for (const struct command *const *command = group->commands; *command; command++)
            if (cli->at_prompt || !group->only_at_prompt)
                json_array_append_new(names, json_string((*command)->name));
    return names;
}

/* For a first word such as kb, the commands that start with it; else "". */
static const char *list_family(struct cli *cli, const char *word, const json_t *names)
{
    const char *list = "";
    each_item (name, names) {
        const char *rest = after(json_string_value(name), word);
        if (rest && *rest == '.')
            list = cli_format(cli, "%s%s%s", *list ? list : "; there are ", *list ? ", " : "",
                              json_string_value(name));
    }
    return list;
}

static const char *hint_at_file(const struct cli *cli, const char *word)
{
    return cli->at_prompt || access(word, R_OK) ? "" : "; a file goes after -f";
}

void command_fail_unknown(struct cli *cli, const char *word)
{
    json_t *names = command_names(cli);
    const char *hint = list_family(cli, word, names);
    if (!*hint)
        hint = words_suggestion(cli, word, names);
    if (!*hint)
        hint = hint_at_file(cli, word);
    if (!*hint)
        hint = cli->at_prompt ? "; help lists them" : "; atms --help lists them";
    cli_fail(cli, EXIT_USAGE, "there is no command %s%s", word, hint);
}

static void check_usage(struct cli *cli)
{
    static const char *const fixed_at_start[] = {"file", "connect", "ca-file", "reconnect", "set"};
    for (size_t i = 0; cli->at_prompt && i < sizeof fixed_at_start / sizeof *fixed_at_start; i++)
        if (option_value(cli, fixed_at_start[i]))
            cli_fail(cli, EXIT_USAGE, "--%s is for starting atms%s", fixed_at_start[i],
                     i ? "" : "; at the prompt, use load FILE");
    const struct command *command = cli->command;
    if (cli->argument_count >= command->least && cli->argument_count <= command->most)
        return;
    const char *fault = "an argument is missing";
    if (cli->argument_count > command->most) {
        const char *extra = cli->arguments[command->most];
        fault = cli_format(cli, "%s is one argument too many%s", extra, hint_at_file(cli, extra));
    }
    cli_fail(cli, EXIT_USAGE, "%s; usage: %s%s%s", fault, command->name,
             command->arguments ? " " : "", command->arguments ? command->arguments : "");
}

void run_words(struct cli *cli, const char *const *words, size_t count)
{
    size_t at = options_skip_common(words, count), used = 0;
    if (at < count && !(cli->command = command_find(cli, words + at, count - at, &used)))
        command_fail_unknown(cli, words[at]);
    const char **rest = pool_make(cli->pool, const char *, count + 1);
    for (size_t i = 0; i < count - used; i++)
        rest[i] = words[i < at ? i : i + used];
    options_parse(cli, rest, count - used);

    if (option_flag(cli, "version")) {
        printf("atms %s\n", atms_version());
    } else if (cli->command && option_flag(cli, "help")) {
        help_command(cli, cli->command);
    } else if (cli->command) {
        check_usage(cli);
        cli->command->run(cli);
    } else if (option_flag(cli, "help") || cli->at_prompt) {
        help_overview(cli);
    } else {
        prompt_run(cli);
    }
}
