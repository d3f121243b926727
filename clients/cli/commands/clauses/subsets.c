/* `atms mus` and `atms mcs`: nogoods, diagnoses and interpretations, shown as clauses. */
#include "clients/cli/commands/clauses/beliefs.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

static void print_part(struct cli *cli, json_t *part, void *beliefs)
{
    if (cli->json)
        print_json(beliefs_annotate(beliefs, part));
    else
        beliefs_print_sets(cli, beliefs, part);
    fflush(stdout);
}

static json_t *list_subsets(struct cli *cli, const char *method)
{
    beliefs_load(cli, cli->argument_count ? cli->arguments[0] : NULL);
    json_t *params = options_params(cli), *result;
    if (option_flag(cli, "count") || cli->csv) {
        result = link_call(cli, method, params);
        print_sets(cli, result);
        return result;
    }
    struct beliefs beliefs = beliefs_read(cli);
    if (!beliefs.count)
        print_remark(cli, "every clause of this base is hard; beliefs go under a line -----");
    if (option_flag(cli, "stream")) {
        beliefs_fetch_all(cli, &beliefs);
        result = link_stream(cli, method, params, print_part, &beliefs);
    } else {
        result = link_call(cli, method, params);
        beliefs_fetch(cli, &beliefs, result);
    }
    print_part(cli, result, &beliefs);
    beliefs_check(cli, &beliefs, result);
    return result;
}

/* An empty answer and the empty set look alike, and mean opposite things. So both get words. */
static void explain_emptiness(struct cli *cli, const json_t *result, const char *no_set,
                              const char *empty_set)
{
    static const char *const filters[] = {"containing", "excluding", "max-size", "where"};
    json_t *sets = json_object_get(result, "sets");
    if (!sets || cli->json || !json_is_true(json_object_get(result, "complete")))
        return;
    for (size_t i = 0; i < sizeof filters / sizeof *filters; i++)
        if (option_value(cli, filters[i]))
            no_set = "no set passes the filters";
    if (!json_array_size(sets))
        print_remark(cli, "%s", no_set);
    else if (empty_set && !json_array_size(json_array_get(sets, 0)))
        print_remark(cli, "%s", empty_set);
}

static const char consistent[] = "the clauses are consistent";
static const char hopeless[] = "the hard clauses alone are inconsistent";

static void run_mus(struct cli *cli)
{
    explain_emptiness(cli, list_subsets(cli, "nogoods"), consistent, hopeless);
}

static void run_mcs(struct cli *cli)
{
    if (option_flag(cli, "keep"))
        explain_emptiness(cli, list_subsets(cli, "interpretations"), hopeless, NULL);
    else
        explain_emptiness(cli, list_subsets(cli, "diagnoses"), hopeless, consistent);
}

const struct command mus_command = {
    .name = "mus",
    .arguments = "[FILE]",
    .most = 1,
    .summary = "the minimal unsatisfiable subsets, with their clauses",
    .details = "The beliefs are every clause of a DIMACS file, the groups of a GCNF file, the\n"
               "soft clauses of a WCNF file, or the clauses under a line ----- in a base.",
    .examples = "atms mus problem.cnf\n"
                "atms mus problem.gcnf --prefer cardinality --limit 1\n"
                "atms mus problem.cnf --stream",
    .shared = QUERY_OPTIONS SET_OPTIONS CHOICE_OPTIONS,
    .run = run_mus,
};

const struct command mcs_command = {
    .name = "mcs",
    .arguments = "[FILE]",
    .most = 1,
    .summary = "the minimal correction sets, with their clauses",
    .details = "Without the clauses of any one set, the rest are consistent.\n"
               "The beliefs are those of `atms mus`.",
    .examples = "atms mcs problem.wcnf --prefer cost\n"
                "atms mcs picnic.kb --keep --prefer elitist",
    .shared = QUERY_OPTIONS SET_OPTIONS CHOICE_OPTIONS,
    .options =
        (const struct command_option[]){
            {"keep", OPTION_FLAG, NULL, "show what stays: the maximal consistent sub-bases", NULL},
            {0},
        },
    .run = run_mcs,
};
