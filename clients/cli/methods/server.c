/* The commands about bases as wholes, and about the daemon. */
#include "clients/cli/input.h"
#include "clients/cli/methods/methods.h"
#include "clients/cli/options.h"
#include "clients/cli/state.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

static json_t *call_on_base(struct cli *cli)
{
    json_t *params = params_with(cli, "kb", argument_string(cli, 0));
    if (option_flag(cli, "memory"))
        json_object_set_new(params, "durable", json_false());
    return call_own_method(cli, params);
}

static void run_on_base(struct cli *cli)
{
    call_on_base(cli);
}

static void run_kb_info(struct cli *cli)
{
    print_fields(cli, call_on_base(cli));
}

static void run_kb_list(struct cli *cli)
{
    print_names(json_object_get(call_own_method(cli, NULL), "kbs"));
}

static void run_server_info(struct cli *cli)
{
    print_fields(cli, call_own_method(cli, NULL));
}

static void run_ping(struct cli *cli)
{
    const char *address = atms_address(link_client(cli));
    double started = budget_now();
    if (!call_own_method(cli, NULL))
        return;
    double seconds = budget_now() - started;
    print_text(stdout, address);
    printf(" answers in %.2f ms\n", 1000 * seconds);
}

static void run_auth(struct cli *cli)
{
    const char *token = link_token(cli);
    if (!token)
        cli_fail(cli, EXIT_USAGE, "give a token with --token-file, or in ATMS_TOKEN");
    json_t *string = json_string(token); /* words_string would quote it in its complaint */
    if (!string)
        cli_fail(cli, EXIT_USAGE, "the token is not UTF-8");
    print_fields(cli, call_own_method(cli, json_pack("{s:o}", "token", string)));
}

static void run_cancel(struct cli *cli)
{
    print_fields(cli,
                 call_own_method(cli, params_with(cli, "id", read_id(cli, cli->arguments[0]))));
}

static void run_discover(struct cli *cli)
{
    each_item (method, json_object_get(call_own_method(cli, NULL), "methods")) {
        const char *summary = member_text(method, "summary");
        print_text(stdout, cli_format(cli, "%-18s %s", member_text(method, "name"),
                                      summary ? summary : ""));
        putchar('\n');
    }
}

static void run_backup(struct cli *cli)
{
    char here[PATH_MAX];
    const char *path = cli->argument_count ? cli->arguments[0] : NULL;
    if (path && *path != '/') {
        if (!getcwd(here, sizeof here))
            cli_fail(cli, EXIT_FAILED, "cannot name the present folder: %s", strerror(errno));
        path = cli_format(cli, "%s/%s", here, path);
    }
    json_t *params = params_with(cli, "path", path ? words_string(cli, path) : NULL);
    const char *written = member_text(call_own_method(cli, params), "path");
    if (written) {
        print_text(stdout, written);
        putchar('\n');
    }
}

static void print_part(struct cli *cli, json_t *part, void *argument)
{
    (void)cli, (void)argument;
    print_json(part);
    fflush(stdout);
}

static void run_call(struct cli *cli)
{
    const char *method = cli->arguments[0],
               *text = cli->argument_count > 1 ? cli->arguments[1] : "{}";
    if (!strcmp(text, "-"))
        text = input_read(cli, text).text;
    json_error_t error;
    json_t *params = json_loads(text, JSON_REJECT_DUPLICATES, &error);
    if (!params)
        cli_fail(cli, EXIT_USAGE, "the parameters are not JSON: line %d, column %d: %s", error.line,
                 error.column, error.text);
    if (!json_is_object(params))
        cli_fail(cli, EXIT_USAGE, "the parameters go by name, in a JSON object");
    json_t *result = json_is_true(json_object_get(params, "stream"))
                         ? link_stream(cli, method, params, print_part, NULL)
                         : link_call(cli, method, params);
    print_json(result);
    print_caveats(cli, result);
}

static void run_help(struct cli *cli)
{
    size_t used;
    const struct command *command = command_find(cli, cli->arguments, cli->argument_count, &used);
    if (command)
        help_command(cli, command);
    else if (cli->argument_count)
        command_fail_unknown(cli, cli->arguments[0]);
    else
        help_overview(cli);
}

const struct command *const server_commands[] = {
    &(const struct command){
        .name = "kb.create",
        .arguments = "NAME",
        .least = 1,
        .most = 1,
        .summary = "make a new base",
        .examples = "atms kb.create plant\n"
                    "atms kb create trial --from plant --memory",
        .shared = WRITE_OPTIONS,
        .options =
            (const struct command_option[]){
                {"from", OPTION_TEXT, "BASE", "start as a copy of this one", "from"},
                {"memory", OPTION_FLAG, NULL, "do not store it", NULL},
                {0},
            },
        .run = run_on_base,
    },
    &(const struct command){
        .name = "kb.list",
        .summary = "list the bases",
        .examples = "atms kb.list",
        .run = run_kb_list,
    },
    &(const struct command){
        .name = "kb.info",
        .arguments = "[NAME]",
        .most = 1,
        .summary = "show a base's revision, sessions and counts",
        .examples = "atms -f adder.bench kb.info",
        .run = run_kb_info,
    },
    &(const struct command){
        .name = "kb.drop",
        .arguments = "NAME",
        .least = 1,
        .most = 1,
        .summary = "delete a base; the base default is emptied",
        .examples = "atms kb.drop trial",
        .shared = "if-revision",
        .run = run_on_base,
    },
    &(const struct command){
        .name = "ui",
        .summary = "serve the explorer for a browser, and print its address",
        .details = "It starts a private daemon on loopback with a fresh token, and runs until\n"
                   "Ctrl-C. Nothing is kept afterwards.",
        .examples = "atms ui\n"
                    "atms ui -f adder.bench",
        .options =
            (const struct command_option[]){
                {"port", OPTION_INTEGER, "N", "the port (default: any free one)", NULL},
                {0},
            },
        .run = run_ui,
    },
    &(const struct command){
        .name = "backup",
        .arguments = "[FILE]",
        .most = 1,
        .summary = "copy the store while the daemon runs; prints the copy's path",
        .details = "The daemon writes the file, so FILE is only for its own user or root. Without\n"
                   "FILE the copy goes to the folder backups in its state folder.",
        .examples = "atms backup\n"
                    "atms backup monday.db",
        .run = run_backup,
    },
    &(const struct command){
        .name = "ping",
        .summary = "see whether the daemon answers",
        .examples = "atms ping",
        .run = run_ping,
    },
    &(const struct command){
        .name = "auth",
        .summary = "check a token",
        .examples = "atms auth --connect 127.0.0.1:7411 --token-file token",
        .run = run_auth,
    },
    &(const struct command){
        .name = "server.info",
        .summary = "show the daemon's version, limits and counters",
        .examples = "atms server.info",
        .run = run_server_info,
    },
    &(const struct command){
        .name = "rpc.discover",
        .summary = "list the daemon's methods; --json gives OpenRPC",
        .examples = "atms rpc.discover --json",
        .run = run_discover,
    },
    &(const struct command){
        .name = "cancel",
        .arguments = "ID",
        .least = 1,
        .most = 1,
        .summary = "cancel a request of this connection, as Ctrl-C does",
        .examples = "atms cancel 7",
        .run = run_cancel,
    },
    &(const struct command){
        .name = "call",
        .arguments = "METHOD [JSON]",
        .least = 1,
        .most = 2,
        .summary = "call any method, and print the result as JSON",
        .details = "JSON is an object of parameters, or - to read it from standard input.",
        .examples = "atms call label '{\"goal\": \"wet\", \"max_size\": 1}'",
        .run = run_call,
    },
    &(const struct command){
        .name = "help",
        .arguments = "[COMMAND]",
        .most = 2,
        .summary = "list the commands, or explain one",
        .examples = "atms help label",
        .run = run_help,
    },
    NULL,
};
