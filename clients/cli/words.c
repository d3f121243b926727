#include "clients/cli/words.h"

#include "clients/cli/commands/statement.h"
#include "core/util/spelling.h"

#include <math.h>
#include <stdlib.h>

json_t *words_string(struct cli *cli, const char *text)
{
    json_t *string = json_string(text);
    if (!string)
        cli_fail(cli, EXIT_USAGE, "%s is not UTF-8", text);
    return string;
}

static char *trimmed(struct cli *cli, const char *text, size_t size)
{
    while (size && (*text == ' ' || *text == '\t'))
        text++, size--;
    while (size && (text[size - 1] == ' ' || text[size - 1] == '\t'))
        size--;
    return pool_copy(cli->pool, text, size);
}

static bool is_within(const char *text, char opening, char closing)
{
    return text[0] == opening && text[1] && text[strlen(text) - 1] == closing;
}

size_t words_span(const char *text, const char *separators)
{
    size_t size = 0;
    bool quoted = false;
    for (size_t depth = 0; text[size]; size++) {
        char byte = text[size];
        if (quoted && byte == '\\' && text[size + 1])
            size++;
        else if (byte == '"')
            quoted = !quoted;
        else if (!quoted && byte == '(')
            depth++;
        else if (!quoted && byte == ')' && depth)
            depth--;
        else if (!quoted && !depth && strchr(separators, byte))
            break;
    }
    return size;
}

static json_t *read_name(struct cli *cli, const char *name)
{
    if (*name != '"')
        return words_string(cli, name);
    json_error_t error;
    json_t *string = json_loads(name, JSON_DECODE_ANY, &error);
    if (!string)
        cli_fail(cli, EXIT_USAGE, "%s is not one name in double quotes: %s", name, error.text);
    return string;
}

static json_t *add_names(struct cli *cli, json_t *array, const char *text, const char *separators)
{
    for (size_t size; *text; text += size + (text[size] != '\0')) {
        char *name = trimmed(cli, text, size = words_span(text, separators));
        if (*name)
            json_array_append_new(array, read_name(cli, name));
        pool_free(cli->pool, name);
    }
    return array;
}

static char *inside(struct cli *cli, const char *text)
{
    return pool_copy(cli->pool, text + 1, strlen(text) - 2);
}

json_t *words_add_names(struct cli *cli, json_t *array, const char *text)
{
    text = trimmed(cli, text, strlen(text));
    return add_names(cli, array, is_within(text, '{', '}') ? inside(cli, text) : text, ",");
}

json_t *words_argument_names(struct cli *cli, size_t first)
{
    json_t *names = json_array();
    for (size_t i = first; i < cli->argument_count; i++)
        words_add_names(cli, names, cli->arguments[i]);
    return names;
}

json_t *words_costs(struct cli *cli, const json_t *entries)
{
    json_t *costs = entries ? json_object() : NULL;
    each_item (entry, entries) {
        const char *text = json_string_value(entry), *equals = strrchr(text, '=');
        char *end = NULL;
        double cost = equals ? strtod(equals + 1, &end) : 0;
        if (!equals || *end || !(cost > 0) || !isfinite(cost))
            cli_fail(cli, EXIT_USAGE, "--costs takes NAME=COST, with a cost above 0, not %s", text);
        json_object_set_new(costs, trimmed(cli, text, equals - text), json_real(cost));
    }
    return costs;
}

static bool has_operator(const char *text)
{
    static const char *const operators[] = {"&", "|", "^", "->", "∧", "∨", "→", "↔"};
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
        if (strstr(text, operators[i]))
            return true;
    text += strspn(text, "( ");
    return *text == '!' || *text == '~' || !strncmp(text, "¬", strlen("¬"));
}

json_t *words_goal(struct cli *cli, const char *text)
{
    text = trimmed(cli, text, strlen(text));
    json_error_t error;
    json_t *goal = *text == '"' || *text == '{' ? json_loads(text, JSON_DECODE_ANY, &error) : NULL;
    if (goal)
        return goal;
    if (*text == '{')
        cli_fail(cli, EXIT_USAGE, "the goal %s is not JSON: %s", text, error.text);
    if (is_within(text, '[', ']'))
        return json_pack("{s:o}", "cube", add_names(cli, json_array(), inside(cli, text), " \t,"));
    if (has_operator(text))
        return json_pack("{s:o}", "formula", words_string(cli, text));
    return read_name(cli, text);
}

const char *words_nearest(const char *word, const json_t *candidates)
{
    struct spelling spelling = {.typed = word};
    const char *longer = NULL;
    for (size_t i = 0; i < json_array_size(candidates); i++) {
        const char *candidate = json_string_value(json_array_get(candidates, i));
        spelling_offer(&spelling, candidate);
        size_t shared = strnlen(word, strlen(candidate));
        if (!longer && shared >= 4 && !strncmp(word, candidate, shared))
            longer = candidate;
    }
    return spelling.nearest ? spelling.nearest : longer;
}

const char *words_suggestion(struct cli *cli, const char *word, const json_t *candidates)
{
    const char *nearest = words_nearest(word, candidates);
    return nearest ? cli_format(cli, "; did you mean %s?", nearest) : "";
}
