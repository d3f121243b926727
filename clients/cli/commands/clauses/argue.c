/* `atms argue`: the labels of a goal and of its negation, shown as clauses. */
#include "clients/cli/commands/clauses/beliefs.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"
#include "clients/cli/words.h"

static json_t *arguments_for(struct cli *cli, json_t *goal)
{
    json_t *params = options_params(cli);
    json_object_set(params, "goal", goal);
    return link_call(cli, "label", params);
}

static void run_argue(struct cli *cli)
{
    const char *claim = cli->arguments[0];
    json_t *goal = words_goal(cli, claim);
    beliefs_load(cli, cli->argument_count > 1 ? cli->arguments[1] : NULL);
    struct beliefs beliefs = beliefs_read(cli);
    json_t *pro = arguments_for(cli, goal), *con = arguments_for(cli, goal_negation(cli, goal));
    beliefs_fetch(cli, &beliefs, pro);
    beliefs_fetch(cli, &beliefs, con);
    if (cli->json)
        print_json(json_pack("{sOsO}", "for", beliefs_annotate(&beliefs, pro), "against",
                             beliefs_annotate(&beliefs, con)));
    /* The unknown symbols are the same on both sides, and one remark is enough. */
    json_object_del(pro, "unknown");
    if (cli->json) {
        beliefs_check(cli, &beliefs, pro);
        beliefs_check(cli, &beliefs, con);
        return;
    }
    beliefs_print_section(cli, &beliefs, cli_format(cli, "For %s", claim), pro);
    putchar('\n');
    beliefs_print_section(cli, &beliefs, cli_format(cli, "Against %s", claim), con);
}

const struct command argue_command = {
    .name = "argue",
    .arguments = "GOAL [FILE]",
    .least = 1,
    .most = 2,
    .summary = "the arguments for and against a goal, with their clauses",
    .details = "An argument is a minimal consistent set of beliefs that entails the goal, or its\n"
               "negation. --prefer keeps the best of each side. The beliefs are those of\n"
               "`atms mus`.",
    .examples = "atms argue picnic picnic.kb --prefer worst_in\n"
                "atms argue '3 | !4' problem.wcnf --prefer cost",
    .shared = QUERY_OPTIONS CHOICE_OPTIONS "limit",
    .run = run_argue,
};
