/* What the methods' subcommands have in common. */
#include "clients/cli/methods/methods.h"

#include <stdlib.h>

json_t *params_with(struct cli *cli, const char *key, json_t *value)
{
    json_t *params = options_params(cli);
    if (value)
        json_object_set_new(params, key, value);
    return params;
}

json_t *argument_string(struct cli *cli, size_t index)
{
    return index < cli->argument_count ? words_string(cli, cli->arguments[index]) : NULL;
}

json_t *argument_goal(struct cli *cli, size_t index)
{
    return index < cli->argument_count ? meant_goal(cli, cli->arguments[index]) : NULL;
}

json_t *argument_literals(struct cli *cli, size_t first)
{
    return meant_literals(cli, words_argument_names(cli, first));
}

void add_environment(struct cli *cli, json_t *params, size_t first)
{
    json_t *environment = argument_literals(cli, first);
    json_array_extend(environment, json_object_get(params, "environment"));
    json_object_set_new(params, "environment", environment);
}

json_t *read_id(struct cli *cli, const char *text)
{
    if (!*text || strlen(text) > 18 || text[strspn(text, "0123456789")])
        cli_fail(cli, EXIT_USAGE, "an id is a whole number, not %s", text);
    return json_integer(strtoll(text, NULL, 10));
}

json_t *argument_ids(struct cli *cli)
{
    json_t *ids = json_array();
    each_item (name, words_argument_names(cli, 0))
        json_array_append_new(ids, read_id(cli, json_string_value(name)));
    return ids;
}

json_t *call_own_method(struct cli *cli, const json_t *params)
{
    json_t *result = link_call(cli, cli->command->name, params);
    if (cli->json)
        print_json(result);
    print_caveats(cli, result);
    return cli->json ? NULL : result;
}

static void print_field(const char *name, const json_t *value)
{
    print_text(stdout, name);
    fputs(": ", stdout);
    if (json_is_string(value))
        print_text(stdout, json_string_value(value));
    else if (json_is_array(value) &&
             (!json_array_size(value) || json_is_string(json_array_get(value, 0))))
        print_set(stdout, value);
    else
        print_value(stdout, value);
    putchar('\n');
}

void print_fields(struct cli *cli, const json_t *object)
{
    const char *key, *inner_key;
    json_t *value, *inner;
    json_object_foreach ((json_t *)object, key, value) {
        if (!json_is_object(value))
            print_field(key, value);
        json_object_foreach (value, inner_key, inner)
            print_field(cli_format(cli, "%s.%s", key, inner_key), inner);
    }
}

void print_names(const json_t *names)
{
    each_item (name, names) {
        print_name(stdout, json_string_value(name));
        putchar('\n');
    }
}

void print_numbered_statement(const json_t *statement)
{
    const char *informant = member_text(statement, "informant");
    json_int_t level = json_integer_value(json_object_get(statement, "level"));
    print_value(stdout, json_object_get(statement, "id"));
    fputs(": ", stdout);
    print_statement(stdout, statement);
    if (informant) {
        fputs("  // ", stdout);
        print_text(stdout, informant);
    }
    if (level > 1)
        printf("%slevel %" JSON_INTEGER_FORMAT, informant ? ", " : "  // ", level);
    putchar('\n');
}

struct id_key {
    char digits[24];
};

static struct id_key key_of(const json_t *id)
{
    struct id_key key;
    snprintf(key.digits, sizeof key.digits, "%" JSON_INTEGER_FORMAT, json_integer_value(id));
    return key;
}

json_t *fetch_statements(struct cli *cli, const json_t *ids)
{
    json_t *by_id = json_object();
    if (!json_array_size(ids))
        return by_id;
    each_item (statement, link_list(cli, "statements", json_pack("{s:O}", "ids", ids)))
        json_object_set(by_id, key_of(json_object_get(statement, "id")).digits, statement);
    return by_id;
}

const json_t *statement_with_id(const json_t *statements, const json_t *id)
{
    return json_object_get(statements, key_of(id).digits);
}
