/* The commands that change a base. */
#include "clients/cli/input.h"
#include "clients/cli/methods/methods.h"

/* Returns the result, unless --json has printed it. */
static json_t *finish_write(struct cli *cli, json_t *result)
{
    if (cli->json)
        print_json(result);
    if (option_value(cli, "file"))
        print_remark(cli, "-f works on a copy, so this change is not kept");
    return cli->json ? NULL : result;
}

static json_t *write_with(struct cli *cli, const char *method, const json_t *params)
{
    return finish_write(cli, link_call(cli, method, params));
}

static void run_assume(struct cli *cli)
{
    json_t *assumptions = json_array();
    each_item (literal, words_argument_names(cli, 0))
        json_array_append_new(
            assumptions, json_pack("{s:O,s:O*,s:O*,s:O*}", "literal", literal, "probability",
                                   option_value(cli, "probability"), "cost",
                                   option_value(cli, "cost"), "level", option_value(cli, "level")));
    write_with(cli, "assume", params_with(cli, "assumptions", assumptions));
}

static void run_unassume(struct cli *cli)
{
    write_with(cli, "unassume", params_with(cli, "assumptions", words_argument_names(cli, 0)));
}

static void justify(struct cli *cli, json_t *antecedents, json_t *consequent)
{
    json_t *params = params_with(cli, "antecedents", antecedents);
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
    justify(cli, antecedents, json_array_get(consequents, 0));
}

static void run_nogood(struct cli *cli)
{
    justify(cli, words_argument_names(cli, 0), json_null());
}

static void print_loaded(const json_t *result)
{
    json_int_t statements = json_integer_value(json_object_get(result, "statements"));
    json_int_t assumptions = json_integer_value(json_object_get(result, "assumptions"));
    if (result)
        printf("%" JSON_INTEGER_FORMAT " statement%s, %" JSON_INTEGER_FORMAT " assumption%s\n",
               statements, statements == 1 ? "" : "s", assumptions, assumptions == 1 ? "" : "s");
}

static void run_load(struct cli *cli)
{
    struct input input = input_read(cli, cli->arguments[0]);
    print_loaded(finish_write(cli, input_load(cli, &input, options_params(cli))));
}

static bool ends_with_semicolon(const char *text)
{
    const char *last = strrchr(text, ';');
    return last && !last[1 + strspn(last + 1, " \t\n")];
}

static void add_base_text(struct cli *cli)
{
    static const char *const others[] = {"clause", "assume", "retract", "head", "level"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (option_value(cli, others[i]))
            cli_fail(cli, EXIT_USAGE, "--%s does not go with a text that ends with ;", others[i]);
    const char *text = cli->arguments[0];
    for (size_t i = 1; i < cli->argument_count; i++) {
        if (!cli->at_prompt && !ends_with_semicolon(text))
            cli_fail(cli, EXIT_USAGE, "either every argument ends with ; or none does");
        text = cli_format(cli, "%s %s", text, cli->arguments[i]);
    }
    struct input input = {"<argument>", text, strlen(text)};
    json_t *params = params_with(cli, "format", json_string("base"));
    json_object_set(params, "informant", option_value(cli, "informant"));
    print_loaded(finish_write(cli, input_load(cli, &input, params)));
}

static json_t *make_statement(struct cli *cli, const char *key, json_t *body, json_t *head)
{
    return json_pack("{s:O,s:O*,s:O*,s:O*}", key, body, "head", head, "informant",
                     option_value(cli, "informant"), "level", option_value(cli, "level"));
}

static void run_add(struct cli *cli)
{
    if (cli->argument_count && ends_with_semicolon(cli->arguments[cli->argument_count - 1])) {
        add_base_text(cli);
        return;
    }
    json_t *statements = json_array(), *ids = json_array();
    for (size_t i = 0; i < cli->argument_count; i++)
        json_array_append_new(statements, make_statement(cli, "formula", argument_string(cli, i),
                                                         option_value(cli, "head")));
    each_item (clause, option_value(cli, "clause"))
        json_array_append_new(statements, make_statement(cli, "clause", clause, NULL));
    each_item (id, option_value(cli, "retract"))
        json_array_append_new(ids, read_id(cli, json_string_value(id)));
    if (!json_array_size(statements) && !json_array_size(ids) && !option_value(cli, "assume"))
        cli_fail(cli, EXIT_USAGE, "there is nothing to add; usage: add %s",
                 cli->command->arguments);
    json_t *params = params_with(cli, "statements", statements);
    json_object_set_new(params, "retract", ids);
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

const struct command *const write_commands[] = {
    &(const struct command){
        .name = "load",
        .arguments = "FILE",
        .least = 1,
        .most = 1,
        .summary = "add a file to the base, all or nothing",
        .details = "FILE may be - for standard input. --format, --encoding and --soft apply.",
        .examples = "atms load garden.kb\n"
                    "atms load adder.bench --replace",
        .shared = "informant if-revision",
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
                    "atms assume -broken --probability 0.99",
        .shared = "if-revision",
        .options =
            (const struct command_option[]){
                {"probability", OPTION_NUMBER, "P", "the chance that it holds", NULL},
                {"cost", OPTION_NUMBER, "COST", "its cost (default 1)", NULL},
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
        .shared = "if-revision",
        .run = run_unassume,
    },
    &(const struct command){
        .name = "justify",
        .arguments = "CONSEQUENT [ANTECEDENT...]",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "say that antecedents imply a consequent; prints the id",
        .examples = "atms justify slippery wet Frost\n"
                    "atms justify daytime --informant clock",
        .shared = "informant if-revision",
        .options =
            (const struct command_option[]){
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
        .shared = "informant if-revision",
        .options =
            (const struct command_option[]){
                LEVEL_OPTION("level"),
                {0},
            },
        .run = run_nogood,
    },
    &(const struct command){
        .name = "add",
        .arguments = "[STATEMENT...]",
        .most = ANY_NUMBER,
        .summary = "add formulas and clauses in one step; prints their ids",
        .details = "A statement is a formula, or, if it ends with ; a text in the base format.",
        .examples = "atms add 'wet & cold -> icy' 'icy <-> !safe'\n"
                    "atms add 'Hail -> wet; Hail Sun -> ;'\n"
                    "atms add --clause -wet,Rain,Sprinkler --retract 2",
        .shared = "if-revision",
        .options =
            (const struct command_option[]){

                {"clause", OPTION_LISTS, "LITERALS", "one of these holds; repeat it for more",
                 NULL},
                {"assume", OPTION_NAMES, "LITERALS", "declare these too", "assumptions"},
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
        .shared = "informant if-revision",
        .run = run_retract,
    },
    NULL,
};
