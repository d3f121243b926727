/* The queries that have one answer. */
#include "clients/cli/methods/methods.h"

/* The parameters, with the arguments from the `first` on added to the environment. */
static json_t *params_in_environment(struct cli *cli, size_t first)
{
    json_t *params = options_params(cli);
    add_environment(cli, params, first);
    if (first && cli->argument_count)
        json_object_set_new(params, "goal", argument_goal(cli, 0));
    return params;
}

static void print_one_set(const json_t *result, const char *key)
{
    if (!result)
        return;
    print_set(stdout, json_object_get(result, key));
    putchar('\n');
}

static void run_consistent(struct cli *cli)
{
    json_t *result = call_own_method(cli, params_in_environment(cli, 0));
    if (result)
        print_verdict(result);
}

static void run_entails(struct cli *cli)
{
    json_t *result = call_own_method(cli, params_in_environment(cli, 1));
    if (result)
        print_verdict(result);
}

static void run_context(struct cli *cli)
{
    json_t *result = call_own_method(cli, params_in_environment(cli, 0));
    if (json_is_false(json_object_get(result, "consistent")))
        print_verdict(result);
    else
        print_one_set(result, "literals");
}

static void run_explain(struct cli *cli)
{
    json_t *result = call_own_method(cli, params_in_environment(cli, 1));
    if (!result)
        return;
    print_verdict(result);
    json_t *statements = fetch_statements(cli, json_object_get(result, "statements"));
    each_item (id, json_object_get(result, "statements"))
        print_numbered_statement(statement_with_id(statements, id));
}

static void run_suspects(struct cli *cli)
{
    json_t *result = link_call(cli, "suspects", options_params(cli));
    if (cli->json)
        print_json(result);
    else
        print_one_set(result, "assumptions");
    print_caveats(cli, result);
}

static void run_supported(struct cli *cli)
{
    print_one_set(call_own_method(cli, options_params(cli)), "literals");
}

static void run_accepted(struct cli *cli)
{
    json_t *result = call_own_method(cli, params_with(cli, "goal", argument_goal(cli, 0)));
    bool in_all = json_is_true(json_object_get(result, "in_all"));
    bool in_some = json_is_true(json_object_get(result, "in_some"));
    if (result)
        printf("in all: %s\nin some: %s\n", in_all ? "yes" : "no", in_some ? "yes" : "no");
    if (in_all && !in_some)
        print_remark(cli,
                     "there is no interpretation: the base is inconsistent whatever is given up");
}

static void run_cone(struct cli *cli)
{
    json_t *params = params_with(cli, "symbols", words_argument_names(cli, 0));
    print_one_set(call_own_method(cli, params), "symbols");
}

const struct command *const question_commands[] = {
    &(const struct command){
        .name = "why",
        .arguments = "[GOAL [ASSUMPTION...]]",
        .most = ANY_NUMBER,
        .summary = "how a goal follows, as a tree",
        .details = "It shows a tree for the assumptions named, or else for each of the smallest\n"
                   "environments of the label. With no goal it shows how the nogoods come about.",
        .examples = "atms -f garden.rules why slippery\n"
                    "atms why wet Rain\n"
                    "atms why",
        .shared = QUERY_OPTIONS "environment",
        .options =
            (const struct command_option[]){
                {"limit", OPTION_INTEGER, "N", "at most N trees (default 5)", NULL},
                {0},
            },
        .run = run_why,
    },
    &(const struct command){
        .name = "consistent",
        .arguments = "[ASSUMPTION...]",
        .most = ANY_NUMBER,
        .summary = "whether an environment is consistent, with a model or a nogood",
        .examples = "atms -f garden.rules consistent Rain Sun",
        .shared = QUERY_OPTIONS SCENARIO_OPTIONS "environment",
        .options =
            (const struct command_option[]){
                {"local-search", OPTION_FLAG, NULL, "start with a local search", "local_search"},
                {0},
            },
        .run = run_consistent,
    },
    &(const struct command){
        .name = "entails",
        .arguments = "GOAL [ASSUMPTION...]",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "whether a goal follows from an environment",
        .examples = "atms -f garden.rules entails wet Rain\n"
                    "atms entails -wet --policy gcwa",
        .shared = QUERY_OPTIONS "environment policy minimize fixed",
        .run = run_entails,
    },
    &(const struct command){
        .name = "context",
        .arguments = "[ASSUMPTION...]",
        .most = ANY_NUMBER,
        .summary = "all that follows from an environment",
        .examples = "atms -f garden.rules context Rain Frost",
        .shared = QUERY_OPTIONS "environment negative prefix",
        .run = run_context,
    },
    &(const struct command){
        .name = "supported",
        .summary = "the symbols whose label is not empty: the nodes that are in",
        .examples = "atms -f garden.rules supported --given Sun\n"
                    "atms supported --prefix s",
        .shared = QUERY_OPTIONS "prefix",
        .run = run_supported,
    },
    &(const struct command){
        .name = "accepted",
        .arguments = "GOAL",
        .least = 1,
        .most = 1,
        .summary = "whether a goal holds in all, or in some, preferred interpretations",
        .examples = "atms -f garden.rules accepted wet\n"
                    "atms accepted Rain --prefer cardinality",
        .shared = QUERY_OPTIONS "prefer over",
        .run = run_accepted,
    },
    &(const struct command){
        .name = "explain",
        .arguments = "[GOAL [ASSUMPTION...]]",
        .most = ANY_NUMBER,
        .summary = "a minimal set of statements from which a goal follows",
        .details = "With no goal it explains the contradiction.",
        .examples = "atms -f garden.rules explain slippery Rain Frost\n"
                    "atms explain --environment Rain,Sun",
        .shared = QUERY_OPTIONS "environment",
        .run = run_explain,
    },
    &(const struct command){
        .name = "suspects",
        .summary = "the assumptions that are in some nogood",
        .examples = "atms -f adder.bench suspects --given a,b,-carry",
        .shared = QUERY_OPTIONS SCENARIO_OPTIONS "progress",
        .options =
            (const struct command_option[]){
                {"partial", OPTION_FLAG, NULL, "when time runs out, print those found so far",
                 "partial"},
                {0},
            },
        .run = run_suspects,
    },
    &(const struct command){
        .name = "cone",
        .arguments = "SYMBOL...",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "the symbols on which these depend",
        .examples = "atms -f adder.bench cone carry",
        .shared = QUERY_OPTIONS,
        .run = run_cone,
    },
    NULL,
};
