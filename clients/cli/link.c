/* Opening the connection, and choosing the base. */
#include "clients/cli/link.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/input.h"
#include "clients/cli/print.h"
#include "clients/cli/run.h"
#include "clients/cli/state.h"
#include "clients/cli/words.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <sys/random.h>

const char *link_base(const struct cli *cli)
{
    return cli->link->scratch ? cli->link->scratch : option_text(cli, "kb", cli->link->kb);
}

const char *link_token(struct cli *cli)
{
    const char *path = option_text(cli, "token-file", NULL);
    if (!path)
        return cli->link->token ? cli->link->token : getenv("ATMS_TOKEN");
    for (const char *at = input_read(cli, path).text; *(at += strspn(at, " \t\n"));) {
        if (*at != '#')
            return pool_copy(cli->pool, at, strcspn(at, " \t\n"));
        at += strcspn(at, "\n");
    }
    cli_fail(cli, EXIT_FAILED, "%s holds no token", path);
}

static void adopt(struct link *link, atms *client)
{
    signals_aim_at(client);
    atms_close(link->client);
    link->client = client;
    letters_discard(link);
}

static void start_private(struct cli *cli, json_t *flags, const char *token)
{
    if (option_value(cli, "connect"))
        cli_fail(cli, EXIT_USAGE,
                 "-f starts a private daemon, so it does not go with --connect; "
                 "to send a file to a running daemon, use atms load");
    json_t *settings = option_value(cli, "set");
    for (size_t i = 0; i < json_array_size(settings); i++) {
        const char *setting = json_string_value(json_array_get(settings, i));
        if (!strchr(setting, '='))
            cli_fail(cli, EXIT_USAGE, "--set takes SETTING=VALUE, not %s", setting);
        json_array_append_new(flags, json_string_nocheck(cli_format(cli, "--%s", setting)));
    }
    adopt(cli->link, private_start(cli, &cli->link->daemon, flags, token));
}

static void create_base(struct cli *cli, const char *name, const char *from)
{
    json_t *params =
        json_pack("{s:o,s:b,s:s*}", "kb", words_string(cli, name), "durable", false, "from", from);
    link_call(cli, "kb.create", params);
}

void link_open_private(struct cli *cli, json_t *flags, const char *token)
{
    json_t *files = option_value(cli, "file");
    struct input *inputs = input_read_all(cli, files);
    start_private(cli, flags, token);
    const char *base = link_base(cli);
    if (base && strcmp(base, "default") != 0)
        create_base(cli, base, NULL);
    input_load_all(cli, inputs, json_array_size(files), NULL);
}

static bool names_a_daemon(const struct cli *cli)
{
    const char *address = getenv("ATMS_ADDRESS");
    return option_value(cli, "connect") || cli->link->address || (address && *address);
}

static const struct atms_error *open_running(struct cli *cli)
{
    struct link *link = cli->link;
    if (link->daemon.keeper)
        cli_fail(cli, EXIT_FAILED, "the private daemon has stopped");
    adopt(link, atms_connect_trusting(option_text(cli, "connect", link->address), link_token(cli),
                                      option_text(cli, "ca-file", link->ca_file)));
    if (option_value(cli, "reconnect"))
        link->patience_ms =
            (int)fmin(1000 * json_number_value(option_value(cli, "reconnect")), INT_MAX);
    if (link->patience_ms && !atms_error(link->client))
        atms_set_reconnect(link->client, link->patience_ms);
    return atms_error(link->client);
}

static void open_named(struct cli *cli)
{
    if (option_value(cli, "set"))
        cli_fail(cli, EXIT_USAGE, "--set is for the private daemon of -f");
    const struct atms_error *error = open_running(cli);
    if (error && !names_a_daemon(cli))
        cli_fail(cli, EXIT_FAILED, "%s; start atmsd, or ask about a file with -f FILE",
                 error->message);
    if (error)
        link_fail(cli, error);
}

/* A command at the prompt gets a new connection if the last was lost. Nothing is sent again. */
static bool needs_opening(struct cli *cli)
{
    struct link *link = cli->link;
    if (link->client && link->at_prompt && atms_process(link->client, 0) < 0) {
        if (link->watches && strcmp(link->watches, "{}") != 0)
            print_remark(cli, "the connection was lost, and its watches with it");
        link_remember(cli, &link->watches, NULL);
        return true;
    }
    return !link->client;
}

atms *link_client(struct cli *cli)
{
    if (!cli->link->client && option_value(cli, "file"))
        link_open_private(cli, json_array(), NULL);
    else if (needs_opening(cli))
        open_named(cli);
    if (atms_use(cli->link->client, link_base(cli)) < 0)
        link_fail(cli, atms_error(cli->link->client));
    return cli->link->client;
}

void link_open_for_prompt(struct cli *cli)
{
    struct link *link = cli->link;
    link_remember(cli, &link->kb, option_text(cli, "kb", NULL));
    link->address = option_text(cli, "connect", NULL);
    link->ca_file = option_text(cli, "ca-file", NULL);
    link->token = link_token(cli);
    if (option_value(cli, "file") || names_a_daemon(cli)) {
        link_client(cli);
    } else if (option_value(cli, "set") || open_running(cli)) {
        link_open_private(cli, json_array(), NULL);
        print_remark(cli, "this is a private daemon, so nothing is kept when you leave");
    }
}

bool link_is_http(struct cli *cli)
{
    const char *address = atms_address(link_client(cli));
    return !strncasecmp(address, "http://", strlen("http://")) ||
           !strncasecmp(address, "https://", strlen("https://"));
}

void link_remember(struct cli *cli, char **field, const char *value)
{
    char *copy = value ? strdup(value) : NULL;
    if (value && !copy)
        cli_fail(cli, EXIT_FAILED, "out of memory");
    free(*field);
    *field = copy;
}

void link_close(struct link *link)
{
    adopt(link, NULL);
    private_stop(&link->daemon);
    free(link->kb);
    free(link->session);
    free(link->focus);
    free(link->watches);
}

static void drop_scratch_base(struct cli *cli, void *name)
{
    struct link *link = cli->link;
    link->scratch = NULL;
    if (link->at_prompt || !link->daemon.keeper)
        atms_drop(link->client, name);
}

static void use_new_base(struct cli *cli, const char *from)
{
    unsigned long long number = 0;
    if (getrandom(&number, sizeof number, 0) < 0)
        number = (unsigned long long)(budget_now() * 1e9);
    char *name = cli_format(cli, "scratch-%016llx", number);
    cli_defer(cli, drop_scratch_base, name);
    create_base(cli, name, from);
    cli->link->scratch = name;
}

void link_use_scratch_base(struct cli *cli)
{
    if (!cli->link->client && !option_value(cli, "connect"))
        start_private(cli, json_array(), NULL);
    else if (!cli->link->client)
        open_named(cli);
    use_new_base(cli, NULL);
}

void link_use_scratch_copy(struct cli *cli)
{
    link_client(cli);
    use_new_base(cli, link_base(cli) ? link_base(cli) : "default");
}

void link_leave_scratch(struct cli *cli)
{
    cli->link->scratch = NULL;
}

/* What to add to the message `"NAME" is not an assumption`; "" for any other. */
static const char *suggest_assumption(struct cli *cli, const char *message)
{
    const char *end = strstr(message, "\" is not an assumption");
    if (*message != '"' || !end)
        return "";
    const char *name = pool_copy(cli->pool, message + 1, end - message - 1);
    struct atms_error error;
    json_t *params = json_pack("{s:s,s:i}", "near", name + (*name == '-'), "limit", 20);
    json_t *near = json_object_get(link_try(cli, "symbols", params, &error), "symbols");
    json_t *found =
        near ? link_try(cli, "assumptions", json_pack("{s:O}", "symbols", near), &error) : NULL;
    json_t *literals = json_array();
    each_item (assumption, json_object_get(found, "assumptions"))
        json_array_append(literals, json_object_get(assumption, "literal"));
    return words_suggestion(cli, name, literals);
}

void link_fail(struct cli *cli, const struct atms_error *error)
{
    if (error->code == ATMS_CANCELLED)
        cli_check_interrupt(cli);
    if (error->code == ATMS_DISCONNECTED && cli->link->daemon.keeper)
        cli_fail(cli, EXIT_FAILED, "the private daemon has stopped. %s",
                 private_last_words(cli, &cli->link->daemon));
    if (error->line)
        cli_fail(cli, EXIT_USAGE, "%scolumn %zu: %s",
                 error->line > 1 ? cli_format(cli, "line %zu, ", error->line) : "", error->column,
                 error->message);
    if (error->code == ATMS_NOT_FOUND) {
        const char *message = cli_format(cli, "%s", error->message); /* the next call frees it */
        cli_fail(cli, EXIT_FAILED, "%s%s", message, suggest_assumption(cli, message));
    }
    bool misused = error->code == ATMS_INVALID_PARAMS || error->code == ATMS_NO_SUCH_METHOD ||
                   error->code == ATMS_MISUSE;
    enum exit_status status = misused                       ? EXIT_USAGE
                              : error->code == ATMS_TIMEOUT ? EXIT_CUT_SHORT
                                                            : EXIT_FAILED;
    cli_fail(cli, status, "%s", error->message);
}
