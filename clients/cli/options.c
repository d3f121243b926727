/* Reads a command line. Only -f and -h are short options, so that -x can be a literal. */
#include "clients/cli/options.h"

#include "clients/cli/words.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

static bool is_called(const struct command_option *option, const char *name, size_t size)
{
    if (strlen(option->name) != size)
        return false;
    for (size_t i = 0; i < size; i++)
        if (option->name[i] != (name[i] == '_' ? '-' : name[i]))
            return false;
    return true;
}

static const struct command_option *find_in(const struct command_option *options, const char *name,
                                            size_t size)
{
    for (; options && options->name; options++)
        if (is_called(options, name, size))
            return options;
    return NULL;
}

option_list options_of(struct cli *cli, const struct command *command)
{
    option_list list = {0};
    const struct command_option *own = command ? command->options : NULL;
    for (const struct command_option *option = own; option && option->name; option++)
        array_push(cli->pool, &list, option);
    const char *names = command && command->shared ? command->shared : "";
    for (size_t size; (size = strcspn(names += strspn(names, " "), " ")); names += size) {
        const struct command_option *option = find_in(shared_options, names, size);
        if (!option)
            cli_fail(cli, EXIT_FAILED, "a bug: there is no shared option %.*s", (int)size, names);
        if (!find_in(own, names, size))
            array_push(cli->pool, &list, option);
    }
    return list;
}

/* What follows the dashes of an option, or NULL if the word is not one. */
static const char *option_name(const char *word)
{
    if (!strcmp(word, "-f"))
        return "file";
    if (!strcmp(word, "-h"))
        return "help";
    return word[0] == '-' && word[1] == '-' && word[2] ? word + 2 : NULL;
}

size_t options_skip_common(const char *const *words, size_t count)
{
    size_t at = 0;
    for (const char *name; at < count && (name = option_name(words[at]));) {
        const struct command_option *option = find_in(common_options, name, strlen(name));
        if (!option)
            option = find_in(shared_options, name, strlen(name));
        at += option && option->type != OPTION_FLAG ? 2 : 1;
    }
    return at < count ? at : count;
}

static const struct command_option *find_option(struct cli *cli, option_list options,
                                                const char *name, size_t size)
{
    json_t *names = json_array();
    array_each (option, &options) {
        if (is_called(*option, name, size))
            return *option;
        json_array_append_new(names, json_string((*option)->name));
    }
    const char *typed = pool_copy(cli->pool, name, size), *near = words_nearest(typed, names);
    cli_fail(cli, EXIT_USAGE, "%s has no option --%s%s", cli->command ? cli->command->name : "atms",
             typed, near ? cli_format(cli, "; did you mean --%s?", near) : "");
}

static const char *read_choice(struct cli *cli, const struct command_option *option,
                               const char *text)
{
    json_t *choices = json_array();
    struct command_option typed = {.name = cli_format(cli, "%s", text)};
    for (char *at = (char *)typed.name; *at; at++)
        *at = *at == '_' ? '-' : *at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at;
    for (const char *at = option->value; *at;) {
        size_t size = strcspn(at, "|");
        if (is_called(&typed, at, size))
            return pool_copy(cli->pool, at, size);
        json_array_append_new(choices, json_stringn(at, size));
        at += size + (at[size] == '|');
    }
    cli_fail(cli, EXIT_USAGE, "--%s takes %s, not %s%s", option->name, option->value, text,
             words_suggestion(cli, text, choices));
}

static json_t *read_number(struct cli *cli, const struct command_option *option, const char *text)
{
    char *end;
    errno = 0;
    if (option->type == OPTION_INTEGER) {
        long long whole = strtoll(text, &end, 10);
        if (*text && !*end && !errno && whole >= 0)
            return json_integer(whole);
        cli_fail(cli, EXIT_USAGE, "--%s takes a whole number of 0 or more, not %s", option->name,
                 text);
    }
    double real = strtod(text, &end);
    if (!*text || *end || !isfinite(real) || real < 0)
        cli_fail(cli, EXIT_USAGE, "--%s takes a number of 0 or more, not %s", option->name, text);
    return json_real(real);
}

static json_t *read_cost(struct cli *cli, const struct command_option *option, const char *text)
{
    json_t *real = read_number(cli, option, text);
    bool is_rounded = json_real_value(real) >= 0x1p53 && !text[strspn(text, "0123456789")];
    return is_rounded ? json_string(text) : real;
}

static json_t *appended(json_t *array, json_t *item)
{
    json_array_append_new(array, item);
    return array;
}

/* Texts are not checked for UTF-8 here, since a file's name need not be. */
static json_t *read_value(struct cli *cli, const struct command_option *option, const char *text)
{
    json_t *before = option_value(cli, option->name);
    json_t *list = before ? json_incref(before) : json_array();
    switch (option->type) {
    case OPTION_FLAG:
        return json_true();
    case OPTION_TEXT:
        return json_string_nocheck(strchr(option->value, '|') ? read_choice(cli, option, text)
                                                              : text);
    case OPTION_TEXTS:
        return appended(list, json_string_nocheck(text));
    case OPTION_NAMES:
        return words_add_names(cli, list, text);
    case OPTION_LISTS:
        return appended(list, words_add_names(cli, json_array(), text));
    case OPTION_COST:
        return read_cost(cli, option, text);
    default:
        return read_number(cli, option, text);
    }
}

void options_parse(struct cli *cli, const char *const *words, size_t count)
{
    option_list options = options_of(cli, cli->command);
    for (const struct command_option *option = common_options; option->name; option++)
        array_push(cli->pool, &options, option);
    const char **arguments = pool_make(cli->pool, const char *, count + 1);
    cli->arguments = arguments;
    cli->options = json_object();
    bool only_arguments = false;
    for (size_t i = 0; i < count; i++) {
        const char *name = only_arguments ? NULL : option_name(words[i]);
        if (!name && !only_arguments && !strcmp(words[i], "--")) {
            only_arguments = true;
        } else if (!name) {
            arguments[cli->argument_count++] = words[i];
        } else {
            size_t size = strcspn(name, "=");
            const struct command_option *option = find_option(cli, options, name, size);
            bool is_flag = option->type == OPTION_FLAG;
            if (is_flag && name[size])
                cli_fail(cli, EXIT_USAGE, "--%s takes no value", option->name);
            if (!is_flag && !name[size] && ++i == count)
                cli_fail(cli, EXIT_USAGE, "--%s needs a value: %s", option->name, option->value);
            const char *text = name[size] ? name + size + 1 : words[i];
            json_object_set_new(cli->options, option->name, read_value(cli, option, text));
        }
    }
    cli->json = option_flag(cli, "json");
    cli->csv = option_flag(cli, "csv");
    if (cli->csv && (cli->json || option_flag(cli, "stream")))
        cli_fail(cli, EXIT_USAGE, "--csv does not go with --%s", cli->json ? "json" : "stream");
}

json_t *option_value(const struct cli *cli, const char *name)
{
    return json_object_get(cli->options, name);
}

bool option_flag(const struct cli *cli, const char *name)
{
    return json_is_true(option_value(cli, name));
}

const char *option_text(const struct cli *cli, const char *name, const char *otherwise)
{
    const json_t *value = option_value(cli, name);
    return json_is_string(value) ? json_string_value(value) : otherwise;
}

json_int_t option_integer(const struct cli *cli, const char *name, json_int_t otherwise)
{
    const json_t *value = option_value(cli, name);
    return json_is_integer(value) ? json_integer_value(value) : otherwise;
}

json_t *argument_paths(const struct cli *cli)
{
    json_t *paths = json_array();
    for (size_t i = 0; i < cli->argument_count; i++)
        json_array_append_new(paths, json_string_nocheck(cli->arguments[i]));
    return paths;
}
