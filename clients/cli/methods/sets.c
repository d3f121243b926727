/* The queries that return sets. */
#include "clients/cli/methods/methods.h"

#define ATMS_OPTIONS QUERY_OPTIONS SET_OPTIONS CHOICE_OPTIONS "over engine "

static void run_plain(struct cli *cli)
{
    ask_for_sets(cli, cli->command->name, options_params(cli));
}

static void run_label(struct cli *cli)
{
    ask_for_sets(cli, "label", params_with(cli, "goal", argument_goal(cli, 0)));
}

static void run_choose(struct cli *cli)
{
    json_t *choices = json_array();
    for (size_t i = 0; i < cli->argument_count; i++)
        json_array_append_new(choices, words_add_names(cli, json_array(), cli->arguments[i]));
    ask_for_sets(cli, "choose", params_with(cli, "choices", meant_lists(cli, choices)));
}

static void run_closed_world(struct cli *cli)
{
    json_t *params = params_with(cli, "policy", argument_string(cli, 0));
    if (!json_object_get(params, "policy"))
        cli_fail(cli, EXIT_USAGE, "closed_world needs a policy: cwa, gcwa, egcwa, ccwa or ecwa");
    ask_for_sets(cli, "closed_world", params);
}

static void run_implicants(struct cli *cli)
{
    ask_for_sets(cli, "implicants", params_with(cli, "kind", argument_string(cli, 0)));
}

/* "GOAL:LEVEL", or a goal alone for level 1. */
static json_t *read_preference(struct cli *cli, const char *text)
{
    const char *colon = strrchr(text, ':');
    if (!colon || !colon[1] || colon[1 + strspn(colon + 1, "0123456789")])
        return json_pack("{s:o,s:i}", "goal", meant_goal(cli, text), "level", 1);
    return json_pack("{s:o,s:o}", "goal", meant_goal(cli, pool_copy(cli->pool, text, colon - text)),
                     "level", read_id(cli, colon + 1));
}

static void run_decide(struct cli *cli)
{
    if (!option_value(cli, "levels"))
        cli_fail(cli, EXIT_USAGE, "decide needs --levels N, the number of steps of the scale");
    json_t *params = params_with(cli, "attitude", argument_string(cli, 0));
    json_t *preferences = json_array();
    for (size_t i = 1; i < cli->argument_count; i++)
        json_array_append_new(preferences, read_preference(cli, cli->arguments[i]));
    json_object_set_new(params, "preferences", preferences);
    ask_for_sets(cli, "decide", params);
}

const struct command *const set_commands[] = {
    &(const struct command){
        .name = "label",
        .arguments = "GOAL",
        .least = 1,
        .most = 1,
        .summary = "the minimal consistent environments in which a goal holds",
        .details = "No line means that it holds in none, and {} that it always holds.",
        .examples = "atms -f garden.rules label wet\n"
                    "atms label 'wet & !slippery' --given cold\n"
                    "atms label wet --prefer cardinality",
        .shared = ATMS_OPTIONS,
        .run = run_label,
    },
    &(const struct command){
        .name = "nogoods",
        .summary = "the minimal inconsistent environments",
        .examples = "atms -f garden.rules nogoods\n"
                    "atms -f problem.cnf --soft nogoods --limit 10",
        .shared = ATMS_OPTIONS SCENARIO_OPTIONS,
        .run = run_plain,
    },
    &(const struct command){
        .name = "diagnoses",
        .summary = "the minimal sets of assumptions to give up",
        .examples = "atms -f adder.bench diagnoses --given a,b,-carry\n"
                    "atms -f adder.bench diagnoses --given a,b,-carry --order probability\n"
                    "atms -f adder.bench diagnoses --scenario a,b,-carry --scenario -a,-b,carry",
        .shared = ATMS_OPTIONS SCENARIO_OPTIONS,
        .run = run_plain,
    },
    &(const struct command){
        .name = "interpretations",
        .summary = "the maximal consistent environments",
        .examples = "atms -f garden.rules interpretations\n"
                    "atms interpretations --where Rain,Sprinkler --count",
        .shared = ATMS_OPTIONS SCENARIO_OPTIONS,
        .run = run_plain,
    },
    &(const struct command){
        .name = "extensions",
        .summary = "the interpretations, each with its context",
        .examples = "atms -f garden.rules extensions --negative",
        .shared = QUERY_OPTIONS SET_OPTIONS "negative",
        .run = run_plain,
    },
    &(const struct command){
        .name = "choose",
        .arguments = "CHOICES...",
        .most = ANY_NUMBER,
        .summary = "the environments that make one choice of each set hold",
        .details = "They are the minimal consistent ones, each then grown in every way by as\n"
                   "many defaults as stay consistent.",
        .examples = "atms -f garden.rules choose Rain,Sprinkler --defaults Frost,Sun",
        .shared = ATMS_OPTIONS,
        .options =
            (const struct command_option[]){
                {"defaults", OPTION_NAMES, "LITERALS", "add these where possible; or: all",
                 "defaults"},
                {0},
            },
        .run = run_choose,
    },
    &(const struct command){
        .name = "kernel_diagnoses",
        .summary = "the minimal partial states whose every completion is consistent",
        .examples = "atms -f adder.bench kernel_diagnoses --given a,b,-carry",
        .shared = QUERY_OPTIONS SET_OPTIONS,
        .run = run_plain,
    },
    &(const struct command){
        .name = "implicants",
        .arguments = "[restricted|prime|cover]",
        .most = 1,
        .summary = "minimal traces of models, prime implicants, or a cover",
        .examples = "atms -f garden.rules implicants prime --over all\n"
                    "atms implicants restricted --over -Rain,-Sun",
        .shared = QUERY_OPTIONS SET_OPTIONS CHOICE_OPTIONS "over",
        .options =
            (const struct command_option[]){
                {"kind", OPTION_TEXT, "restricted|prime|cover", "the same as the argument", "kind"},
                {0},
            },
        .run = run_implicants,
    },
    &(const struct command){
        .name = "implicates",
        .summary = "the minimal clauses that follow from the base",
        .examples = "atms -f garden.rules implicates --over all",
        .shared = QUERY_OPTIONS SET_OPTIONS CHOICE_OPTIONS "over",
        .run = run_plain,
    },
    &(const struct command){
        .name = "minimal_models",
        .summary = "the true symbols of each minimal model",
        .examples = "atms -f garden.rules minimal_models --given wet --fixed Rain",
        .shared = QUERY_OPTIONS SET_OPTIONS CHOICE_OPTIONS "minimize fixed",
        .run = run_plain,
    },
    &(const struct command){
        .name = "closed_world",
        .arguments = "[cwa|gcwa|egcwa|ccwa|ecwa]",
        .most = 1,
        .summary = "the conjunctions that a closed world takes to be false",
        .examples = "atms -f garden.rules closed_world gcwa\n"
                    "atms closed_world ecwa --minimize Rain,Sprinkler",
        .shared = QUERY_OPTIONS SET_OPTIONS "policy minimize fixed",
        .run = run_closed_world,
    },
    &(const struct command){
        .name = "decide",
        .arguments = "optimistic|pessimistic GOAL[:LEVEL]...",
        .least = 1,
        .most = ANY_NUMBER,
        .summary = "the best decisions, and their utility",
        .details = "The assumptions are the decisions. Level 1 is the top of the scale.",
        .examples = "atms -f garden.rules decide pessimistic wet:1 -slippery:2 --levels 3",
        .shared = QUERY_OPTIONS SET_OPTIONS,
        .options =
            (const struct command_option[]){
                {"levels", OPTION_INTEGER, "N", "the steps of the scale", "levels"},
                {0},
            },
        .run = run_decide,
    },
    NULL,
};
