/* The commands of sessions. */
#include "clients/cli/methods/methods.h"
#include "clients/cli/options.h"
#include "clients/cli/state.h"

#define FOCUS_OPTIONS "focus focus-cone focus-assumptions others " WRITE_OPTIONS

static json_t *params_of_session(struct cli *cli)
{
    return params_with(cli, "session", argument_string(cli, 0));
}

static void run_plain(struct cli *cli)
{
    call_own_method(cli, params_of_session(cli));
}

static void run_focus(struct cli *cli)
{
    json_t *params = params_of_session(cli);
    if (!json_object_get(params, "focus"))
        json_object_set_new(params, "focus", json_object());
    call_own_method(cli, params);
}

static void run_observe(struct cli *cli)
{
    json_t *params = params_of_session(cli);
    json_object_set_new(params, "literals", argument_literals(cli, 1));
    call_own_method(cli, params);
}

static void run_close(struct cli *cli)
{
    run_plain(cli);
    struct link *link = cli->link;
    if (link->session && !option_value(cli, "kb") && !strcmp(link->session, cli->arguments[0]))
        link_remember(cli, &link->session, NULL);
}

static void print_lists(const json_t *result, const char *key, const char *title)
{
    each_item (literals, json_object_get(result, key)) {
        printf("%s: ", title);
        print_set(stdout, literals);
        putchar('\n');
    }
}

static void run_info(struct cli *cli)
{
    json_t *result = call_own_method(cli, params_of_session(cli));
    if (json_object_size(json_object_get(result, "focus")))
        print_fields(cli, json_pack("{s:O}", "focus", json_object_get(result, "focus")));
    print_lists(result, "scenarios", "scenario");
    print_lists(result, "observations", "observed");
}

const struct command *const session_commands[] = {
    &(const struct command){
        .name = "session.open",
        .arguments = "NAME",
        .least = 1,
        .most = 1,
        .summary = "start a session: a named focus and stack of observations",
        .details = "Any query takes --session NAME.",
        .examples = "atms session.open monday\n"
                    "atms session open tuesday --focus-cone wet",
        .shared = FOCUS_OPTIONS,
        .run = run_plain,
    },
    &(const struct command){
        .name = "session.observe",
        .arguments = "NAME LITERAL...",
        .least = 2,
        .most = ANY_NUMBER,
        .summary = "add an observation to a session",
        .examples = "atms session.observe monday wet -slippery",
        .shared = WRITE_OPTIONS,
        .run = run_observe,
    },
    &(const struct command){
        .name = "session.next",
        .arguments = "NAME",
        .least = 1,
        .most = 1,
        .summary = "start a new test vector in a session",
        .examples = "atms session.next monday",
        .shared = WRITE_OPTIONS,
        .run = run_plain,
    },
    &(const struct command){
        .name = "session.undo",
        .arguments = "NAME",
        .least = 1,
        .most = 1,
        .summary = "take back a session's last observe or next",
        .examples = "atms session.undo monday --key undo-17",
        .shared = WRITE_OPTIONS,
        .run = run_plain,
    },
    &(const struct command){
        .name = "session.focus",
        .arguments = "NAME",
        .least = 1,
        .most = 1,
        .summary = "set a session's focus, or with no option clear it",
        .examples = "atms session.focus monday --focus-assumptions Rain,Sun --others trusted",
        .shared = FOCUS_OPTIONS,
        .run = run_focus,
    },
    &(const struct command){
        .name = "session.info",
        .arguments = "NAME",
        .least = 1,
        .most = 1,
        .summary = "show a session's focus and observations",
        .examples = "atms session.info monday",
        .run = run_info,
    },
    &(const struct command){
        .name = "session.close",
        .arguments = "NAME",
        .least = 1,
        .most = 1,
        .summary = "end a session",
        .examples = "atms session.close monday",
        .shared = WRITE_OPTIONS,
        .run = run_close,
    },
    NULL,
};
