/* `atms argue`: the labels of a goal and of its negation, shown as clauses, and the verdict. */
#include "clients/cli/commands/clauses/beliefs.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/meaning.h"
#include "clients/cli/print.h"

static json_t *arguments_for(struct cli *cli, json_t *goal)
{
    json_t *params = options_params(cli);
    json_object_set(params, "goal", goal);
    return link_call(cli, "label", params);
}

static json_t *acceptance_of(struct cli *cli, json_t *goal)
{
    json_t *options = options_params(cli), *params = json_pack("{sO}", "goal", goal);
    for (const char *const *key = ATMS_LIST("given", "focus", "session", "timeout_ms", "prefer");
         *key; key++)
        json_object_set(params, *key, json_object_get(options, *key));
    return link_call_in_time(cli, "accepted", params);
}

struct verdict {
    const char *word, *meaning; /* the second is followed by "maximal consistent sub-base" */
};

static struct verdict judge(const json_t *pro, const json_t *con)
{
    bool some_pro = json_is_true(json_object_get(pro, "in_some"));
    bool some_con = json_is_true(json_object_get(con, "in_some"));
    if (!json_object_get(pro, "in_all") || !json_object_get(con, "in_all"))
        return (struct verdict){"unknown", "time ran out before it was tried in every"};
    if (json_is_true(json_object_get(pro, "in_all")))
        return some_pro ? (struct verdict){"accepted", "it follows from every"}
                        : (struct verdict){"void", "the hard clauses clash, so there is no"};
    if (json_is_true(json_object_get(con, "in_all")))
        return (struct verdict){"rejected", "its negation follows from every"};
    if (some_pro && some_con)
        return (struct verdict){"disputed", "it and its negation each follow from some"};
    if (some_pro)
        return (struct verdict){"plausible", "it follows from some but not every"};
    return some_con ? (struct verdict){"doubtful", "its negation follows from some but not every"}
                    : (struct verdict){"open", "neither it nor its negation follows from any"};
}

static struct verdict reach_verdict(struct cli *cli, json_t *goal, json_t *accepted)
{
    json_t *pro = acceptance_of(cli, goal), *con = acceptance_of(cli, goal_negation(cli, goal));
    json_object_set(accepted, "for", pro);
    json_object_set(accepted, "against", con);
    if (json_object_get(pro, "stopped") || json_object_get(con, "stopped"))
        cli->status = EXIT_CUT_SHORT;
    return judge(pro, con);
}

static void run_argue(struct cli *cli)
{
    const char *claim = cli->arguments[0];
    beliefs_load(cli, cli->argument_count > 1 ? cli->arguments[1] : NULL);
    json_t *goal = meant_goal(cli, claim), *accepted = json_object();
    struct beliefs beliefs = beliefs_read(cli);
    json_t *pro = arguments_for(cli, goal), *con = arguments_for(cli, goal_negation(cli, goal));
    beliefs_fetch(cli, &beliefs, pro);
    beliefs_fetch(cli, &beliefs, con);
    if (cli->json)
        print_json(json_pack("{sOsOsssO}", "for", beliefs_annotate(&beliefs, pro), "against",
                             beliefs_annotate(&beliefs, con), "verdict",
                             reach_verdict(cli, goal, accepted).word, "accepted", accepted));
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
    struct verdict verdict = reach_verdict(cli, goal, accepted);
    printf("\nVerdict: %s; %s %smaximal consistent sub-base.\n", verdict.word, verdict.meaning,
           option_value(cli, "prefer") ? "preferred " : "");
}

const struct command argue_command = {
    .name = "argue",
    .arguments = "GOAL [FILE]",
    .least = 1,
    .most = 2,
    .summary = "the arguments for and against a goal, and the verdict",
    .details = "An argument is a minimal consistent set of beliefs that entails the goal, or its\n"
               "negation. --prefer keeps the best of each side, and the best sub-bases for the\n"
               "verdict. The beliefs are those of `atms mus`.",
    .examples = "atms argue picnic picnic.kb --prefer worst_in\n"
                "atms argue '3 | !4' problem.wcnf --prefer cost",
    .shared = QUERY_OPTIONS CHOICE_OPTIONS "limit",
    .run = run_argue,
};
