/* Lists of literals, and models as SAT and MaxSAT solvers print them. */
#include "clients/cli/commands/clauses/reference.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/input.h"
#include "clients/cli/meaning.h"
#include "clients/cli/words.h"

/* Literals between spaces or commas. A lone 0 ends a line of DIMACS, and is none. */
static void add_literals(struct cli *cli, json_t *reference, const char *text)
{
    if (text[strspn(text, " \t")] == '{') {
        words_add_names(cli, reference, text);
        return;
    }
    for (size_t size; *text; text += size + (text[size] != '\0')) {
        size = words_span(text, " \t,");
        if (size != 1 || *text != '0')
            words_add_names(cli, reference, pool_copy(cli->pool, text, size));
    }
}

static json_t *split_lines(struct cli *cli, const struct input *input)
{
    json_t *lines = json_array();
    char *rest = pool_copy(cli->pool, input->text, input->size);
    for (char *line; (line = strsep(&rest, "\n"));) {
        size_t size = strlen(line += strspn(line, " \t"));
        while (size && strchr(" \t", line[size - 1]))
            size--;
        if (size)
            json_array_append_new(lines, json_stringn(line, size));
    }
    return lines;
}

static bool holds_only(const char *text, const char *bytes)
{
    return !text[strspn(text, bytes)];
}

/* What follows the v of a line of values, or NULL. */
static const char *values_of(const char *line)
{
    if (line[0] != 'v' || (line[1] != ' ' && line[1] != '\t'))
        return NULL;
    const char *values = line + 1 + strspn(line + 1, " \t");
    return holds_only(values, "0123456789-x \t") && strpbrk(values, "0123456789") ? values : NULL;
}

/* The lines of values of the last model. An anytime solver prints each one after its cost. */
static json_t *last_model(const json_t *lines)
{
    json_t *model = json_array();
    bool is_finished = false;
    each_item (line, lines) {
        const char *text = json_string_value(line), *values = values_of(text);
        if (values && is_finished)
            json_array_clear(model);
        if (values)
            json_array_append_new(model, json_string(values));
        is_finished =
            !values && (is_finished || !strncmp(text, "o ", 2) || !strncmp(text, "s ", 2));
    }
    return model;
}

/* Since 2020 MaxSAT solvers print a digit for each variable. */
static bool is_bit_string(const json_t *model)
{
    each_item (line, model)
        if (!holds_only(json_string_value(line), "01"))
            return false;
    return json_array_size(model) == 1 || json_string_length(json_array_get(model, 0)) > 1;
}

/* Pseudo-Boolean solvers write variable 7 as x7. */
static const char *without_letters(struct cli *cli, const char *values)
{
    char *text = cli_format(cli, "%s", values), *to = text;
    for (; *values; values++)
        if (*values != 'x')
            *to++ = *values;
    *to = '\0';
    return text;
}

static void add_model(struct cli *cli, json_t *reference, const json_t *model)
{
    bool are_bits = is_bit_string(model);
    size_t variable = 0;
    each_item (line, model) {
        const char *text = json_string_value(line);
        if (!are_bits)
            add_literals(cli, reference, without_letters(cli, text));
        for (; are_bits && *text; text++)
            json_array_append_new(reference,
                                  json_sprintf("%s%zu", *text == '1' ? "" : "-", ++variable));
    }
}

static void refuse_lack_of_model(struct cli *cli, const char *name, const json_t *lines)
{
    static const char *const verdicts[] = {"UNSAT",           "INDET",         "s UNKNOWN",
                                           "s UNSATISFIABLE", "s SATISFIABLE", "s OPTIMUM FOUND"};
    each_item (line, lines)
        for (size_t i = 0; i < sizeof verdicts / sizeof *verdicts; i++)
            if (!strcmp(json_string_value(line), verdicts[i]) &&
                (*verdicts[i] == 's' || json_array_size(lines) == 1))
                cli_fail(cli, EXIT_FAILED, "%s says %s, and holds no model", name, verdicts[i]);
}

static void add_file(struct cli *cli, json_t *reference, const char *path)
{
    struct input input = input_read(cli, path);
    json_t *lines = split_lines(cli, &input), *model = last_model(lines);
    if (json_array_size(model)) {
        add_model(cli, reference, model);
        return;
    }
    refuse_lack_of_model(cli, input.name, lines);
    const char *second = json_string_value(json_array_get(lines, 1));
    if (json_equal(json_array_get(lines, 0), json_string("SAT")) && second &&
        holds_only(second, "0123456789- \t")) /* MiniSat's result file */
        json_array_remove(lines, 0);
    each_item (line, lines)
        add_literals(cli, reference, json_string_value(line));
}

json_t *reference_read(struct cli *cli)
{
    json_t *reference = json_array();
    for (size_t i = 0; i < cli->argument_count; i++)
        add_literals(cli, reference, cli->arguments[i]);
    if (option_value(cli, "reference"))
        add_file(cli, reference, option_text(cli, "reference", NULL));
    if (!json_array_size(reference))
        cli_fail(cli, EXIT_USAGE, "nearest needs a reference: literals, or --reference FILE");

    json_t *index = names_index(meant_literals(cli, reference));
    each_item (literal, reference) {
        const char *text = json_string_value(literal);
        if (text[0] == '-' && json_object_get(index, text + 1))
            cli_fail(cli, EXIT_USAGE, "the reference has both %s and %s", text + 1, text);
    }
    return reference;
}
