/* `atms revise`: what a new fact contradicts, and what is best given up for it. */
#include "clients/cli/commands/clauses/beliefs.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"
#include "clients/cli/words.h"

static const char *preference_that_fits(const struct beliefs *beliefs)
{
    if (beliefs->levels_differ)
        return "elitist";
    if (beliefs->costs_differ)
        return "cost";
    return beliefs->all_have_probability ? "probability" : "cardinality";
}

/* A copy of a base has none of its sessions, so what the session stands for is spelt out. */
static void spell_out_session(struct cli *cli, json_t *params)
{
    json_t *session = json_object_get(params, "session");
    if (!session)
        return;
    json_t *info = link_call(cli, "session.info", json_pack("{sO}", "session", session));
    json_t *given = json_array(), *focus = json_object_get(info, "focus");
    json_array_extend(given, json_object_get(params, "given"));
    each_item (observation, json_object_get(info, "observations"))
        json_array_extend(given, observation);
    json_object_set(params, "given", given);
    if (json_is_object(focus) && !json_object_get(params, "focus"))
        json_object_set(params, "focus", focus);
    json_object_del(params, "session");
}

/* A focus by symbols must not leave out the very fact that is in question. */
static void refuse_fact_outside_focus(struct cli *cli, const json_t *params, const json_t *facts)
{
    json_t *symbols = json_object_get(json_object_get(params, "focus"), "symbols");
    json_t *focused = names_index(symbols);
    each_item (fact, symbols ? facts : NULL)
        each_item (condition, statement_sides(cli, fact).conditions) {
            const char *symbol = literal_symbol(json_string_value(condition));
            if (!json_object_get(focused, symbol))
                cli_fail(cli, EXIT_USAGE, "%s is outside the focus", symbol);
        }
}

static void run_revise(struct cli *cli)
{
    const char *text = cli->arguments[0];
    json_t *fact = words_goal(cli, text);
    bool is_own = beliefs_load(cli, cli->argument_count > 1 ? cli->arguments[1] : NULL);
    json_t *params = options_params(cli);
    spell_out_session(cli, params);
    if (!is_own)
        link_use_scratch_copy(cli);
    struct beliefs beliefs = beliefs_read(cli);

    /* Asking about the fact reports its mistakes, and the symbols that are new to the base. */
    print_caveats(cli, link_call(cli, "label", json_pack("{sOs[]}", "goal", fact, "over")));
    refuse_fact_outside_focus(cli, params, goal_statements(fact));
    json_t *added = link_call(cli, "add", json_pack("{so}", "statements", goal_statements(fact)));
    beliefs.revision = json_integer_value(json_object_get(added, "revision"));

    const char *prefer = option_text(cli, "prefer", preference_that_fits(&beliefs));
    json_object_del(params, "prefer");
    json_t *conflicts = link_call(cli, "nogoods", params);
    json_object_set_new(params, "prefer", json_string(prefer));
    json_t *repairs = link_call(cli, "diagnoses", params);
    beliefs_fetch(cli, &beliefs, conflicts);
    beliefs_fetch(cli, &beliefs, repairs);

    if (cli->json) {
        print_json(json_pack("{sOsOss}", "conflicts", beliefs_annotate(&beliefs, conflicts),
                             "give_up", beliefs_annotate(&beliefs, repairs), "prefer", prefer));
        print_caveats(cli, conflicts);
        print_caveats(cli, repairs);
        return;
    }
    json_t *first = json_array_get(json_object_get(conflicts, "sets"), 0);
    if (first && !json_array_size(first)) {
        print_text(stdout, text);
        puts(" cannot hold with the hard clauses, whatever is given up.");
        return;
    }
    beliefs_print_section(cli, &beliefs, cli_format(cli, "Cannot hold with %s", text), conflicts);
    if (first || !json_is_true(json_object_get(conflicts, "complete"))) {
        putchar('\n');
        beliefs_print_section(cli, &beliefs, cli_format(cli, "Best to give up (%s)", prefer),
                              repairs);
    }
}

const struct command revise_command = {
    .name = "revise",
    .arguments = "FORMULA [FILE]",
    .least = 1,
    .most = 2,
    .summary = "the beliefs that contradict a new fact, and the best to give up",
    .details = "It works on a copy, and changes nothing. Without --prefer, the best are chosen\n"
               "by levels (elitist) if those differ, or else by costs, probabilities or number.\n"
               "The beliefs are those of `atms mus`.",
    .examples = "atms revise '!sun' picnic.kb\n"
                "atms revise '1 ^ 2' problem.wcnf --prefer cardinality",
    .shared = QUERY_OPTIONS "prefer limit",
    .run = run_revise,
};
