/* Watches. On the command line one runs until Ctrl-C. At the prompt any number stay in the
 * background, and their changes are shown after each line. */
#include "clients/cli/methods/methods.h"
#include "clients/cli/state.h"

/* The prompt's watches: for each id in decimal, what it follows. */
static json_t *open_watches(const struct cli *cli)
{
    return cli->link->watches ? json_loads(cli->link->watches, 0, NULL) : json_object();
}

static const char *key_of(struct cli *cli, const json_t *message)
{
    return cli_format(cli, "%" JSON_INTEGER_FORMAT,
                      json_integer_value(json_object_get(message, "watch")));
}

/* With a NULL `title` it forgets the watch. */
static void remember_watch(struct cli *cli, const json_t *message, const char *title)
{
    json_t *watches = open_watches(cli);
    if (title)
        json_object_set_new(watches, key_of(cli, message), json_string(title));
    else
        json_object_del(watches, key_of(cli, message));
    link_remember(cli, &cli->link->watches, json_dumps(watches, JSON_COMPACT));
}

static void print_signed(const char *title, char sign, const json_t *sets)
{
    each_item (set, sets) {
        if (title) {
            print_text(stdout, title);
            fputs(": ", stdout);
        }
        print_style(stdout, sign == '+' ? STYLE_GREEN : STYLE_RED);
        putchar(sign);
        print_style(stdout, STYLE_PLAIN);
        putchar(' ');
        print_set(stdout, set);
        putchar('\n');
    }
}

static void print_change(struct cli *cli, const char *title, const json_t *change)
{
    if (cli->json) {
        print_json(change);
    } else {
        print_signed(title, '-', json_object_get(change, "removed"));
        print_signed(title, '+', json_object_get(change, "added"));
        print_signed(title, '+', json_object_get(change, "sets"));
    }
    fflush(stdout);
}

static const char *why_ended(const json_t *change)
{
    const char *message = member_text(change, "message");
    return message ? message : member_text(change, "reason");
}

void watches_report(struct cli *cli)
{
    json_t *watches = open_watches(cli), *title, *change;
    const char *id;
    struct atms_error ended;
    json_object_foreach (watches, id, title)
        link_try(cli, "watch.sync", json_pack("{s:o}", "watch", read_id(cli, id)), &ended);
    while ((change = link_notification(cli, false))) {
        const char *name = member_text(watches, key_of(cli, change));
        if (name && member_text(change, "reason")) {
            print_remark(cli, "the watch on %s has ended: %s", name, why_ended(change));
            remember_watch(cli, change, NULL);
        } else if (name) {
            print_change(cli, name, change);
        }
    }
}

static _Noreturn void follow(struct cli *cli)
{
    for (;;) {
        json_t *change = link_notification(cli, true);
        if (member_text(change, "reason"))
            cli_fail(cli, EXIT_FAILED, "the watch has ended: %s", why_ended(change));
        print_change(cli, NULL, change);
        json_decref(change);
    }
}

static void run_watch(struct cli *cli)
{
    const char *method = cli->argument_count ? cli->arguments[0] : "nogoods";
    bool is_method = !strcmp(method, "nogoods") || !strcmp(method, "diagnoses") ||
                     !strcmp(method, "interpretations") ||
                     (!strcmp(method, "label") && cli->argument_count == 2);
    if (!is_method && cli->argument_count == 2)
        cli_fail(cli, EXIT_USAGE, "a watch follows label, nogoods, diagnoses or interpretations");
    json_t *params = params_with(cli, "goal", argument_goal(cli, is_method));
    json_object_set_new(params, "method", json_string(is_method ? method : "label"));
    const char *title = cli->argument_count ? cli->arguments[cli->argument_count - 1] : method;
    json_t *result = link_call(cli, "watch", params);
    if (cli->at_prompt && !cli->json)
        printf("watch %s\n", key_of(cli, result));
    print_change(cli, cli->at_prompt ? title : NULL, result);
    print_caveats(cli, result);
    if (!cli->at_prompt)
        follow(cli);
    remember_watch(cli, result, title);
}

static void run_on_watch(struct cli *cli)
{
    json_t *params = params_with(cli, "watch", read_id(cli, cli->arguments[0]));
    call_own_method(cli, params);
    if (!strcmp(cli->command->name, "unwatch"))
        remember_watch(cli, params, NULL);
}

const struct command *const watch_commands[] = {
    &(const struct command){
        .name = "watch",
        .arguments = "[METHOD] [GOAL]",
        .most = 2,
        .summary = "follow a label, or the nogoods, diagnoses or interpretations",
        .details =
            "It prints + before a set that comes, and - before one that goes, until Ctrl-C.\n"
            "At the prompt it stays in the background.",
        .examples = "atms watch wet\n"
                    "atms watch diagnoses --given -wet",
        .shared = QUERY_OPTIONS "containing excluding max-size where prefer over scenario engine",
        .run = run_watch,
    },
    &(const struct command){
        .name = "watch.sync",
        .arguments = "ID",
        .least = 1,
        .most = 1,
        .summary = "wait until a watch of the prompt is up to date",
        .examples = "atms watch.sync 1",
        .run = run_on_watch,
    },
    &(const struct command){
        .name = "unwatch",
        .arguments = "ID",
        .least = 1,
        .most = 1,
        .summary = "end a watch of the prompt",
        .examples = "atms unwatch 1",
        .run = run_on_watch,
    },
    NULL,
};
