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

static void print_title(const char *title)
{
    if (!title)
        return;
    print_text(stdout, title);
    fputs(": ", stdout);
}

static void print_signed(const char *title, char sign, const json_t *sets)
{
    each_item (set, sets) {
        print_title(title);
        print_style(stdout, sign == '+' ? STYLE_GREEN : STYLE_RED);
        putchar(sign);
        print_style(stdout, STYLE_PLAIN);
        putchar(' ');
        if (json_is_string(set))
            print_name(stdout, json_string_value(set));
        else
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
        print_signed(title, '+', json_object_get(change, "literals"));
        if (json_is_false(json_object_get(change, "consistent"))) {
            print_title(title);
            print_verdict(change);
        }
    }
    fflush(stdout);
}

static const char *why_ended(struct cli *cli, const json_t *change)
{
    const char *message = member_text(change, "message"), *reason = member_text(change, "reason");
    return cli_format(cli, "%s%s", message ? message : reason,
                      strcmp(reason, "moved") ? "" : "; atms --reconnect SECONDS follows it");
}

void watches_report(struct cli *cli)
{
    json_t *watches = open_watches(cli), *title, *change;
    const char *id;
    json_object_foreach (watches, id, title) /* one that has ended says so below */
        atms_watch_sync(cli->link->client, json_integer_value(read_id(cli, id)));
    while ((change = link_change(cli, false))) {
        const char *name = member_text(watches, key_of(cli, change));
        if (name && member_text(change, "reason")) {
            print_remark(cli, "the watch on %s has ended: %s", name, why_ended(cli, change));
            remember_watch(cli, change, NULL);
        } else if (name) {
            print_change(cli, name, change);
        }
    }
}

static _Noreturn void follow(struct cli *cli)
{
    for (;;) {
        json_t *change = link_change(cli, true);
        if (member_text(change, "reason"))
            cli_fail(cli, EXIT_FAILED, "the watch has ended: %s", why_ended(cli, change));
        print_change(cli, NULL, change);
        json_decref(change);
    }
}

/* Sets the method and what it is about from the arguments, and returns a title for the changes. */
static const char *read_subject(struct cli *cli, json_t *params)
{
    static const char *const methods[] = {"nogoods", "diagnoses", "interpretations", "supported",
                                          "context"};
    const char *first = cli->argument_count ? cli->arguments[0] : "nogoods", *method = "label";
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++)
        method = strcmp(first, methods[i]) ? method : methods[i];
    json_object_set_new(params, "method", json_string(method));
    if (!strcmp(method, "context")) {
        add_environment(cli, params, 1);
        return method;
    }
    bool is_label = !strcmp(method, "label");
    size_t last = is_label && !strcmp(first, "label") && cli->argument_count > 1;
    if (cli->argument_count > last + 1)
        cli_fail(cli, EXIT_USAGE,
                 "a watch follows label GOAL, nogoods, diagnoses, interpretations, supported or "
                 "context [ASSUMPTION...]");
    if (is_label)
        json_object_set_new(params, "goal", argument_goal(cli, last));
    return is_label ? cli->arguments[last] : method;
}

static void run_watch(struct cli *cli)
{
    json_t *params = options_params(cli);
    const char *title = read_subject(cli, params);
    json_t *result = link_watch(cli, params);
    if (cli->at_prompt && !cli->json)
        printf("watch %s\n", key_of(cli, result));
    print_change(cli, cli->at_prompt ? title : NULL, result);
    json_object_del(result, "complete"); /* the best few are all that was asked for */
    print_caveats(cli, result);
    if (!cli->at_prompt)
        follow(cli);
    remember_watch(cli, result, title);
}

static json_int_t watch_named(struct cli *cli)
{
    return json_integer_value(read_id(cli, cli->arguments[0]));
}

static void check_outcome(struct cli *cli, int outcome)
{
    if (outcome < 0)
        link_fail(cli, atms_error(cli->link->client));
    if (cli->json)
        print_json(json_pack("{s:I}", "watch", watch_named(cli)));
}

static void run_sync(struct cli *cli)
{
    check_outcome(cli, atms_watch_sync(link_client(cli), watch_named(cli)));
}

static void run_move(struct cli *cli)
{
    json_t *params = options_params(cli);
    add_environment(cli, params, 1);
    json_t *literals = json_object_get(params, "environment");
    const char **list = pool_make(cli->pool, const char *, json_array_size(literals) + 1);
    for (size_t i = 0; i < json_array_size(literals); i++)
        list[i] = json_string_value(json_array_get(literals, i));
    check_outcome(cli, atms_watch_move(link_client(cli), watch_named(cli), list));
}

static void run_unwatch(struct cli *cli)
{
    check_outcome(cli, atms_unwatch(link_client(cli), watch_named(cli)));
    remember_watch(cli, json_pack("{s:I}", "watch", watch_named(cli)), NULL);
}

const struct command *const watch_commands[] = {
    &(const struct command){
        .name = "watch",
        .arguments = "[METHOD] [GOAL|ASSUMPTION...]",
        .most = ANY_NUMBER,
        .summary = "follow a label, a context, the nodes that are in, and more",
        .details = "METHOD is label, nogoods, diagnoses, interpretations, context or supported.\n"
                   "It prints + before what comes, and - before what goes, until Ctrl-C. At the\n"
                   "prompt it stays in the background. --order with --limit follows the best few.",
        .examples = "atms watch context Rain\n"
                    "atms watch wet\n"
                    "atms watch diagnoses --given -wet --order size --limit 3\n"
                    "atms watch supported --prefix s",
        .shared = QUERY_OPTIONS CHOICE_OPTIONS SCENARIO_OPTIONS
        "limit over engine environment negative prefix",
        .run = run_watch,
    },
    &(const struct command){
        .name = "watch.move",
        .arguments = "ID [ASSUMPTION...]",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "give the prompt's watch of a context another environment",
        .examples = "atms watch.move 1 Sprinkler Frost",
        .shared = "environment",
        .run = run_move,
    },
    &(const struct command){
        .name = "watch.sync",
        .arguments = "ID",
        .least = 1,
        .most = 1,
        .summary = "wait until a watch of the prompt is up to date",
        .examples = "atms watch.sync 1",
        .run = run_sync,
    },
    &(const struct command){
        .name = "unwatch",
        .arguments = "ID",
        .least = 1,
        .most = 1,
        .summary = "end a watch of the prompt",
        .examples = "atms unwatch 1",
        .run = run_unwatch,
    },
    NULL,
};
