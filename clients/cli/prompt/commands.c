/* The commands that set what the prompt's later lines are about: the base, focus and session. */
#include "clients/cli/methods/methods.h"
#include "clients/cli/options.h"
#include "clients/cli/prompt/prompt.h"
#include "clients/cli/state.h"

static void run_use(struct cli *cli)
{
    struct link *link = cli->link;
    link_call(cli, "kb.info", json_pack("{s:o}", "kb", argument_string(cli, 0)));
    link_remember(cli, &link->kb, strcmp(cli->arguments[0], "default") ? cli->arguments[0] : NULL);
    link_remember(cli, &link->session, NULL);
    link_remember(cli, &link->focus, NULL);
}

static void run_focus(struct cli *cli)
{
    json_t *params = json_object();
    options_add_focus(cli, params, cli->argument_count ? words_argument_names(cli, 0) : NULL,
                      option_value(cli, "cone"), option_value(cli, "assumptions"));
    json_t *focus = json_object_get(params, "focus");
    if (focus) {
        /* Any cheap query will do, to hear of a misspelt name now and not at each later line. */
        json_object_set_new(params, "symbols", json_array());
        print_caveats(cli, link_call(cli, "cone", params));
        link_remember(cli, &cli->link->focus, json_dumps(focus, JSON_COMPACT));
    }
    if (cli->link->focus)
        print_fields(cli, json_loads(cli->link->focus, 0, NULL));
    else
        puts("no focus is set");
}

static void run_unfocus(struct cli *cli)
{
    link_remember(cli, &cli->link->focus, NULL);
}

static void run_session(struct cli *cli)
{
    json_t *params = json_pack("{s:o}", "session", argument_string(cli, 0));
    struct atms_error error;
    if (!link_try(cli, "session.info", params, &error)) {
        if (error.code != ATMS_NOT_FOUND)
            link_fail(cli, &error);
        link_call(cli, "session.open", params);
        puts("a new session");
    }
    link_remember(cli, &cli->link->session, cli->arguments[0]);
}

static void run_leave(struct cli *cli)
{
    link_remember(cli, &cli->link->session, NULL);
}

static void run_in_session(struct cli *cli)
{
    if (!cli->link->session)
        cli_fail(cli, EXIT_USAGE, "%s needs a session; start one with: session NAME",
                 cli->command->name);
    json_t *params = json_pack("{s:s}", "session", cli->link->session);
    if (cli->argument_count) {
        json_t *literals = argument_literals(cli, 0);
        json_object_set(params, "literals", literals);
        print_caveats(
            cli, link_call(cli, "cone", json_pack("{s:[],s:O}", "symbols", "given", literals)));
    }
    link_call(cli, cli_format(cli, "session.%s", cli->command->name), params);
}

const struct command *const prompt_commands[] = {
    &(const struct command){
        .name = "use",
        .arguments = "BASE",
        .least = 1,
        .most = 1,
        .summary = "turn to another base",
        .examples = "use plant",
        .run = run_use,
    },
    &(const struct command){
        .name = "focus",
        .arguments = "[SYMBOL...]",
        .most = ANY_NUMBER,
        .summary = "set the focus of later queries, or show it",
        .examples = "focus --cone carry\n"
                    "focus --assumptions Rain,Sun --others trusted",
        .shared = "others",
        .options =
            (const struct command_option[]){
                {"cone", OPTION_NAMES, "SYMBOLS", "these and all that they depend on", NULL},
                {"assumptions", OPTION_NAMES, "LITERALS", "only these assumptions", NULL},
                {0},
            },
        .run = run_focus,
    },
    &(const struct command){
        .name = "unfocus",
        .summary = "clear the focus",
        .examples = "unfocus",
        .run = run_unfocus,
    },
    &(const struct command){
        .name = "session",
        .arguments = "NAME",
        .least = 1,
        .most = 1,
        .summary = "ask later queries in this session, opened if it is new",
        .examples = "session monday",
        .run = run_session,
    },
    &(const struct command){
        .name = "observe",
        .arguments = "LITERAL...",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "add an observation to the session",
        .examples = "observe a=1 b=1 carry=0",
        .run = run_in_session,
    },
    &(const struct command){
        .name = "next",
        .summary = "start a new test vector in the session",
        .examples = "next",
        .run = run_in_session,
    },
    &(const struct command){
        .name = "undo",
        .summary = "take back the last observe or next",
        .examples = "undo",
        .run = run_in_session,
    },
    &(const struct command){
        .name = "leave",
        .summary = "leave the session, which stays open",
        .examples = "leave",
        .run = run_leave,
    },
    &(const struct command){
        .name = "quit",
        .summary = "end the prompt, as Ctrl-D does",
        .examples = "quit",
        .run = prompt_quit,
    },
    &(const struct command){
        .name = "exit",
        .summary = "the same",
        .examples = "exit",
        .run = prompt_quit,
    },
    NULL,
};
