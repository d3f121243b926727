#include "clients/cli/prompt/prompt.h"

#include "clients/cli/characters.h"
#include "clients/cli/input.h"
#include "clients/cli/methods/methods.h"
#include "clients/cli/options.h"
#include "clients/cli/run.h"
#include "clients/cli/state.h"

#include <wctype.h>

static bool quitting;

void prompt_quit(struct cli *cli)
{
    (void)cli;
    quitting = true;
}

static const char *make_prompt(struct cli *cli)
{
    const struct link *link = cli->link;
    char *text =
        cli_format(cli, "%s%s%s%s> ", link->kb ? link->kb : "atms", link->session ? "/" : "",
                   link->session ? link->session : "", link->focus ? " (focus)" : "");
    for (const char *at = text; *at;) {
        char *start = (char *)at;
        if (is_unsafe_character(next_character(&at)))
            memset(start, '?', at - start);
    }
    return text;
}

static bool is_comment(const char *line)
{
    return !strncmp(line, "//", 2) || !strncmp(line, "%%", 2) || !strncmp(line, "# ", 2);
}

static void add_statements(struct cli *cli, const char *format, const char *line)
{
    struct input input = {"<line>", line, strlen(line)};
    input_load(cli, &input, json_pack("{s:s}", "format", format));
}

static bool has_arrow(const char *line)
{
    return strstr(line, "->") || strstr(line, "=>") || strstr(line, "→") || strstr(line, "↔") ||
           strstr(line, "⇒") || strstr(line, "⇔");
}

static bool is_choice(const char *line)
{
    line += strspn(line, " \t");
    return !strncmp(line, "choice ", strlen("choice ")) && strchr(line, ':') && !has_arrow(line);
}

/* With a ; the line would have made assumptions of its capitals, so their absence is pointed out.
 */
static void add_rule(struct cli *cli, const char *line)
{
    json_t *fresh = formula_unknowns(cli, line);
    add_statements(cli, "rules", line);
    each_item (symbol, fresh) {
        const char *name = json_string_value(symbol), *rest = name;
        if (iswupper(next_character(&rest)))
            print_remark(cli, "%s is no assumption yet; if it is meant as one, type: assume %s",
                         name, name);
    }
}

static void run_line(struct cli *cli, const char *line)
{
    struct typed_words typed = split_line(cli, line);
    if (!typed.words.size || is_comment(line + strspn(line, " \t")))
        return;
    /* An example from the help can be pasted as it is. */
    size_t skipped = typed.words.size > 1 && !strcmp(typed.words.at[0], "atms"), used;
    const char *const *words = typed.words.at + skipped;
    size_t count = typed.words.size - skipped;
    bool is_command = line[strspn(line, " \t")] != '"' && command_find(cli, words, count, &used);
    if (is_choice(line))
        add_statements(cli, "rules", line);
    else if (!is_command && strchr(line, ';'))
        add_statements(cli, "base", line);
    else if (!is_command && has_arrow(line))
        add_rule(cli, line);
    else if (typed.open)
        cli_fail(cli, EXIT_USAGE, "the line ends before its %c is closed", typed.open);
    else if (is_command && count > 1 && !strcmp(words[1], "->"))
        cli_fail(cli, EXIT_USAGE, "%s is a command; as a symbol, write \"%s\"", words[0], words[0]);
    else
        run_words(cli, words, count);
}

static void read_and_run(struct cli *cli, void *argument)
{
    (void)argument;
    const char *line = editor_read_command(cli, make_prompt(cli));
    if (line)
        run_line(cli, line);
    else
        quitting = true;
}

static void report_changes(struct cli *cli, void *argument)
{
    (void)argument;
    watches_report(cli);
}

static void greet(struct cli *cli)
{
    const char *place =
        cli->link->daemon.keeper ? "a private daemon" : atms_address(link_client(cli));
    print_text(stdout,
               cli_format(cli, "atms %s on %s. Type help, or a statement such as Rain -> wet;",
                          atms_version(), place));
    putchar('\n');
}

void prompt_run(struct cli *cli)
{
    link_open_for_prompt(cli);
    bool interactive = editor_is_interactive();
    if (interactive)
        greet(cli);
    cli->link->at_prompt = true;
    while (!quitting && !signals_ending()) {
        enum exit_status status = run_apart(cli->link, read_and_run, NULL);
        if (cli->link->watches && !quitting)
            run_apart(cli->link, report_changes, NULL);
        /* Lines from a file may build on each other, so they stop at the first that fails. */
        if (!interactive && status) {
            cli->status = status;
            quitting |= status != EXIT_CUT_SHORT;
        }
    }
}
