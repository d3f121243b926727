/* The queries that weigh things by probability. */
#include "clients/cli/device/clash.h"
#include "clients/cli/device/device.h"
#include "clients/cli/methods/methods.h"
#include "clients/cli/table.h"

#include <math.h>

enum { CHANCE_DIGITS = 12 };

static void run_belief(struct cli *cli)
{
    static const char *const keys[] = {"belief", "plausibility", "conflict"};
    json_t *result = call_own_method(cli, params_with(cli, "goal", argument_goal(cli, 0)));
    for (size_t i = 0; result && i < sizeof keys / sizeof *keys; i++) {
        const json_t *value = json_object_get(result, keys[i]);
        if (json_is_number(value))
            printf("%s: %.*g\n", keys[i], CHANCE_DIGITS, json_number_value(value));
        else
            printf("%s: undefined\n", keys[i]);
    }
}

static json_t *goals_of(struct cli *cli, const json_t *texts)
{
    json_t *goals = texts ? json_array() : NULL;
    each_item (text, texts)
        json_array_append_new(goals, meant_goal(cli, json_string_value(text)));
    return goals;
}

static void print_probabilities(struct cli *cli, const json_t *rows)
{
    bool has_gap = cli->csv;
    each_item (row, rows)
        has_gap |= member_number(row, "upper") > member_number(row, "probability") * (1 + 1e-12);
    struct table table = table_start(cli, has_gap ? "goal,probability,upper" : "goal,probability");
    table.digits = CHANCE_DIGITS;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        if (i < cli->argument_count)
            table_add_text(&table, cli->arguments[i]);
        else
            table_add_name(&table, member_text(row, "goal"));
        table_add_number(&table, member_number(row, "probability"));
        if (has_gap)
            table_add_number(&table, member_number(row, "upper"));
    }
    if (json_array_size(rows))
        table_print(&table);
}

static void run_probability(struct cli *cli)
{
    json_t *params = options_params(cli), *goals = cli->argument_count ? json_array() : NULL;
    for (size_t i = 0; i < cli->argument_count; i++)
        json_array_append_new(goals, argument_goal(cli, i));
    json_object_update(params, json_pack("{s:o*,s:o*,s:o*}", "goals", goals, "proved",
                                         goals_of(cli, option_value(cli, "proved")), "unproved",
                                         goals_of(cli, option_value(cli, "unproved"))));
    json_t *result = link_call(cli, "probability", params);
    const json_t *evidence = json_object_get(result, "evidence");
    const json_t *logarithm = json_object_get(result, "log_evidence");
    if (cli->json)
        print_json(result);
    else
        print_probabilities(cli, json_object_get(result, "probabilities"));
    if (!cli->json && !cli->csv && json_number_value(evidence) < 1 - 1e-13)
        printf("evidence: %s\n", chance_digits(evidence, logarithm, CHANCE_DIGITS).text);
    print_caveats(cli, result);
    if (json_number_value(evidence) == 0 && !json_is_number(logarithm)) {
        if (!clash_remark(cli, params, true))
            print_remark(cli, "no possible state agrees with --proved and --unproved");
    } else if (!json_array_size(json_object_get(result, "probabilities"))) {
        print_remark(cli, "the base has no assumptions, and no choices with priors");
    }
}

static double birnbaum(const json_t *row)
{
    return member_number(row, "with") - member_number(row, "without");
}

/* Rounded, so that events which play the same part stay in the order of their names. */
static float criticality_rank(const json_t *row)
{
    double product = fabs(birnbaum(row) * member_number(row, "probability"));
    return product > 0 ? (float)log(product) : -INFINITY;
}

static int compare_criticality(const json_t *one, const json_t *other)
{
    return (criticality_rank(one) < criticality_rank(other)) -
           (criticality_rank(one) > criticality_rank(other));
}

void print_importances(struct cli *cli, const json_t *result, size_t most)
{
    double total = member_number(result, "probability");
    json_t *rows = items_sorted(cli, json_object_get(result, "importances"), compare_criticality);
    struct table table =
        table_start(cli, "event,probability,Birnbaum,criticality,Fussell-Vesely,RAW,RRW");
    for (size_t i = 0; i < json_array_size(rows) && i < most; i++) {
        const json_t *row = json_array_get(rows, i);
        double own = member_number(row, "probability"), with = member_number(row, "with");
        table_add_name(&table, member_text(row, "literal"));
        table_add_number(&table, own);
        table_add_number(&table, birnbaum(row));
        table_add_number(&table, birnbaum(row) * own / total);
        table_add_number(&table, own * with / total);
        table_add_number(&table, with / total);
        table_add_number(&table, total / member_number(row, "without"));
    }
    table_print(&table);
    if (json_array_size(rows) > most && !cli->csv)
        printf("and %zu more\n", json_array_size(rows) - most);
}

static void run_importance(struct cli *cli)
{
    json_t *params = params_with(cli, "goal", argument_goal(cli, 0));
    json_t *result = link_call(cli, "importance", params);
    double total = member_number(result, "probability");
    if (cli->json) {
        print_json(result);
    } else if (!isnan(total)) {
        if (!cli->csv)
            printf("probability: %.*g\n", CHANCE_DIGITS, total);
        print_importances(cli, result, option_integer(cli, "limit", INT64_MAX));
    } else if (!cli->csv) {
        puts("probability: undefined");
    }
    print_caveats(cli, result);
    if (isnan(total))
        clash_remark(cli, params, true);
}

static void run_states(struct cli *cli)
{
    json_t *params = options_params(cli), *result = ask_for_sets(cli, "states", params);
    if (member_number(result, "count") == 0 && json_is_true(json_object_get(result, "complete")))
        clash_remark(cli, params, true);
}

static void print_probe(const json_t *probe)
{
    const char *literal;
    json_t *chance;
    print_name(stdout, member_text(probe, "symbol"));
    printf("  gain %.3f", member_number(probe, "gain"));
    if (!json_object_get(probe, "values"))
        printf("  p_true %.3f", member_number(probe, "p_true"));
    json_object_foreach (json_object_get(probe, "values"), literal, chance) {
        fputs("  ", stdout);
        print_name(stdout, literal);
        printf(" %.3f", json_number_value(chance));
    }
    putchar('\n');
}

/* A row for each value of a choice, and one for a symbol. */
static void print_probes_as_csv(struct cli *cli, const json_t *probes)
{
    struct table table = table_start(cli, "probe,gain,reading,probability");
    each_item (probe, probes) {
        const char *symbol = member_text(probe, "symbol"), *literal;
        json_t *values = json_object_get(probe, "values"), *chance;
        if (!values)
            values = json_pack("{s:O}", symbol, json_object_get(probe, "p_true"));
        json_object_foreach (values, literal, chance) {
            table_add_name(&table, symbol);
            table_add_number(&table, member_number(probe, "gain"));
            table_add_name(&table, literal);
            table_add_number(&table, json_number_value(chance));
        }
    }
    table_print(&table);
}

/* Diagnoses know nothing of modes, so where there are any the candidates are states. */
static bool choose_candidates(struct cli *cli, json_t *params)
{
    if (!json_object_get(params, "among"))
        json_object_set_new(params, "among",
                            json_string(device_has_modes(cli) ? "states" : "diagnoses"));
    return !strcmp(member_text(params, "among"), "states");
}

static void run_probe(struct cli *cli)
{
    json_t *candidates = cli->argument_count ? words_argument_names(cli, 0) : NULL;
    json_t *params = params_with(cli, "candidates", candidates);
    json_object_set(params, "costs", words_costs(cli, option_value(cli, "costs")));
    bool among_states = choose_candidates(cli, params);
    json_t *result = call_own_method(cli, params), *probes = json_object_get(result, "probes");
    if (cli->csv)
        print_probes_as_csv(cli, probes);
    each_item (probe, cli->csv ? NULL : probes)
        print_probe(probe);
    if (result && !json_array_size(probes) && !clash_remark(cli, params, among_states))
        print_remark(cli, "there is nothing to measure");
}

static void add_ports(struct cli *cli, json_t *params, const char *name, const char *ports)
{
    if (json_object_get(params, name))
        return;
    json_t *declared = json_object_get(link_call(cli, "kb.info", NULL), ports);
    if (!json_array_size(declared))
        cli_fail(cli, EXIT_USAGE, "the base declares no %s, so next_test needs --%s", ports, name);
    json_object_set(params, name, declared);
}

static void run_next_test(struct cli *cli)
{
    json_t *params = options_params(cli);
    add_ports(cli, params, "controls", "inputs");
    add_ports(cli, params, "outputs", "outputs");
    bool among_states = choose_candidates(cli, params);
    json_t *result = link_call(cli, "next_test", params);
    if (cli->json) {
        print_json(result);
    } else if (!isnan(member_number(result, "gain"))) {
        print_set(stdout, json_object_get(result, "literals"));
        printf("  gain %.3f\n", member_number(result, "gain"));
    }
    print_caveats(cli, result);
    if (!(member_number(result, "gain") > 0) && !clash_remark(cli, params, among_states))
        print_remark(cli, "no test vector was found that tells the candidates apart");
}

#define CANDIDATE_OPTIONS QUERY_OPTIONS SCENARIO_OPTIONS "leading among bayes "

const struct command *const chance_commands[] = {
    &(const struct command){
        .name = "probability",
        .arguments = "[GOAL...]",
        .most = ANY_NUMBER,
        .summary = "the probability of goals, or of every mode, given the readings",
        .details = "An assumption that fails is false here. Where the states leave a goal open,\n"
                   "upper is the chance that it may hold. evidence is the chance of the readings.",
        .examples = "atms -f adder.bench probability 'ok(carry)' --given a=1,b=1,carry=0",
        .shared = QUERY_OPTIONS SCENARIO_OPTIONS "csv",
        .options =
            (const struct command_option[]){
                {"proved", OPTION_TEXTS, "GOAL", "only the states that entail it", NULL},
                {"unproved", OPTION_TEXTS, "GOAL", "only the states that do not", NULL},
                {0},
            },
        .run = run_probability,
    },
    &(const struct command){
        .name = "belief",
        .arguments = "GOAL",
        .least = 1,
        .most = 1,
        .summary = "the chance that a goal follows, from the assumptions' probabilities",
        .details = "An assumption that fails is only left out; for probability it is false.",
        .examples = "atms -f adder.bench belief carry --given a,b",
        .shared = QUERY_OPTIONS,
        .run = run_belief,
    },
    &(const struct command){
        .name = "importance",
        .arguments = "GOAL",
        .least = 1,
        .most = 1,
        .summary = "how much each assumption matters to a goal's probability",
        .details =
            "Let P be that probability, p the assumption's, and P1 and P0 the goal's when it\n"
            "holds and fails. Birnbaum is P1 - P0, criticality p (P1 - P0) / P,\n"
            "Fussell-Vesely p P1 / P, RAW P1 / P, and RRW P / P0.",
        .examples = "atms -f adder.bench importance carry --given a,b",
        .shared = QUERY_OPTIONS SCENARIO_OPTIONS "csv",
        .options =
            (const struct command_option[]){
                {"limit", OPTION_INTEGER, "N", "show only the N most critical", NULL},
                {0},
            },
        .run = run_importance,
    },
    &(const struct command){
        .name = "states",
        .summary = "the possible states with their priors, the most probable first",
        .details = "A state shows only the values that are not their variable's likeliest.",
        .examples = "atms -f adder.bench states --given a=1,b=1,carry=0",
        .shared = QUERY_OPTIONS SET_OPTIONS SCENARIO_OPTIONS,
        .run = run_states,
    },
    &(const struct command){
        .name = "probe",
        .arguments = "[SYMBOL...]",
        .most = ANY_NUMBER,
        .summary = "what to measure next, the best first",
        .details = "A SYMBOL may be the name of a choice.",
        .examples = "atms -f adder.bench probe --given a,b,-carry --limit 3\n"
                    "atms -f adder.bench probe --given a,b,-carry --bayes --costs odd=5",
        .shared = CANDIDATE_OPTIONS "limit csv",
        .options =
            (const struct command_option[]){
                {"costs", OPTION_NAMES, "SYMBOL=COST,...", "rank by gain over cost (default 1)",
                 NULL},
                {0},
            },
        .run = run_probe,
    },
    &(const struct command){
        .name = "next_test",
        .summary = "which inputs to apply next, when no probe can reach the fault",
        .details = "Give the test vectors so far with --scenario, --vectors or --session. What is\n"
                   "--given holds in the new one too.",
        .examples = "atms -f adder.bench next_test --scenario a,b,-c,-sum,-carry",
        .shared = CANDIDATE_OPTIONS,
        .options =
            (const struct command_option[]){
                {"controls", OPTION_NAMES, "SYMBOLS", "what can be set (default: the inputs)",
                 "controls"},
                {"outputs", OPTION_NAMES, "SYMBOLS", "what can be read (default: the outputs)",
                 "outputs"},
                {0},
            },
        .run = run_next_test,
    },
    NULL,
};
