/* The commands that show what a base holds. */
#include "clients/cli/methods/methods.h"
#include "clients/cli/table.h"

/* All the entries, or one page if a page was asked for. NULL after --json has printed them. */
static json_t *fetch(struct cli *cli, const json_t *params)
{
    const char *method = cli->command->name;
    if (option_value(cli, "limit") || option_value(cli, "offset") || option_value(cli, "near"))
        return json_object_get(call_own_method(cli, params), method);
    json_t *entries = link_list(cli, method, params);
    if (cli->json)
        print_json(
            json_pack("{s:o,s:I}", method, entries, "total", (json_int_t)json_array_size(entries)));
    return cli->json ? NULL : entries;
}

static void run_statements(struct cli *cli)
{
    json_t *ids = cli->argument_count ? argument_ids(cli) : NULL;
    each_item (statement, fetch(cli, params_with(cli, "ids", ids))) {
        cli_check_interrupt(cli);
        print_numbered_statement(statement);
    }
}

static void print_weight(const json_t *assumption, const char *key, double usual)
{
    const json_t *weight = json_object_get(assumption, key);
    if (json_is_string(weight)) {
        printf("  %s %s", key, amount_digits(weight).text);
    } else if (json_is_number(weight) && json_number_value(weight) != usual) {
        printf("  %s ", key);
        print_value(stdout, weight);
    }
}

static void print_assumptions_as_csv(struct cli *cli, const json_t *assumptions)
{
    struct table table = table_start(cli, "literal,probability,cost,level");
    each_item (assumption, assumptions) {
        table_add_name(&table, member_text(assumption, "literal"));
        table_add_number(&table, member_number(assumption, "probability"));
        table_add_digits(&table, amount_digits(json_object_get(assumption, "cost")).text);
        table_add_number(&table, member_number(assumption, "level"));
    }
    table_print(&table);
}

static void run_assumptions(struct cli *cli)
{
    json_t *assumptions = fetch(cli, options_params(cli));
    if (cli->csv)
        print_assumptions_as_csv(cli, assumptions);
    each_item (assumption, cli->csv ? NULL : assumptions) {
        print_name(stdout, member_text(assumption, "literal"));
        print_weight(assumption, "probability", -1);
        print_weight(assumption, "cost", 1);
        print_weight(assumption, "level", 1);
        putchar('\n');
    }
}

static void run_symbols(struct cli *cli)
{
    print_names(fetch(cli, options_params(cli)));
}

static void run_export(struct cli *cli)
{
    json_t *format = cli->argument_count ? argument_string(cli, 0) : json_string("json");
    const char *text =
        member_text(call_own_method(cli, params_with(cli, "format", format)), "text");
    if (text)
        print_lines(cli, text);
}

#define SEARCH_OPTION                                                                              \
    {                                                                                              \
        "search", OPTION_TEXT, "TEXT", "only names that hold this", "search"                       \
    }

const struct command *const list_commands[] = {
    &(const struct command){
        .name = "statements",
        .arguments = "[ID...]",
        .most = ANY_NUMBER,
        .summary = "list the statements, with their ids",
        .examples = "atms -f garden.rules statements\n"
                    "atms statements --symbol wet --role head",
        .shared = "limit offset",
        .options =
            (const struct command_option[]){
                {"symbol", OPTION_TEXT, "SYMBOL", "only those that name it", "symbol"},
                {"role", OPTION_TEXT, "head|antecedent", "and in this role", "role"},
                {"form", OPTION_TEXT, "justification|clause|formula|threshold|choice",
                 "only those of this form", "form"},
                {"with-symbols", OPTION_FLAG, NULL, "for --json: list each formula's symbols",
                 "with_symbols"},
                {0},
            },
        .run = run_statements,
    },
    &(const struct command){
        .name = "assumptions",
        .summary = "list the assumptions, with their weights",
        .examples = "atms -f adder.bench assumptions",
        .shared = "prefix limit offset csv",
        .options =
            (const struct command_option[]){
                {"symbols", OPTION_NAMES, "SYMBOLS", "only those on these", "symbols"},
                SEARCH_OPTION,
                {0},
            },
        .run = run_assumptions,
    },
    &(const struct command){
        .name = "symbols",
        .summary = "list the symbols",
        .examples = "atms -f garden.rules symbols --prefix S",
        .shared = "prefix limit offset",
        .options =
            (const struct command_option[]){
                SEARCH_OPTION,
                {"near", OPTION_TEXT, "TEXT", "those spelled most like this", "near"},
                {0},
            },
        .run = run_symbols,
    },
    &(const struct command){
        .name = "export",
        .arguments = "[json|rules|base|dimacs]",
        .most = 1,
        .summary = "write the base to standard output",
        .details = "Only json, the default, holds everything.",
        .examples = "atms export\n"
                    "atms -f garden.rules export rules",
        .run = run_export,
    },
    NULL,
};
