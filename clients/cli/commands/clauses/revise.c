/* `atms revise`: what a new fact contradicts, what is best given up for it, and the revised base.
 */
#include "clients/cli/commands/clauses/revision.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/device/clash.h"
#include "clients/cli/link.h"
#include "clients/cli/meaning.h"
#include "clients/cli/print.h"

/* The work is done on a copy of the base that has the fact. */
struct trial {
    struct cli *cli;
    const char *text; /* of the fact */
    json_t *fact, *params;
    struct beliefs beliefs;
    json_int_t revision; /* of the base itself */
    json_t *old_facts;   /* that must go; NULL if the fact cannot hold at all */
};

static const char *preference_that_fits(const struct beliefs *beliefs)
{
    if (beliefs->levels_differ)
        return "elitist";
    if (beliefs->costs_differ)
        return "cost";
    return beliefs->all_have_probability ? "probability" : "cardinality";
}

/* A focus by symbols must not leave out the very fact that is in question. */
static void refuse_fact_outside_focus(struct cli *cli, const json_t *params, json_t *ids)
{
    json_t *symbols = json_object_get(json_object_get(params, "focus"), "symbols");
    json_t *focused = names_index(symbols),
           *listing = json_pack("{sOsb}", "ids", ids, "with_symbols", true);
    each_item (fact, symbols ? link_list(cli, "statements", listing) : NULL)
        each_item (condition, statement_sides(cli, fact).conditions) {
            const char *symbol = literal_symbol(json_string_value(condition));
            if (!json_object_get(focused, symbol))
                cli_fail(cli, EXIT_USAGE, "%s is outside the focus", symbol);
        }
}

static struct trial try_fact(struct cli *cli, bool is_own)
{
    struct trial trial = {cli, cli->arguments[0], meant_goal(cli, cli->arguments[0]),
                          .params = options_params(cli)};
    spell_out_session(cli, trial.params, false); /* a copy of a base has none of its sessions */
    if (!is_own)
        link_use_scratch_copy(cli);
    trial.beliefs = beliefs_read(cli);
    trial.revision = trial.beliefs.revision;

    /* Asking about the fact reports its mistakes, and the symbols that are new to the base. */
    print_caveats(cli, link_call(cli, "label", json_pack("{sOs[]}", "goal", trial.fact, "over")));
    json_t *added =
        link_call(cli, "add", json_pack("{so}", "statements", revision_statements(trial.fact)));
    json_t *ids = json_object_get(added, "ids");
    refuse_fact_outside_focus(cli, trial.params, ids);
    trial.old_facts =
        revision_drop_old_facts(cli, trial.params, json_integer_value(json_array_get(ids, 0)));
    trial.beliefs.revision = (json_int_t)member_number(link_call(cli, "kb.info", NULL), "revision");
    if (!option_value(cli, "prefer"))
        json_object_set_new(trial.params, "prefer",
                            json_string(preference_that_fits(&trial.beliefs)));
    return trial;
}

static void print_old_facts(const struct trial *trial, const char *heading)
{
    if (json_array_size(trial->old_facts))
        puts(heading);
    each_item (fact, trial->old_facts) {
        fputs("  ", stdout);
        print_statement(stdout, fact);
        putchar('\n');
    }
}

static void list_conflicts(struct trial *trial)
{
    struct cli *cli = trial->cli;
    struct beliefs *beliefs = &trial->beliefs;
    const char *prefer = member_text(trial->params, "prefer");
    json_t *plain = json_copy(trial->params);
    json_object_del(plain, "prefer");
    json_t *conflicts = link_call(cli, "nogoods", plain);
    json_t *repairs = link_call(cli, "diagnoses", trial->params);
    beliefs_fetch(cli, beliefs, conflicts);
    beliefs_fetch(cli, beliefs, repairs);
    if (cli->json) {
        print_json(json_pack("{sOsOsssO*}", "conflicts", beliefs_annotate(beliefs, conflicts),
                             "give_up", beliefs_annotate(beliefs, repairs), "prefer", prefer,
                             "old_facts", trial->old_facts));
        print_caveats(cli, conflicts);
        print_caveats(cli, repairs);
        return;
    }
    if (!trial->old_facts) {
        print_text(stdout, trial->text);
        puts(" cannot hold with the hard clauses, whatever is given up.");
        return;
    }
    print_old_facts(trial, "Earlier facts to give up:");
    beliefs_print_section(cli, beliefs, cli_format(cli, "Cannot hold with %s", trial->text),
                          conflicts);
    if (json_array_size(json_object_get(conflicts, "sets")) ||
        !json_is_true(json_object_get(conflicts, "complete"))) {
        putchar('\n');
        beliefs_print_section(cli, beliefs, cli_format(cli, "Best to give up (%s)", prefer),
                              repairs);
    }
}

/* In the plainest format that holds it. */
static void print_revised(struct cli *cli, json_t *write)
{
    const char *named = option_text(cli, "as", cli->json ? "json" : NULL);
    link_call(cli, "add", write);
    struct atms_error error;
    json_t *result = NULL;
    for (const char *const *format = named ? ATMS_LIST(named) : ATMS_LIST("base", "rules", "json");
         *format && !result; format++)
        result = link_try(cli, "export", json_pack("{ss}", "format", *format), &error);
    if (!result)
        link_fail(cli, &error);
    print_lines(cli, member_text(result, "text"));
}

static void report_write(struct trial *trial, json_t *moved, json_t *written)
{
    struct cli *cli = trial->cli;
    json_t *members = json_array_get(json_object_get(moved, "sets"), 0);
    const char *name = member_text(moved, "assumption");
    if (cli->json) {
        json_object_update(
            written, json_pack("{sOsOsOss*}", "beliefs", members, "clauses",
                               json_object_get(beliefs_annotate(&trial->beliefs, moved), "clauses"),
                               "old_facts", trial->old_facts, "assumption", name));
        print_json(written);
        return;
    }
    print_old_facts(trial, "Earlier facts given up:");
    if (json_array_size(members)) {
        puts(name ? cli_format(cli, "Put under %s:", name) : "Given up:");
        beliefs_print_sets(cli, &trial->beliefs, moved);
    }
    print_text(stdout, cli_format(cli, "Added %s.", trial->text));
    putchar('\n');
}

/* It is refused if the base is no longer as the copy found it. */
static void apply(struct trial *trial, json_t *write, json_t *moved)
{
    struct cli *cli = trial->cli;
    json_array_extend(json_object_get(write, "statements"), revision_statements(trial->fact));
    each_item (fact, trial->old_facts)
        json_array_append(json_object_get(write, "retract"), json_object_get(fact, "id"));
    json_object_set_new(write, "if_revision", json_integer(trial->revision));
    link_leave_scratch(cli);
    report_write(trial, moved, link_call(cli, "add", write));
}

static void check_options(struct cli *cli)
{
    bool applies = option_flag(cli, "apply"), prints = option_flag(cli, "print");
    if (applies && prints)
        cli_fail(cli, EXIT_USAGE, "give either --apply or --print");
    if (applies && (cli->argument_count > 1 || option_value(cli, "file")))
        cli_fail(cli, EXIT_USAGE, "--apply changes a daemon's base, never a file; use --print");
    if (option_value(cli, "way") && !applies && !prints)
        cli_fail(cli, EXIT_USAGE, "--way goes with --apply or --print");
    if (option_value(cli, "as") && !prints)
        cli_fail(cli, EXIT_USAGE, "--as goes with --print");
}

static void run_revise(struct cli *cli)
{
    check_options(cli);
    struct trial trial =
        try_fact(cli, beliefs_load(cli, cli->argument_count > 1 ? cli->arguments[1] : NULL));
    if (!option_flag(cli, "apply") && !option_flag(cli, "print")) {
        list_conflicts(&trial);
        return;
    }
    if (!trial.old_facts)
        cli_fail(
            cli, EXIT_FAILED, "%s cannot hold with the hard clauses, so nothing was revised%s",
            trial.text,
            option_flag(cli, "print")
                ? "; an earlier revision's fact can be given up only if that was printed --as json"
                : "");
    json_object_del(trial.params, "limit");
    json_t *write = revision_new();
    bool meets = !strcmp(option_text(cli, "way", ""), "full-meet");
    json_t *moved = (meets ? revision_full_meet : revision_maxichoice)(cli, &trial.beliefs,
                                                                       trial.params, write);
    if (option_flag(cli, "print"))
        print_revised(cli, write);
    else
        apply(&trial, write, moved);
}

const struct command revise_command = {
    .name = "revise",
    .arguments = "FORMULA [FILE]",
    .least = 1,
    .most = 2,
    .summary = "add a fact, and give up the beliefs that contradict it",
    .details = "By itself it lists the conflicts and the best to give up, and changes nothing.\n"
               "maxichoice gives up one of the best. full-meet puts every belief that is in a\n"
               "conflict under one new assumption. Without --prefer, the best are chosen by\n"
               "levels (elitist) if those differ, or else by costs, probabilities or number.\n"
               "The beliefs are those of `atms mus`.",
    .examples = "atms revise '!sun' picnic.kb\n"
                "atms revise '!sun' picnic.kb --print --way full-meet\n"
                "atms revise '1 ^ 2' --apply --prefer cardinality",
    .shared = QUERY_OPTIONS "prefer limit",
    .options =
        (const struct command_option[]){
            {"apply", OPTION_FLAG, NULL, "revise the daemon's base, in one write", NULL},
            {"print", OPTION_FLAG, NULL, "print the revised base", NULL},
            {"way", OPTION_TEXT, "maxichoice|full-meet", "how to revise (default: the first)",
             NULL},
            {"as", OPTION_TEXT, "base|rules|json",
             "the format to print (default: the first that fits)", NULL},
            {0},
        },
    .run = run_revise,
};
