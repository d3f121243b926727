/* The options that every command takes, those that several do, and the parameters they become. */
#include "clients/cli/commands/statement.h"
#include "clients/cli/device/vectors.h"
#include "clients/cli/link.h"
#include "clients/cli/meaning.h"
#include "clients/cli/options.h"
#include "clients/cli/state.h"
#include "clients/cli/words.h"

#include <math.h>

const struct command_option common_options[] = {
    {"file", OPTION_TEXTS, "FILE", "(or -f) use a private daemon with FILE loaded; - is stdin",
     NULL},
    {"format", OPTION_TEXT,
     "auto|rules|base|dimacs|gcnf|wcnf|bench|verilog|blif|openpsa|galileo|json",
     "the format of files", NULL},
    {"encoding", OPTION_TEXT, "NAME", "the encoding of files, such as windows-1250", NULL},
    {"soft", OPTION_FLAG, NULL, "put the k-th DIMACS clause under the assumption #k", NULL},
    {"names", OPTION_FLAG, NULL, "name DIMACS variables as the comments do", NULL},
    {"mission-time", OPTION_NUMBER, "TIME", "for a fault tree's failure rates (default 8760)",
     NULL},
    {"module", OPTION_TEXT, "MODULE", "the top module of a Verilog or BLIF design", NULL},
    {"set", OPTION_TEXTS, "SETTING=VALUE", "a setting of the private daemon", NULL},
    {"connect", OPTION_TEXT, "ADDRESS", "a socket's path, HOST:PORT or an http(s):// address",
     NULL},
    {"ca-file", OPTION_TEXT, "FILE", "the authorities to trust for https://", NULL},
    {"token-file", OPTION_TEXT, "FILE", "the token for TCP or HTTP (default $ATMS_TOKEN)", NULL},
    {"reconnect", OPTION_NUMBER, "SECONDS", "after a loss, try so long to go on where it was",
     NULL},
    {"kb", OPTION_TEXT, "NAME", "the base to use", NULL},
    {"json", OPTION_FLAG, NULL, "print the result as JSON", NULL},
    {"help", OPTION_FLAG, NULL, "(or -h) show the help", NULL},
    {"version", OPTION_FLAG, NULL, "show the version", NULL},
    {0},
};

const struct command_option shared_options[] = {
    {"given", OPTION_NAMES, "LITERALS", "take these as true", "given"},
    {"session", OPTION_TEXT, "NAME", "use this session's observations and focus", "session"},
    {"focus", OPTION_NAMES, "SYMBOLS", "keep the statements whose antecedents are among these",
     NULL},
    {"focus-cone", OPTION_NAMES, "SYMBOLS", "focus on these and all that they depend on", NULL},
    {"focus-assumptions", OPTION_NAMES, "LITERALS", "consider only these assumptions", NULL},
    {"others", OPTION_TEXT, "ignored|trusted", "what becomes of the other assumptions", NULL},
    {"timeout", OPTION_NUMBER, "SECONDS", "stop after so long", NULL},
    {"timeout-ms", OPTION_INTEGER, "N", "the same, in milliseconds", "timeout_ms"},
    {"limit", OPTION_INTEGER, "N", "stop after N", "limit"},
    {"count", OPTION_FLAG, NULL, "print only how many sets there are", "count_only"},
    {"stream", OPTION_FLAG, NULL, "print each set as it is found", "stream"},
    {"csv", OPTION_FLAG, NULL, "print CSV, for a spreadsheet", NULL},
    {"progress", OPTION_FLAG, NULL, "log the search's progress on standard error", NULL},
    {"containing", OPTION_NAMES, "LITERALS", "only sets with all of these", "containing"},
    {"excluding", OPTION_NAMES, "LITERALS", "only sets with none of these", "excluding"},
    {"max-size", OPTION_INTEGER, "N", "only sets of at most N members", "max_size"},
    {"where", OPTION_TEXTS, "IN:OUT", "only sets that have one of IN or lack one of OUT", NULL},
    {"prefer", OPTION_TEXT, "cardinality|cost|probability|worst_in|weak_worst_in|elitist",
     "only the sets that no other beats", "prefer"},
    {"order", OPTION_TEXT, "size|cost|probability", "the best first", "order"},
    {"over", OPTION_NAMES, "LITERALS", "use these in place of the assumptions; or: all", "over"},
    {"scenario", OPTION_LISTS, "LITERALS", "one test vector; repeat it for more", "scenarios"},
    {"vectors", OPTION_TEXT, "FILE", "test vectors as CSV: a column a wire, a row a vector", NULL},
    {"leading", OPTION_INTEGER, "N", "weigh the N most probable candidates (default 100)",
     "leading"},
    {"among", OPTION_TEXT, "diagnoses|states", "the candidates (states, if there are modes)",
     "among"},
    {"bayes", OPTION_FLAG, NULL, "weigh each by how well it predicted the readings", "bayes"},
    {"prefix", OPTION_TEXT, "TEXT", "only names that start so", "prefix"},
    {"engine", OPTION_TEXT, "auto|mpl|dual|diagram", "the engine to use", "engine"},
    {"environment", OPTION_NAMES, "LITERALS", "adopt these assumptions", "environment"},
    {"negative", OPTION_FLAG, NULL, "list the negations that follow too", "negative"},
    {"minimize", OPTION_NAMES, "SYMBOLS", "the symbols to make false where possible", "minimize"},
    {"fixed", OPTION_NAMES, "SYMBOLS", "the symbols that keep their values", "fixed"},
    {"policy", OPTION_TEXT, "cwa|gcwa|egcwa|ccwa|ecwa", "the closed-world policy", "policy"},
    {"informant", OPTION_TEXT, "TEXT", "who says so", "informant"},
    {"if-revision", OPTION_INTEGER, "N", "only if the base is at this revision", "if_revision"},
    {"key", OPTION_TEXT, "TEXT", "name this write, so that repeating it changes nothing", "key"},
    {"offset", OPTION_INTEGER, "N", "skip the first N", "offset"},
    {0},
};

void options_add_focus(struct cli *cli, json_t *params, json_t *symbols, json_t *roots,
                       json_t *assumptions)
{
    if (roots) {
        json_t *cone = link_call(cli, "cone", json_pack("{s:O}", "symbols", roots));
        json_t *both = json_object_get(cone, "symbols");
        json_array_extend(both, symbols);
        symbols = both;
    }
    json_t *focus =
        json_pack("{s:O*,s:O*,s:O*}", "symbols", symbols, "assumptions",
                  meant_literals(cli, assumptions), "others", option_value(cli, "others"));
    if (json_object_size(focus))
        json_object_set_new(params, "focus", focus);
}

static json_t *read_conditions(struct cli *cli, const json_t *texts)
{
    json_t *conditions = json_array();
    for (size_t i = 0; i < json_array_size(texts); i++) {
        const char *text = json_string_value(json_array_get(texts, i));
        size_t split = words_span(text, ":");
        json_t *in = words_add_names(cli, json_array(), pool_copy(cli->pool, text, split));
        json_t *out = words_add_names(cli, json_array(), text + split + (text[split] == ':'));
        json_array_append_new(conditions, json_pack("{s:o,s:o}", "in", meant_literals(cli, in),
                                                    "out", meant_literals(cli, out)));
    }
    return conditions;
}

/* The value of an option of this file, which a command's own of the same name would hide. */
static json_t *shared_value(const struct cli *cli, option_list options, const char *name)
{
    for (const struct command_option *shared = shared_options; shared->name; shared++)
        if (!strcmp(shared->name, name))
            array_each (option, &options)
                if (*option == shared)
                    return option_value(cli, name) ? option_value(cli, name) : json_null();
    return NULL;
}

static json_t *if_given(json_t *value)
{
    return json_is_null(value) ? NULL : value;
}

static void add_what_prompt_remembers(struct cli *cli, option_list options, json_t *params)
{
    const struct link *link = cli->link;
    if (link->scratch || option_value(cli, "kb") || !shared_value(cli, options, "session"))
        return;
    if (link->session && !json_object_get(params, "session"))
        json_object_set_new(params, "session", json_string(link->session));
    if (link->focus && !json_object_get(params, "focus"))
        json_object_set_new(params, "focus", json_loads(link->focus, 0, NULL));
}

static json_t *parameter_value(struct cli *cli, const struct command_option *option, json_t *value)
{
    const char *name = option->parameter;
    if ((!strcmp(name, "over") || !strcmp(name, "defaults")) &&
        json_equal(value, json_pack("[s]", "all")))
        return json_string("all");
    json_t *copy = json_deep_copy(value);
    if (option->type == OPTION_LISTS)
        meant_lists(cli, copy);
    else if (option->type == OPTION_NAMES && !strcmp(option->value, "LITERALS"))
        meant_literals(cli, copy);
    return copy;
}

static void add_vectors(struct cli *cli, json_t *params, const char *path)
{
    struct input file = input_read(cli, path);
    struct device device = device_describe(cli);
    json_t *scenarios = vectors_read(&device, &file);
    json_array_extend(scenarios, json_object_get(params, "scenarios"));
    json_object_set_new(params, "scenarios", scenarios);
}

json_t *options_params(struct cli *cli)
{
    json_t *params = json_object(), *value;
    option_list options = options_of(cli, cli->command);
    array_each (option, &options)
        if ((*option)->parameter && (value = option_value(cli, (*option)->name)))
            json_object_set_new(params, (*option)->parameter, parameter_value(cli, *option, value));
    if (shared_value(cli, options, "progress")) /* a terminal shows it unasked */
        json_object_set_new(params, "progress", json_true());
    if ((value = if_given(shared_value(cli, options, "vectors"))))
        add_vectors(cli, params, json_string_value(value));
    if ((value = if_given(shared_value(cli, options, "timeout")))) {
        double milliseconds = fmin(ceil(1000 * json_number_value(value)), 1e15);
        json_object_set_new(params, "timeout_ms", json_integer((json_int_t)milliseconds));
    }
    if ((value = if_given(shared_value(cli, options, "where"))))
        json_object_set_new(params, "where", read_conditions(cli, value));
    if (shared_value(cli, options, "focus"))
        options_add_focus(cli, params, option_value(cli, "focus"), option_value(cli, "focus-cone"),
                          option_value(cli, "focus-assumptions"));
    add_what_prompt_remembers(cli, options, params);
    return params;
}
