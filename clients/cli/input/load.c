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

void input_parse(struct cli *cli, const struct input *input, budget_work *read, void *argument)
{
    struct budget *budget = pool_budget(cli->pool);
    budget->error.line = 0;
    enum stop stop = budget_try(budget, read, argument);
    if (stop == STOP_ERROR && budget->error.line)
        input_fail_at(cli, input, budget->error.line, budget->error.column, "%s",
                      budget->error.message);
    if (stop != STOP_NONE)
        budget_stop(budget, stop);
}

/* The N of a leading "WORD N" and `ending`, which `text` then moves past; or 0. */
static size_t take_number(const char **text, const char *word, const char *ending)
{
    char *rest = NULL;
    size_t size = strlen(word);
    size_t number = strncmp(*text, word, size) ? 0 : strtoul(*text + size, &rest, 10);
    if (!number || strncmp(rest, ending, strlen(ending)) != 0)
        return 0;
    *text = rest + strlen(ending);
    return number;
}

/* A warning that has a place starts with "line N: ", or among several texts "text N, line N: ". */
static void print_warning(struct cli *cli, const struct input *inputs, size_t count,
                          const char *warning)
{
    size_t text = take_number(&warning, "text ", ", "), line = take_number(&warning, "line ", ": ");
    const char *name = inputs[text && text <= count ? text - 1 : 0].name;
    if (line)
        print_remark(cli, "%s:%zu: warning: %s", name, line, warning);
    else if (text || count == 1)
        print_remark(cli, "%s: warning: %s", name, warning);
    else
        print_remark(cli, "warning: %s", warning);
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

static json_t *load_params(struct cli *cli, const json_t *params)
{
    json_t *all =
        json_pack("{s:s,s:O*,s:O*,s:O*,s:O*}", "format", option_text(cli, "format", "auto"), "soft",
                  option_value(cli, "soft"), "names", option_value(cli, "names"), "mission_time",
                  option_value(cli, "mission-time"), "top", option_value(cli, "module"));
    json_object_update(all, (json_t *)params);
    const char *format = member_text(all, "format");
    if (strcmp(format, "auto") != 0 && strcmp(format, "dimacs") != 0)
        json_object_del(all, "soft");
    return all;
}

/* The daemon wants the name for its extension alone, and a file's name need not be UTF-8. */
static const char *name_to_send(struct cli *cli, const struct input *input)
{
    const char *slash = strrchr(input->name, '/');
    char *name = cli_format(cli, "%s", slash ? slash + 1 : input->name);
    for (const char *at = name; *at;) {
        char *start = (char *)at;
        if (next_character(&at) < 0)
            *start = '?';
    }
    return name;
}

static _Noreturn void fail_to_load(struct cli *cli, const struct input *inputs, size_t count)
{
    atms *client = cli->link->client;
    struct atms_error error = *atms_error(client);
    if (!error.line && count == 1 && error.code == ATMS_INVALID_PARAMS)
        cli_fail(cli, EXIT_USAGE, "%s: %s", inputs->name, error.message);
    if (!error.line)
        link_fail(cli, &error);
    const char *data = atms_error_data(client);
    size_t text =
        json_integer_value(json_object_get(json_loads(data ? data : "", 0, NULL), "text"));
    input_fail_at(cli, &inputs[text && text <= count ? text - 1 : 0], error.line, error.column,
                  "%s", error.message);
}

json_t *input_load_model(struct cli *cli, const struct input *inputs, size_t count,
                         const json_t *params)
{
    json_t *more = load_params(cli, params);
    const char *format = cli_format(cli, "%s", member_text(more, "format"));
    json_object_del(more, "format");
    const char *more_text = json_dumps(more, JSON_COMPACT);
    if (!more_text)
        cli_fail(cli, EXIT_USAGE, "an argument is not UTF-8");
    struct atms_text *texts = pool_make(cli->pool, struct atms_text, count);
    for (size_t i = 0; i < count; i++) {
        check_emptiness(cli, &inputs[i], json_is_true(json_object_get(more, "replace")));
        texts[i] =
            (struct atms_text){name_to_send(cli, &inputs[i]), inputs[i].text, inputs[i].size};
    }

    atms *client = link_client(cli);
    char **text = pool_make(cli->pool, char *, 1);
    cli_defer(cli, free_result, text);
    if (!(*text = atms_load_texts(client, format, texts, count, more_text)))
        fail_to_load(cli, inputs, count);
    json_t *result = json_loads(*text, 0, NULL);
    free_result(cli, text);
    each_item (warning, json_object_get(result, "warnings"))
        print_warning(cli, inputs, count, json_string_value(warning));
    return result;
}

json_t *input_load(struct cli *cli, const struct input *input, const json_t *params)
{
    return input_load_model(cli, input, 1, params);
}

/* The text's format, if its name or --format shows one whose models span files; or NULL. */
static const char *spanning_format(const struct cli *cli, const struct input *input)
{
    static const char *const formats[][2] = {
        {"openpsa", ".xml"}, {"openpsa", ".opsa"}, {"verilog", ".v"}, {"blif", ".blif"}};
    const char *named = option_text(cli, "format", "auto");
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (strcmp(named, "auto") ? !strcmp(named, formats[i][0])
                                  : input_has_extension(input, formats[i][1]))
            return formats[i][0];
    return NULL;
}

void input_load_all(struct cli *cli, struct input *inputs, size_t count, const json_t *params)
{
    for (size_t first = 0; first < count; first++) {
        const char *format = spanning_format(cli, &inputs[first]), *other;
        ARRAY(struct input) model = {0};
        for (size_t i = first; i < count && inputs[first].text; i++)
            if (i == first ||
                (format && (other = spanning_format(cli, &inputs[i])) && !strcmp(format, other))) {
                array_push(cli->pool, &model, inputs[i]);
                inputs[i].text = i == first ? inputs[i].text : NULL;
            }
        if (model.size)
            input_load_model(cli, model.at, model.size, params);
        array_each (input, &model)
            pool_free(cli->pool, (char *)input->text);
    }
}
