/* `atms nearest`: the smallest diagnoses over a reference assignment, shown as models. */
#include "clients/cli/commands/clauses/beliefs.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/input.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"
#include "clients/cli/words.h"

#include <ctype.h>
#include <stdlib.h>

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

/* Has a line that starts with "v " and a number, as a SAT solver prints its model. */
static bool is_solver_output(const char *text)
{
    for (const char *line = text; line; line = strchr(line, '\n') ? strchr(line, '\n') + 1 : NULL)
        if (!strncmp(line, "v ", 2) && isdigit((unsigned char)line[2 + strspn(line + 2, " -")]))
            return true;
    return false;
}

static void add_reference_file(struct cli *cli, json_t *reference, const char *path)
{
    struct input input = input_read(cli, path);
    char *lines = pool_copy(cli->pool, input.text, input.size);
    bool from_solver = is_solver_output(lines);
    for (char *line; (line = strsep(&lines, "\n"));)
        if (!from_solver || !strncmp(line, "v ", 2))
            add_literals(cli, reference, line + (from_solver ? 2 : 0));
}

static json_t *read_reference(struct cli *cli)
{
    json_t *reference = json_array();
    for (size_t i = 0; i < cli->argument_count; i++)
        add_literals(cli, reference, cli->arguments[i]);
    if (option_value(cli, "reference"))
        add_reference_file(cli, reference, option_text(cli, "reference", NULL));
    if (!json_array_size(reference))
        cli_fail(cli, EXIT_USAGE, "nearest needs a reference: literals, or --reference FILE");
    json_t *index = names_index(reference);
    each_item (literal, reference) {
        const char *text = json_string_value(literal);
        if (text[0] == '-' && json_object_get(index, text + 1))
            cli_fail(cli, EXIT_USAGE, "the reference has both %s and %s", text + 1, text);
    }
    return reference;
}

/* The statements that the literals falsify, leaving aside the "#k" that they hold under. */
static json_t *broken_by(struct cli *cli, const struct beliefs *beliefs, const json_t *literals)
{
    json_t *holding = names_index(literals), *broken = json_array();
    each_item (statement, beliefs->statements) {
        struct sides sides = statement_sides(cli, statement);
        bool is_broken = !member_text(statement, "formula");
        each_item (condition, sides.conditions) {
            const char *text = json_string_value(condition);
            is_broken = is_broken && (literal_names_clause(text) || json_object_get(holding, text));
        }
        each_item (conclusion, sides.conclusions) {
            const char *text = json_string_value(conclusion);
            is_broken = is_broken && json_object_get(holding, literal_opposite(cli, text));
        }
        if (is_broken)
            json_array_append(broken, statement);
        json_decref(sides.conditions);
        json_decref(sides.conclusions);
    }
    json_decref(holding);
    return broken;
}

/* The parameters that say what the models must satisfy. */
static json_t *theory_params(struct cli *cli, const struct beliefs *beliefs)
{
    json_t *params = options_params(cli), *given = json_array(), *attributes;
    const char *literal;
    json_array_extend(given, json_object_get(params, "given"));
    json_object_foreach (beliefs->assumptions, literal, attributes)
        if (literal_names_clause(literal) && !option_flag(cli, "hard"))
            json_array_append_new(given, json_string(literal));
    json_object_set(params, "given", given);
    json_object_del(params, "limit");
    return params;
}

static int compare_symbols(const void *one, const void *other)
{
    return strverscmp(literal_symbol(json_string_value(*(json_t *const *)one)),
                      literal_symbol(json_string_value(*(json_t *const *)other)));
}

/* So that each symbol has the same place in every model, and 2 comes before 10. */
static json_t *sorted_by_symbol(struct cli *cli, const json_t *literals)
{
    size_t count = json_array_size(literals);
    json_t **items = pool_make(cli->pool, json_t *, count + 1), *sorted = json_array();
    for (size_t i = 0; i < count; i++)
        items[i] = json_array_get(literals, i);
    qsort(items, count, sizeof *items, compare_symbols);
    for (size_t i = 0; i < count; i++)
        json_array_append(sorted, items[i]);
    pool_free(cli->pool, items);
    return sorted;
}

/* One model that departs from the reference in `changed` alone. */
static json_t *complete_model(struct cli *cli, const json_t *theory, const json_t *reference,
                              const json_t *changed)
{
    json_t *params = json_deep_copy(theory), *given = json_object_get(params, "given");
    json_t *is_changed = names_index(changed), *model = json_array();
    each_item (literal, reference)
        if (!json_object_get(is_changed, json_string_value(literal)))
            json_array_append(given, literal);
    json_t *result = link_call(cli, "consistent", params);
    if (!json_is_true(json_object_get(result, "consistent")))
        cli_fail(cli, EXIT_FAILED, "the base changed meanwhile; try again");
    each_item (literal, json_object_get(result, "model"))
        if (!literal_names_clause(literal_symbol(json_string_value(literal))))
            json_array_append(model, literal);
    json_decref(params);
    json_decref(is_changed);
    json_decref(result);
    return json_pack("{soso}", "changes", sorted_by_symbol(cli, literals_opposite(cli, changed)),
                     "model", sorted_by_symbol(cli, model));
}

static void print_nearest(struct cli *cli, const struct beliefs *beliefs, const json_t *result)
{
    json_t *broken = json_object_get(result, "broken"), *models = json_object_get(result, "models");
    if (json_array_size(broken))
        puts("The reference breaks:");
    each_item (statement, broken) {
        fputs("  ", stdout);
        beliefs_print_statement(cli, beliefs, statement);
        putchar('\n');
    }
    if (json_array_size(models))
        printf("Distance %lld:\n", json_integer_value(json_object_get(result, "distance")));
    else if (!json_is_true(json_object_get(result, "complete")))
        puts("No model was found.");
    else if (option_value(cli, "within"))
        printf("There is no model within distance %lld.\n", option_integer(cli, "within", 0));
    else if (json_object_get(beliefs->assumptions, "#1") && !option_flag(cli, "hard"))
        puts("There is no model of all the clauses; --hard would leave out the soft ones.");
    else
        puts("There is no model.");
    each_item (nearest, models) {
        print_set(stdout, json_object_get(nearest, "model"));
        if (json_array_size(json_object_get(nearest, "changes"))) {
            fputs("  changed to ", stdout);
            print_set(stdout, json_object_get(nearest, "changes"));
        }
        putchar('\n');
    }
}

static void run_nearest(struct cli *cli)
{
    json_t *reference = read_reference(cli);
    struct beliefs beliefs = beliefs_read(cli);
    beliefs_fetch_all(cli, &beliefs);
    json_t *theory = theory_params(cli, &beliefs), *params = json_copy(theory);
    json_object_set(params, "over", reference);
    json_object_set_new(params, "prefer", json_string("cardinality"));
    json_object_set(params, "max_size", option_value(cli, "within"));
    json_object_set(params, "limit", option_value(cli, "limit"));
    json_t *result = link_call(cli, "diagnoses", params), *models = json_array();
    each_item (changed, json_object_get(result, "sets")) {
        json_array_append_new(models, complete_model(cli, theory, reference, changed));
        json_object_set_new(result, "distance", json_integer((json_int_t)json_array_size(changed)));
    }
    json_object_del(result, "sets");
    json_object_set(result, "models", models);
    json_object_set(result, "broken", broken_by(cli, &beliefs, reference));
    if (cli->json)
        print_json(result);
    else
        print_nearest(cli, &beliefs, result);
    beliefs_check(cli, &beliefs, result);
}

const struct command nearest_command = {
    .name = "nearest",
    .arguments = "[LITERAL...]",
    .most = ANY_NUMBER,
    .summary = "the models closest to a reference assignment",
    .details = "The distance is the number of the reference's literals that a model makes false.\n"
               "Models that differ only outside the reference are shown once. They satisfy the\n"
               "soft clauses too, unless --hard is given.",
    .examples = "atms -f problem.cnf nearest 1,-2,3\n"
                "atms -f problem.wcnf nearest --hard --reference solution.txt --within 2",
    .shared = "given focus focus-cone timeout timeout-ms limit",
    .options =
        (const struct command_option[]){
            {"within", OPTION_INTEGER, "N", "only models at this distance or less", NULL},
            {"reference", OPTION_TEXT, "FILE", "read literals, or a SAT solver's output", NULL},
            {"hard", OPTION_FLAG, NULL, "satisfy the hard clauses only", NULL},
            {0},
        },
    .run = run_nearest,
};
