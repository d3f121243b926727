/* `atms run`: loads a script's base, and runs its steps. */
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/script/test.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/input.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

struct run {
    struct cli *cli;
    struct input input;
    struct script script;
    json_t *assumptions; /* their literals */
    json_t *scale;
};

static void read_script(void *argument)
{
    struct run *run = argument;
    run->script = script_read(run->cli->pool, run->input.text);
}

static void load_base(struct run *run)
{
    struct cli *cli = run->cli;
    struct input base = {run->input.name, run->script.base, run->script.base_size};
    link_use_scratch_base(cli);
    run->assumptions = json_array();
    if (input_is_blank(&base))
        return;
    json_t *loaded = input_load(cli, &base, json_pack("{sssb}", "format", "base", "soft", false));
    run->scale = json_object_get(loaded, "scale");
    each_item (assumption, link_list(cli, "assumptions", NULL))
        json_array_append(run->assumptions, json_object_get(assumption, "literal"));
}

/* The assumptions' symbols, less the fixed ones. */
static json_t *minimized_symbols(const struct run *run, const json_t *fixed)
{
    json_t *taken = names_index(fixed), *symbols = json_array();
    each_item (assumption, run->assumptions) {
        const char *symbol = literal_symbol(json_string_value(assumption));
        if (!json_object_get(taken, symbol))
            json_array_append_new(symbols, json_string(symbol));
        json_object_set(taken, symbol, assumption);
    }
    return symbols;
}

/* A cover takes no preference, so its smallest cubes are picked here. Sets come smallest first. */
static void keep_smallest_cubes(json_t *result, enum keep keep)
{
    json_t *sets = json_object_get(result, "sets"), *kept = json_array();
    bool is_complete = json_is_true(json_object_get(result, "complete"));
    each_item (set, is_complete ? sets : NULL)
        if (json_array_size(set) == json_array_size(json_array_get(sets, 0)) &&
            (keep == KEEP_SMALLEST || !json_array_size(kept)))
            json_array_append(kept, set);
    json_object_set(result, "sets", kept);
    json_object_set_new(result, "count", json_integer((json_int_t)json_array_size(kept)));
}

static json_t *ask_for_smallest(struct cli *cli, const struct step *step)
{
    if (!strcmp(step->method, "implicants")) {
        json_t *result = link_call(cli, step->method, step->params);
        keep_smallest_cubes(result, step->keep);
        return result;
    }
    json_object_set_new(step->params, "prefer", json_string("cardinality"));
    if (step->keep == KEEP_ONE_SMALLEST)
        json_object_set_new(step->params, "limit", json_integer(1));
    json_t *result = link_call(cli, step->method, step->params);
    if (step->keep == KEEP_ONE_SMALLEST && json_array_size(json_object_get(result, "sets"))) {
        json_object_set_new(result, "complete", json_true());
        json_object_del(result, "stopped");
    }
    return result;
}

static json_t *ask(const struct run *run, const struct step *step)
{
    json_t *params = step->params;
    json_object_update(params, options_params(run->cli));
    if (step->minimizes_assumptions)
        json_object_set_new(params, "minimize",
                            minimized_symbols(run, json_object_get(params, "fixed")));
    if (step->shows_statistics)
        json_object_set_new(params, "statistics", json_true());
    if (step->kind == STEP_DECIDE) {
        json_object_set_new(params, "levels",
                            json_integer((json_int_t)json_array_size(run->scale)));
        json_object_set(params, "preferences", run->script.preferences);
    }
    if (step->keep != KEEP_ALL)
        return ask_for_smallest(run->cli, step);
    json_t *result = link_call_in_time(run->cli, step->method, params);
    json_int_t utility = json_integer_value(json_object_get(result, "utility"));
    if (utility)
        json_object_set(result, "step", json_array_get(run->scale, (size_t)utility - 1));
    return result;
}

static void print_statistics(const json_t *statistics)
{
    print_style(stdout, STYLE_DIM);
    printf("%.3f ms", json_number_value(json_object_get(statistics, "milliseconds")));
    static const char *const counters[] = {"decisions", "propagations", "conflicts"};
    for (size_t i = 0; i < sizeof counters / sizeof *counters; i++)
        printf(", %.0f %s", json_number_value(json_object_get(statistics, counters[i])),
               counters[i]);
    print_style(stdout, STYLE_PLAIN);
    putchar('\n');
}

static void print_answer(struct cli *cli, const struct step *step, json_t *result)
{
    if (member_text(result, "step")) {
        fputs("utility: ", stdout);
        print_text(stdout, member_text(result, "step"));
        putchar('\n');
    }
    json_t *statistics = json_object_get(result, "statistics");
    if (step->kind == STEP_ENTAILS) {
        if (json_object_get(result, "entailed"))
            print_verdict(result);
        else
            puts("unknown");
        print_caveats(cli, result);
    } else {
        print_sets(cli, result);
    }
    if (statistics)
        print_statistics(statistics);
}

/* Prints the step's answer, unless --json is on, and returns it. */
static json_t *answer(const struct run *run, const struct step *step)
{
    struct cli *cli = run->cli;
    if (step->kind == STEP_TEST)
        return json_pack("{so}", "rows",
                         run->script.has_base ? test_run_on_base(cli, &step->test, run->assumptions)
                                              : test_run_on_random_bases(cli, &step->test));
    if (step->kind == STEP_THIS) {
        json_t *result = link_call(cli, "export", json_pack("{ss}", "format", "base"));
        if (!cli->json)
            print_lines(cli, member_text(result, "text"));
        return result;
    }
    json_t *result = ask(run, step);
    if (cli->json)
        print_caveats(cli, result);
    else
        print_answer(cli, step, result);
    return result;
}

static void run_step(const struct run *run, const struct step *step)
{
    struct cli *cli = run->cli;
    bool is_echo = step->kind == STEP_ECHO;
    const char *title = step->kind == STEP_TEST ? test_title(cli, &step->test) : step->title;
    if (!cli->json) {
        print_style(stdout, is_echo ? STYLE_PLAIN : STYLE_BOLD);
        print_text(stdout, title);
        print_style(stdout, STYLE_PLAIN);
        putchar('\n');
        fflush(stdout);
    }
    json_t *result = is_echo ? json_pack("{ss}", "text", title) : answer(run, step);
    if (cli->json)
        print_json(json_pack("{sssIsO}", "command", is_echo ? "_ECHO" : title, "line",
                             (json_int_t)step->place.line, "result", result));
    json_decref(result);
}

static void run_script(struct cli *cli)
{
    if (option_value(cli, "file"))
        cli_fail(cli, EXIT_USAGE, "a script holds its own base, so run takes no --file");
    struct run run = {.cli = cli, .input = input_read(cli, cli->arguments[0])};
    input_parse(cli, &run.input, read_script, &run);
    load_base(&run);
    if (!run.script.steps.size)
        print_remark(cli, "%s has no commands to run", run.input.name);
    for (size_t i = 0; i < run.script.steps.size; i++) {
        if (i && !cli->json && run.script.steps.at[i - 1].kind != STEP_ECHO)
            putchar('\n');
        run_step(&run, &run.script.steps.at[i]);
    }
}

const struct command run_command = {
    .name = "run",
    .arguments = "FILE",
    .least = 1,
    .most = 1,
    .summary = "run a script: a base, and then commands such as _NOGOODS",
    .details = "The whole script is checked before any of it runs. It works on a base of its own.\n"
               "  _ECHO text  _THIS  _INFOS  _NOINFOS\n"
               "  _Goal, then _NOGOODS, _IMPLCVR, a b -> c; or [-a b], after _CARD or _1CARD\n"
               "  _CWR, then _CWA  _GCWA  _EGCWA  _CCWA  _ECWA\n"
               "  _MODMIN  _MODPMIN  r q _PQZMIN  _MINENTAILS goal  _MINPENTAILS goal\n"
               "  _KNOWLEDGE  _PREFERENCES  _OPTIMISTIC_DECISION  _PESSIMISTIC_DECISION\n"
               "  _TEST ALGO [n]  _RESTRICTION  _PRECISION  _VAR  _SUB  _RATIO  _CLAUSES",
    .examples = "atms run alarm.script\n"
                "atms run threshold.script --seed 7 --json",
    .shared = "timeout timeout-ms",
    .options =
        (const struct command_option[]){
            {"seed", OPTION_INTEGER, "N", "the seed of the random bases (default 1)", NULL},
            {0},
        },
    .run = run_script,
};
