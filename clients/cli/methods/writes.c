/* The commands that change a base. */
#include "clients/cli/input.h"
#include "clients/cli/methods/methods.h"

#include <stdlib.h>

/* Returns the result, unless --json has printed it. */
static json_t *finish_write(struct cli *cli, json_t *result)
{
    if (cli->json)
        print_json(result);
    print_caveats(cli, result);
    if (option_value(cli, "file"))
        print_remark(cli, "-f works on a copy, so this change is not kept");
    return cli->json ? NULL : result;
}

static json_t *write_with(struct cli *cli, const char *method, const json_t *params)
{
    return finish_write(cli, link_call(cli, method, params));
}

static void print_loaded(const json_t *result)
{
    json_int_t statements = json_integer_value(json_object_get(result, "statements"));
    json_int_t assumptions = json_integer_value(json_object_get(result, "assumptions"));
    if (result)
        printf("%" JSON_INTEGER_FORMAT " statement%s, %" JSON_INTEGER_FORMAT " assumption%s\n",
               statements, statements == 1 ? "" : "s", assumptions, assumptions == 1 ? "" : "s");
}

static void refuse_options(struct cli *cli, const char *const *names, const char *reason)
{
    for (; *names; names++)
        if (option_value(cli, *names))
            cli_fail(cli, EXIT_USAGE, "--%s does not go with %s", *names, reason);
}

static json_t *load_arguments(struct cli *cli, const char *format, const char *text,
                              const char *joint)
{
    for (size_t i = 0; i < cli->argument_count; i++)
        text = cli_format(cli, "%s%s%s", text, i ? joint : "", cli->arguments[i]);
    struct input input = {"<argument>", text, strlen(text)};
    json_t *params = params_with(cli, "format", json_string(format));
    json_object_set(params, "informant", option_value(cli, "informant"));
    return finish_write(cli, input_load(cli, &input, params));
}

/* As in `assume Power 99%, Spare cost 3`, whose numbers nobody means as names. */
static bool has_weights_as_in_rules(const struct cli *cli)
{
    for (size_t i = 1; i < cli->argument_count; i++) {
        const char *word = cli->arguments[i], *before = cli->arguments[i - 1];
        size_t size = strspn(word, "0123456789.e-%");
        if (strchr("0123456789.", *word) && size && (!word[size] || word[size] == ',') &&
            (strcspn(word, ".e%") < size || !strcmp(before, "cost") || !strcmp(before, "level")))
            return true;
    }
    return false;
}

static void run_assume(struct cli *cli)
{
    if (has_weights_as_in_rules(cli)) {
        refuse_options(cli, ATMS_LIST("probability", "cost", "level"), "weights after the names");
        load_arguments(cli, "rules", "assume ", " ");
        return;
    }
    json_t *assumptions = json_array();
    each_item (literal, written_literals(cli, words_argument_names(cli, 0)))
        json_array_append_new(
            assumptions, json_pack("{s:O,s:O*,s:O*,s:O*}", "literal", literal, "probability",
                                   option_value(cli, "probability"), "cost",
                                   option_value(cli, "cost"), "level", option_value(cli, "level")));
    write_with(cli, "assume", params_with(cli, "assumptions", assumptions));
}

static void run_unassume(struct cli *cli)
{
    write_with(cli, "unassume", params_with(cli, "assumptions", argument_literals(cli, 0)));
}

static void justify(struct cli *cli, json_t *antecedents, json_t *consequent)
{
    json_t *params = params_with(cli, "antecedents", written_literals(cli, antecedents));
    json_object_set(params, "consequent", consequent);
    json_t *result = write_with(cli, "justify", params);
    if (result)
        print_json(json_object_get(result, "id"));
}

static void run_justify(struct cli *cli)
{
    json_t *consequents = words_add_names(cli, json_array(), cli->arguments[0]);
    if (json_array_size(consequents) != 1)
        cli_fail(cli, EXIT_USAGE, "the consequent comes first, and is one literal");
    json_t *antecedents = words_argument_names(cli, 1);
    for (size_t i = 0; i < cli->argument_count; i++)
        if (!strcmp(cli->arguments[i], "->"))
            cli_fail(cli, EXIT_USAGE, "justify takes the consequent first, and no arrow");
    justify(cli, antecedents, json_array_get(written_literals(cli, consequents), 0));
}

static void run_nogood(struct cli *cli)
{
    justify(cli, words_argument_names(cli, 0), json_null());
}

static void run_load(struct cli *cli)
{
    struct input *inputs = input_read_all(cli, argument_paths(cli));
    json_t *params = options_params(cli);
    print_loaded(finish_write(cli, input_load_model(cli, inputs, cli->argument_count, params)));
}

static bool ends_with_semicolon(const char *text)
{
    const char *last = strrchr(text, ';');
    return last && !last[1 + strspn(last + 1, " \t\n")];
}

/* The format in which the arguments are a text, or NULL if they are formulas. */
static const char *format_of_arguments(struct cli *cli)
{
    if (!cli->argument_count || (!option_value(cli, "format") &&
                                 !ends_with_semicolon(cli->arguments[cli->argument_count - 1])))
        return NULL;
    if (option_value(cli, "format") && !option_value(cli, "file"))
        return option_text(cli, "format", NULL);
    for (size_t i = 0; i < cli->argument_count && !cli->at_prompt; i++)
        if (ends_with_semicolon(cli->arguments[i]) != ends_with_semicolon(cli->arguments[0]))
            cli_fail(cli, EXIT_USAGE, "either every argument ends with ; or none does");
    return ends_with_semicolon(cli->arguments[cli->argument_count - 1]) ? "base" : NULL;
}

static json_t *make_statement(struct cli *cli, const char *key, json_t *body, json_t *head)
{
    return json_pack("{s:O,s:O*,s:O*,s:O*}", key, body, "head", head, "informant",
                     option_value(cli, "informant"), "level", option_value(cli, "level"));
}

static json_t *make_choice(struct cli *cli)
{
    json_t *choice = make_statement(cli, "one_of", option_value(cli, "one-of"), NULL);
    json_t *priors = option_value(cli, "priors") ? json_array() : NULL;
    each_item (prior, option_value(cli, "priors")) {
        char *end;
        double value = strtod(json_string_value(prior), &end);
        value /= *end == '%' ? 100 : 1;
        if (end == json_string_value(prior) || end[*end == '%'] || !(value >= 0 && value <= 1))
            cli_fail(cli, EXIT_USAGE, "--priors takes numbers from 0 to 1, not %s",
                     json_string_value(prior));
        json_array_append_new(priors, json_real(value));
    }
    json_object_set(choice, "priors", priors);
    json_object_set(choice, "name", option_value(cli, "name"));
    return choice;
}

static void run_add(struct cli *cli)
{
    const char *format = format_of_arguments(cli);
    if (format) {
        refuse_options(cli,
                       ATMS_LIST("clause", "one-of", "name", "priors", "assume", "unassume",
                                 "retract", "head", "level"),
                       cli_format(cli, "a text in the %s format", format));
        bool is_one_line = cli->at_prompt && !option_value(cli, "format");
        print_loaded(load_arguments(cli, format, "", is_one_line ? " " : "\n"));
        return;
    }
    json_t *statements = json_array(), *ids = json_array();
    for (size_t i = 0; i < cli->argument_count; i++)
        json_array_append_new(statements, make_statement(cli, "formula", argument_string(cli, i),
                                                         option_value(cli, "head")));
    each_item (clause, option_value(cli, "clause"))
        json_array_append_new(statements,
                              make_statement(cli, "clause", written_literals(cli, clause), NULL));
    if (option_value(cli, "one-of"))
        json_array_append_new(statements, make_choice(cli));
    else
        refuse_options(cli, ATMS_LIST("name", "priors"), "anything but --one-of");
    each_item (id, option_value(cli, "retract"))
        json_array_append_new(ids, read_id(cli, json_string_value(id)));
    if (!json_array_size(statements) && !json_array_size(ids) && !option_value(cli, "assume") &&
        !option_value(cli, "unassume"))
        cli_fail(cli, EXIT_USAGE, "there is nothing to add; usage: add %s",
                 cli->command->arguments);
    json_t *params = params_with(cli, "statements", statements);
    json_object_set_new(params, "retract", ids);
    json_object_set(params, "assumptions", option_value(cli, "assume"));
    json_object_set(params, "unassume", option_value(cli, "unassume"));
    each_item (id, json_object_get(write_with(cli, "add", params), "ids"))
        print_json(id);
}

static void run_retract(struct cli *cli)
{
    if (!cli->argument_count == !option_value(cli, "informant"))
        cli_fail(cli, EXIT_USAGE, "retract takes either ids or --informant");
    json_t *ids = cli->argument_count ? argument_ids(cli) : NULL;
    json_t *result = write_with(cli, "retract", params_with(cli, "ids", ids));
    if (result)
        print_fields(cli, json_pack("{s:O}", "retracted", json_object_get(result, "retracted")));
}

#define LEVEL_OPTION(parameter)                                                                    \
    {                                                                                              \
        "level", OPTION_INTEGER, "N", "how certain it is; 1 is the most", parameter                \
    }

#define AT_LEAST_OPTION                                                                            \
    {                                                                                              \
        "at-least", OPTION_INTEGER, "K", "any K of them are enough", "at_least"                    \
    }

const struct command *const write_commands[] = {
    &(const struct command){
        .name = "load",
        .arguments = "FILE...",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "add a file to the base, all or nothing",
        .details = "FILE may be - for standard input. Several make up one fault tree or netlist.\n"
                   "--format, --encoding, --soft, --names, --mission-time and --module apply.",
        .examples = "atms load garden.rules\n"
                    "atms load adder.bench --replace",
        .shared = WRITE_OPTIONS "informant",
        .options =
            (const struct command_option[]){
                {"replace", OPTION_FLAG, NULL, "in place of what is there", "replace"},
                {0},
            },
        .run = run_load,
    },
    &(const struct command){
        .name = "assume",
        .arguments = "LITERAL...",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "declare assumptions, or change their weights",
        .examples = "atms assume Rain Sprinkler\n"
                    "atms assume -broken --probability 0.99\n"
                    "atms assume Power 99%, Spare cost 3",
        .shared = WRITE_OPTIONS,
        .options =
            (const struct command_option[]){
                {"probability", OPTION_NUMBER, "P", "the chance that it holds", NULL},
                {"cost", OPTION_COST, "COST", "its cost (default 1)", NULL},
                LEVEL_OPTION(NULL),
                {0},
            },
        .run = run_assume,
    },
    &(const struct command){
        .name = "unassume",
        .arguments = "LITERAL...",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "make assumptions ordinary literals again",
        .examples = "atms unassume Sprinkler",
        .shared = WRITE_OPTIONS,
        .run = run_unassume,
    },
    &(const struct command){
        .name = "justify",
        .arguments = "CONSEQUENT [ANTECEDENT...]",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "say that antecedents imply a consequent; prints the id",
        .examples = "atms justify slippery wet Frost\n"
                    "atms justify daytime --informant clock\n"
                    "atms justify stormy Rain Frost cold --at-least 2",
        .shared = WRITE_OPTIONS "informant",
        .options =
            (const struct command_option[]){
                AT_LEAST_OPTION,
                LEVEL_OPTION("level"),
                {0},
            },
        .run = run_justify,
    },
    &(const struct command){
        .name = "nogood",
        .arguments = "LITERAL...",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "say that literals cannot all hold; prints the id",
        .examples = "atms nogood Sprinkler Frost",
        .shared = WRITE_OPTIONS "informant",
        .options =
            (const struct command_option[]){
                AT_LEAST_OPTION,
                LEVEL_OPTION("level"),
                {0},
            },
        .run = run_nogood,
    },
    &(const struct command){
        .name = "add",
        .arguments = "[STATEMENT...]",
        .most = ANY_NUMBER,
        .summary = "add formulas, clauses and choices in one step; prints their ids",
        .details = "A statement is a formula, or, if it ends with ; a text in the base format.\n"
                   "With --format rules each is a line of that format.",
        .examples = "atms add 'wet & cold -> icy' 'icy <-> !safe'\n"
                    "atms add 'Hail -> wet; Hail Sun -> ;'\n"
                    "atms add --format rules 'choice valve: ok 0.9, shut 0.1'\n"
                    "atms add --one-of dry,damp,soaked --name soil\n"
                    "atms add --clause -wet,Rain,Sprinkler --retract 2",
        .shared = WRITE_OPTIONS,
        .options =
            (const struct command_option[]){

                {"clause", OPTION_LISTS, "LITERALS", "one of these holds; repeat it for more",
                 NULL},
                {"one-of", OPTION_NAMES, "LITERALS", "a choice: exactly one of these holds", NULL},
                {"name", OPTION_TEXT, "SYMBOL", "the choice's name", NULL},
                {"priors", OPTION_NAMES, "P,...", "the chance of each of its literals", NULL},
                {"assume", OPTION_NAMES, "LITERALS", "declare these too", NULL},
                {"unassume", OPTION_NAMES, "LITERALS", "withdraw these in the same step", NULL},
                {"retract", OPTION_NAMES, "IDS", "retract these in the same step", NULL},
                {"head", OPTION_TEXT, "SYMBOL", "the symbol that the formulas define", NULL},
                {"informant", OPTION_TEXT, "TEXT", "who says so", NULL},
                LEVEL_OPTION(NULL),
                {0},
            },
        .run = run_add,
    },
    &(const struct command){
        .name = "retract",
        .arguments = "[ID...]",
        .most = ANY_NUMBER,
        .summary = "take back statements, by id or by informant",
        .examples = "atms retract 1 3\n"
                    "atms retract --informant clock",
        .shared = WRITE_OPTIONS "informant",
        .run = run_retract,
    },
    NULL,
};
