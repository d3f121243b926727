/* --help. The man page and the shell's completion read these lines, so their shape is fixed. */
#include "clients/cli/options.h"
#include "clients/cli/print.h"

#include <ctype.h>

enum { NAME_WIDTH = 18, OPTION_WIDTH = 24 };

static void print_heading(const char *title)
{
    putchar('\n');
    print_style(stdout, STYLE_BOLD);
    printf("%s:", title);
    print_style(stdout, STYLE_PLAIN);
    putchar('\n');
}

static void print_option(struct cli *cli, const struct command_option *option)
{
    const char *usage = cli_format(cli, "--%s%s%s", option->name, option->value ? " " : "",
                                   option->value ? option->value : "");
    if (strlen(usage) > OPTION_WIDTH)
        printf("  %s\n  %*s  %s\n", usage, OPTION_WIDTH, "", option->help);
    else
        printf("  %-*s  %s\n", OPTION_WIDTH, usage, option->help);
}

static void print_examples(const struct cli *cli, const char *lines)
{
    print_heading("Examples");
    for (size_t size; *lines; lines += size + (lines[size] == '\n')) {
        if (cli->at_prompt && !strncmp(lines, "atms ", strlen("atms ")))
            lines += strlen("atms ");
        if (cli->at_prompt && !strncmp(lines, "-f ", strlen("-f ")))
            lines = strchr(lines + strlen("-f "), ' ') + 1;
        size = strcspn(lines, "\n");
        printf("  %.*s\n", (int)size, lines);
    }
}

static void print_commands(const struct cli *cli)
{
    for (const struct command_group *group = command_groups; group->title; group++) {
        if (group->only_at_prompt && !cli->at_prompt)
            continue;
        print_heading(group->title);
        for (const struct command *const *command = group->commands; *command; command++)
            printf("  %-*s  %s\n", NAME_WIDTH, (*command)->name, (*command)->summary);
    }
}

void help_overview(struct cli *cli)
{
    if (cli->at_prompt) {
        print_commands(cli);
        puts("\nLines such as `assume Rain 0.3`, `choice valve: ok 0.9, shut 0.1` and\n"
             "`Rain | valve=ok -> wet` add rules. One that ends with ; is in the base format,\n"
             "where a name with a capital is an assumption.\n"
             "`help COMMAND` says more. Tab completes, and Ctrl-C stops a query.");
        return;
    }
    puts("Usage: atms [OPTION...] [COMMAND [ARGUMENT...]]\n\n"
         "Asks the reasoning server atmsd. With -f FILE it needs no running daemon.\n"
         "With no command it opens a prompt. `atms COMMAND --help` says more.");
    print_commands(cli);
    print_heading("Options");
    for (const struct command_option *option = common_options; option->name; option++)
        print_option(cli, option);
    print_examples(cli, "atms -f garden.rules label wet\n"
                        "atms -f adder.bench diagnoses --given a=1,b=1,carry=0\n"
                        "atms -f garden.rules");
    puts("\nThe exit status is 0 for an answer, 1 for a failure, 2 for bad usage, 3 for an\n"
         "answer that was cut short, and 130 after Ctrl-C.");
}

void help_command(struct cli *cli, const struct command *command)
{
    option_list options = options_of(cli, command);
    printf("Usage: %s%s%s%s [OPTION...]\n\n%c%s.\n", cli->at_prompt ? "" : "atms ", command->name,
           command->arguments ? " " : "", command->arguments ? command->arguments : "",
           toupper((unsigned char)*command->summary), command->summary + 1);
    if (command->details)
        puts(command->details);
    if (command->arguments && strstr(command->arguments, "GOAL"))
        puts("A GOAL is a literal (wet, -wet), a formula ('wet & !cold') or a cube ('[a -b]').");
    print_examples(cli, command->examples);
    if (options.size)
        print_heading("Options");
    array_each (option, &options)
        print_option(cli, *option);
    if (!cli->at_prompt)
        puts("\n`atms --help` lists the options that every command takes, such as -f and --json.");
}
