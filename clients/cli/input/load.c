/* Sends a text to the daemon, and shows where a fault in it lies. */
#include "clients/cli/characters.h"
#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/input.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"
#include "clients/cli/run.h"
#include "clients/cli/state.h"

#include <stdlib.h>
#include <wchar.h>

enum { SHOWN_BEFORE = 60, SHOWN_AFTER = 40 };

static const char *find_line(const struct input *input, size_t line)
{
    const char *at = input->text, *end = at + input->size;
    for (const char *next; line > 1; line--, at = next + 1)
        if (!(next = memchr(at, '\n', end - at)))
            return end;
    return at;
}

/* Shows the part of the line around the column, and a mark under the column. */
static void show_place(FILE *out, const char *at, size_t column)
{
    size_t first = column > SHOWN_BEFORE ? column - SHOWN_BEFORE : 1, here = 1;
    int indent = fprintf(out, "  %s", first > 1 ? "..." : "");
    for (; *at && *at != '\n' && here < column + SHOWN_AFTER; here++) {
        const char *start = at;
        int32_t character = next_character(&at);
        if (here < first)
            continue;
        if (is_unsafe_character(character))
            putc(character == '\t' ? ' ' : '?', out);
        else
            fwrite(start, 1, at - start, out);
        if (here < column)
            indent +=
                is_unsafe_character(character) || wcwidth(character) < 0 ? 1 : wcwidth(character);
    }
    fprintf(out, "%s\n%*s^\n", *at && *at != '\n' ? "..." : "", indent, "");
}

void input_fail_at(struct cli *cli, const struct input *input, size_t line, size_t column,
                   const char *format, ...)
{
    char what[2048];
    va_list values;
    va_start(values, format);
    vsnprintf(what, sizeof what, format, values);
    va_end(values);
    fflush(stdout);
    print_style(stderr, STYLE_BOLD);
    print_text(stderr, input->name);
    fprintf(stderr, ":%zu:%zu:", line, column);
    print_style(stderr, STYLE_PLAIN);
    putc(' ', stderr);
    print_text(stderr, what);
    putc('\n', stderr);
    show_place(stderr, find_line(input, line), column);
    run_fail_silently(cli, EXIT_FAILED);
}

/* A warning that has a place starts with "line N: ". */
static void print_warning(struct cli *cli, const struct input *input, const char *warning)
{
    char *rest = NULL;
    size_t line = strncmp(warning, "line ", strlen("line "))
                      ? 0
                      : strtoul(warning + strlen("line "), &rest, 10);
    if (line && *rest == ':')
        print_remark(cli, "%s:%zu: warning%s", input->name, line, rest);
    else
        print_remark(cli, "%s: warning: %s", input->name, warning);
}

static void free_result(struct cli *cli, void *argument)
{
    (void)cli;
    char **result = argument;
    atms_free(*result);
    *result = NULL;
}

bool input_is_blank(const struct input *input)
{
    return !input->text[strspn(input->text, " \t\n")];
}

/* An empty file is what a failed export leaves, and must not pass for a base. */
static void check_emptiness(struct cli *cli, const struct input *input, bool replaces)
{
    if (!input_is_blank(input))
        return;
    if (replaces)
        cli_fail(cli, EXIT_FAILED, "%s is empty, so nothing was replaced; kb.drop empties a base",
                 input->name);
    print_remark(cli, "%s is empty", input->name);
}

json_t *input_load(struct cli *cli, const struct input *input, const json_t *params)
{
    json_t *more = params ? json_copy((json_t *)params) : json_object();
    const char *named = json_string_value(json_object_get(params, "format"));
    const char *format = named ? named : input_format(cli, input);
    json_object_del(more, "format");
    if (option_flag(cli, "soft") && !json_object_get(more, "soft") && !strcmp(format, "dimacs"))
        json_object_set_new(more, "soft", json_true());
    const char *more_text = json_dumps(more, JSON_COMPACT);
    if (!more_text)
        cli_fail(cli, EXIT_USAGE, "an argument is not UTF-8");
    check_emptiness(cli, input, json_is_true(json_object_get(more, "replace")));

    atms *client = link_client(cli);
    char **text = pool_make(cli->pool, char *, 1);
    cli_defer(cli, free_result, text);
    if (!(*text = atms_load(client, format, input->text, input->size, more_text))) {
        struct atms_error error = *atms_error(client);
        if (!error.line)
            link_fail(cli, &error);
        input_fail_at(cli, input, error.line, error.column, "%s", error.message);
    }
    json_t *result = json_loads(*text, 0, NULL);
    free_result(cli, text);
    each_item (warning, json_object_get(result, "warnings"))
        print_warning(cli, input, json_string_value(warning));
    return result;
}
