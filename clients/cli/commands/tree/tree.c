/* `atms tree`: the usual analysis of a fault tree. */
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/tree/cut_sets.h"
#include "clients/cli/input.h"
#include "clients/cli/methods/methods.h"
#include "clients/cli/table.h"

enum { USUAL_ROWS = 10 };

static json_int_t rows_to_show(const struct cli *cli)
{
    return option_integer(cli, "limit", cli->csv ? INT64_MAX : USUAL_ROWS);
}

static json_t *find_probability(struct cli *cli, struct gate gate)
{
    json_t *result = link_call_in_time(cli, "probability",
                                       params_with(cli, "goals", json_pack("[s]", gate.name)));
    json_t *row = json_array_get(json_object_get(result, "probabilities"), 0);
    json_object_set(result, "probability", json_object_get(row, "probability"));
    json_object_del(result, "probabilities");
    return result;
}

static void print_probability(struct cli *cli, const json_t *result)
{
    const json_t *probability = json_object_get(result, "probability");
    if (json_is_number(probability))
        printf("%s%s\n", cli->csv ? "probability\n" : "Probability: ",
               chance_digits(probability, NULL, cli->csv ? 15 : 6).text);
    else if (!cli->csv)
        printf("Probability: %s\n", probability ? "undefined" : "unknown");
}

static void print_count(struct cli *cli, const json_t *result)
{
    fputs("\nMinimal cut sets", stdout);
    if (option_value(cli, "max-order"))
        printf(" up to order %lld", option_integer(cli, "max-order", 0));
    if (option_value(cli, "cutoff"))
        printf(" with a probability of %g or more", json_number_value(option_value(cli, "cutoff")));
    printf(": %s%s\n", json_is_true(json_object_get(result, "complete")) ? "" : "at least ",
           count_digits(cli, json_object_get(result, "count")));
}

static void print_orders(struct cli *cli, const json_t *result)
{
    if (!cli->csv)
        print_count(cli, result);
    struct table table = table_start(cli, "order,count");
    each_item (row, json_object_get(result, "orders")) {
        table_add_number(&table, member_number(row, "order"));
        table_add_digits(&table, count_digits(cli, json_object_get(row, "count")));
    }
    if (cli->csv || json_array_size(json_object_get(result, "orders")))
        table_print(&table);
}

static json_t *find_best(struct cli *cli, struct gate gate)
{
    return cut_sets_best(cli, gate, rows_to_show(cli));
}

static void print_best(struct cli *cli, const json_t *result)
{
    const json_t *sets = json_object_get(result, "sets");
    if (cli->csv)
        table_print_sets(cli, result);
    if (cli->csv || !json_array_size(sets))
        return;
    struct table table = table_start(cli, "probability,cut set");
    for (size_t i = 0; i < json_array_size(sets); i++) {
        table_add_digits(&table, score_of_set(result, i, 6).text);
        table_add_set(&table, json_array_get(sets, i));
    }
    puts("\nThe most probable cut sets:");
    table_print(&table);
}

/* The events of a file's other trees have no bearing on this gate. */
static json_t *find_importances(struct cli *cli, struct gate gate)
{
    json_t *result =
        link_call_in_time(cli, "importance", params_with(cli, "goal", json_string(gate.name)));
    json_t *cone = link_call(cli, "cone", json_pack("{s[s]}", "symbols", gate.name));
    json_t *is_below = names_index(json_object_get(cone, "symbols")), *rows = json_array();
    each_item (row, json_object_get(result, "importances"))
        if (json_object_get(is_below, literal_symbol(member_text(row, "literal"))))
            json_array_append(rows, row);
    json_object_set_new(result, "importances", rows);
    return result;
}

static void print_importance_table(struct cli *cli, const json_t *result)
{
    if (!cli->csv && json_object_get(result, "stopped"))
        puts("\nThe most critical events: unknown");
    if (!cli->csv && !json_array_size(json_object_get(result, "importances")))
        return;
    if (!cli->csv)
        puts("\nThe most critical events:");
    print_importances(cli, result, rows_to_show(cli));
}

static const struct part {
    const char *name, *key;
    json_t *(*find)(struct cli *cli, struct gate gate);
    void (*print)(struct cli *cli, const json_t *result);
    bool needs_probabilities;
} parts[] = {
    {"probability", "probability", find_probability, print_probability, true},
    {"orders", "orders", cut_sets_count, print_orders, false},
    {"cut-sets", "cut_sets", find_best, print_best, true},
    {"importance", "importance", find_importances, print_importance_table, true},
};

static void analyse(struct cli *cli, struct gate gate, bool has_probabilities)
{
    const char *only = option_text(cli, "only", cli->csv ? "cut-sets" : NULL);
    json_t *report = json_pack("{ss}", "top", gate.name);
    if (!cli->json && !cli->csv) {
        fputs("Top event: ", stdout);
        print_name(stdout, gate.name);
        putchar('\n');
    }
    for (const struct part *part = parts; part < parts + sizeof parts / sizeof *parts; part++) {
        if (only ? strcmp(only, part->name) != 0 : part->needs_probabilities && !has_probabilities)
            continue;
        /* The importances take longer than the probability, so they would run out of time too. */
        json_t *earlier = json_object_get(report, "probability");
        bool is_hopeless = part->find == find_importances && json_object_get(earlier, "stopped");
        json_t *result = is_hopeless ? json_incref(earlier) : part->find(cli, gate);
        if (!cli->json)
            part->print(cli, result);
        fflush(stdout);
        print_caveats(cli, result);
        json_object_set_new(report, part->key, result);
    }
    if (cli->json)
        print_json(report);
}

static json_t *choose_gates(struct cli *cli, const json_t *loaded)
{
    json_t *named = option_value(cli, "gate"),
           *gates = named ? named : json_object_get(loaded, "tops");
    if (!json_array_size(gates))
        cli_fail(cli, EXIT_FAILED, "%s has no top event%s", cli->arguments[0],
                 json_object_get(loaded, "tops")
                     ? ""
                     : ", as it is no fault tree; name one with --gate");
    if (cli->csv && json_array_size(gates) > 1)
        cli_fail(cli, EXIT_USAGE, "--csv shows one top event; name it, as in --gate %s",
                 json_string_value(json_array_get(gates, 0)));
    if (named)
        refuse_unknown(cli, link_call(cli, "cone", json_pack("{sO}", "symbols", named)));
    return gates;
}

static bool check_probabilities(struct cli *cli)
{
    each_item (event, link_list(cli, "assumptions", NULL))
        if (!json_is_number(json_object_get(event, "probability"))) {
            print_remark(cli, "%s has no probability, so the cut sets can only be counted",
                         member_text(event, "literal"));
            return false;
        }
    return true;
}

static void run_tree(struct cli *cli)
{
    if (option_value(cli, "file"))
        cli_fail(cli, EXIT_USAGE, "tree takes its files as arguments, with no -f");
    if (json_number_value(option_value(cli, "cutoff")) > 1)
        cli_fail(cli, EXIT_USAGE, "--cutoff is a probability, from 0 to 1");
    if (!option_integer(cli, "limit", 1))
        cli_fail(cli, EXIT_USAGE, "--limit must be 1 or more here");
    struct input *inputs = input_read_all(cli, argument_paths(cli));
    link_use_scratch_base(cli);
    json_t *loaded = input_load_model(cli, inputs, cli->argument_count, NULL);
    json_t *gates = choose_gates(cli, loaded), *info = link_call(cli, "kb.info", NULL);
    bool has_negation =
        json_object_get(loaded, "tops") && json_is_false(json_object_get(info, "horn"));
    bool has_probabilities = check_probabilities(cli);
    for (size_t i = 0; i < json_array_size(gates); i++) {
        fputs(i && !cli->json ? "\n" : "", stdout);
        analyse(cli, (struct gate){json_string_value(json_array_get(gates, i)), has_negation},
                has_probabilities);
    }
}

const struct command tree_command = {
    .name = "tree",
    .arguments = "FILE...",
    .least = 1,
    .most = ANY_NUMBER,
    .summary = "a fault tree's probability, cut sets and importances",
    .details = "The files make up one Open-PSA or Galileo model. --mission-time applies.\n"
               "--max-order and --cutoff choose among the cut sets; the rest stays exact.",
    .examples = "atms tree plant.xml events.xml --mission-time 24\n"
                "atms tree plant.xml --max-order 3 --cutoff 1e-9\n"
                "atms tree plant.dft --only importance --csv",
    .shared = "timeout timeout-ms csv",
    .options =
        (const struct command_option[]){
            {"max-order", OPTION_INTEGER, "N", "only cut sets of at most N events", NULL},
            {"cutoff", OPTION_NUMBER, "P", "only cut sets of this probability or more", NULL},
            {"gate", OPTION_NAMES, "SYMBOLS", "analyse these (default: each top event)", NULL},
            {"limit", OPTION_INTEGER, "N", "rows of a table (default 10, and all in CSV)", NULL},
            {"only", OPTION_TEXT, "probability|orders|cut-sets|importance",
             "one part alone (in CSV, cut-sets by default)", NULL},
            {0},
        },
    .run = run_tree,
};
