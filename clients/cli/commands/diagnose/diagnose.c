/* `atms diagnose`: takes the dialogue's lines from a terminal, a pipe or a file. */
#include "clients/cli/characters.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/diagnose/dialogue.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/device/vectors.h"
#include "clients/cli/print.h"

#include <strings.h>
#include <unistd.h>

static bool is_settled(const struct dialogue *dialogue)
{
    enum state state = dialogue->outlook.state;
    return !dialogue->is_stale && (state == STATE_FOUND || state == STATE_TIE);
}

static const char *prompt_for(const struct dialogue *dialogue)
{
    const char *wire = dialogue->is_stale ? NULL : outlook_probe(&dialogue->outlook);
    if (dialogue->offers_undo)
        return "Undo it? [Y/n]> ";
    if (is_settled(dialogue))
        return "Enter to finish> ";
    return cli_format(dialogue->session.cli, "%s> ", wire && is_safe_text(wire) ? wire : "");
}

/* Lines that nobody is typing are shown as if somebody were. */
static void echo(const struct dialogue *dialogue, const char *text)
{
    if (dialogue->session.cli->json)
        return;
    print_style(stdout, STYLE_DIM);
    fputs(prompt_for(dialogue), stdout);
    print_style(stdout, STYLE_PLAIN);
    print_text(stdout, text);
    putchar('\n');
}

/* A run of such lines in a file is one observation, and is judged once, at its end. */
static bool names_its_wires(struct line line)
{
    if (line_holds_readings(line))
        return true;
    const char *word = line_take_word(&line);
    return !strcasecmp(word, "inputs") || !strcasecmp(word, "outputs");
}

struct reading_file {
    struct dialogue *dialogue;
    const char *path;
};

/* The whole table is judged once, at its end. */
static void take_vectors(struct dialogue *dialogue, const struct input *file)
{
    struct session *session = &dialogue->session;
    json_t *vectors = vectors_read(&session->device, file);
    each_item (readings, vectors)
        dialogue_take_vector(dialogue, readings);
    if (!session->cli->json)
        printf("Read %zu test vector%s.\n", json_array_size(vectors),
               json_array_size(vectors) == 1 ? "" : "s");
    dialogue_show(dialogue);
}

static void take_file(struct cli *cli, void *argument)
{
    struct reading_file *reading = argument;
    struct dialogue *dialogue = reading->dialogue;
    struct input file = input_read(cli, reading->path);
    if (vectors_recognise(&dialogue->session.device, &file)) {
        take_vectors(dialogue, &file);
        return;
    }
    char *rest = pool_copy(cli->pool, file.text, file.size);
    bool owes_outlook = false;
    for (size_t number = 1; rest && !dialogue->is_over; number++) {
        const char *text = strsep(&rest, "\n");
        struct line line = {&dialogue->session, &file, number, text, text, text};
        if (line_is_done(&line))
            continue;
        if (owes_outlook && !names_its_wires(line))
            dialogue_show(dialogue);
        echo(dialogue, text);
        bool may_go_on = names_its_wires(line);
        dialogue_take_line(dialogue, line);
        owes_outlook = may_go_on;
        if (dialogue->is_stale && !owes_outlook)
            dialogue_show(dialogue);
    }
    if (owes_outlook)
        dialogue_show(dialogue);
}

void dialogue_take_read(struct dialogue *dialogue, struct line *line)
{
    struct session *session = &dialogue->session;
    if (line->file)
        line_fail(line, "a file of readings cannot read another");
    struct reading_file reading = {dialogue, line_take_word(line)};
    if (!*reading.path)
        line_fail(line, "expected the name of a file");
    line_expect_end(line);
    size_t count = session->moves.size;
    struct move *before =
        count ? pool_copy(session->cli->pool, session->moves.at, count * sizeof *before) : NULL;
    if (cli_try(session->cli, take_file, &reading) != EXIT_ANSWERED) {
        session_restore(session, before, count);
        dialogue->is_stale = true;
        dialogue->offers_undo = false;
        line_fail(line, "none of %s was taken", reading.path);
    }
}

static void take_typed_line(struct cli *cli, void *argument)
{
    struct dialogue *dialogue = argument;
    bool is_terminal = isatty(STDIN_FILENO);
    fflush(stdout);
    const char *text = cli_read_line(cli, prompt_for(dialogue));
    struct line line = {&dialogue->session, NULL, 0, text, text, text};
    if (!text || (is_terminal && !*text && is_settled(dialogue))) {
        dialogue->is_over = true;
    } else if (is_terminal && !*text && !dialogue->offers_undo) {
        puts("Type help for the commands, or quit to leave.");
    } else if (is_terminal || !line_is_done(&line)) {
        if (!is_terminal)
            echo(dialogue, text);
        size_t moves = dialogue->session.moves.size;
        dialogue_take_line(dialogue, line);
        if (dialogue->is_stale && moves != dialogue->session.moves.size)
            dialogue_show(dialogue);
    }
}

static void check_range(struct cli *cli, const char *name, double least, double most)
{
    json_t *value = option_value(cli, name);
    if (value && !(json_number_value(value) >= least && json_number_value(value) <= most))
        cli_fail(cli, EXIT_USAGE, "--%s must be from %.10g to %.10g", name, least, most);
}

static void run_diagnose(struct cli *cli)
{
    check_range(cli, "confidence", 0.5, 1);
    check_range(cli, "fault-rate", 0, 1);
    check_range(cli, "leading", 2, 1000000);
    if (cli->argument_count && option_value(cli, "file"))
        cli_fail(cli, EXIT_USAGE, "give either DEVICE or --file");
    json_t *paths = cli->argument_count ? argument_paths(cli) : option_value(cli, "file");
    struct dialogue dialogue = {.session = session_open(cli, paths), .is_stale = true};
    struct reading_file reading = {&dialogue, option_text(cli, "readings", NULL)};
    if (!cli->json && !reading.path)
        show_device(&dialogue.session);
    if (reading.path)
        take_file(cli, &reading);
    /* Only a person can mend a mistake. After one, a program's next answer would be misplaced. */
    while (!reading.path && !dialogue.is_over) {
        cli_check_interrupt(cli);
        if (isatty(STDIN_FILENO))
            cli_try(cli, take_typed_line, &dialogue);
        else
            take_typed_line(cli, &dialogue);
    }
    if (!dialogue.is_stale && dialogue.outlook.state == STATE_CLASH)
        cli->status = EXIT_FAILED;
}

const struct command diagnose_command = {
    .name = "diagnose",
    .arguments = "[DEVICE...]",
    .most = ANY_NUMBER,
    .summary = "find the faulty parts of a device, one measurement at a time",
    .details = "DEVICE is a netlist, or rules with fault modes. It shows the most probable\n"
               "diagnoses, suggests a wire to measure or a test vector, and takes the readings,\n"
               "until one stands out. Type help there for its commands. With no DEVICE it works\n"
               "on a copy of the daemon's base.",
    .examples = "atms diagnose cooling.rules\n"
                "atms diagnose multiplier.bench --readings multiplier.csv",
    .shared = "among timeout timeout-ms",
    .options =
        (const struct command_option[]){
            {"readings", OPTION_TEXT, "FILE", "take lines, or CSV, from a file, and then stop",
             NULL},
            {"inputs", OPTION_NAMES, "SYMBOLS", "what a test can set (default: as declared)", NULL},
            {"outputs", OPTION_NAMES, "SYMBOLS", "what a test reads (default: as declared)", NULL},
            {"no-bayes", OPTION_FLAG, NULL, "weigh the candidates by their priors alone", NULL},
            {"costs", OPTION_NAMES, "SYMBOL=COST,...", "what measuring each takes (default 1)",
             NULL},
            {"top", OPTION_INTEGER, "N", "how many diagnoses to show (default 5)", NULL},
            {"leading", OPTION_INTEGER, "N", "how many diagnoses to weigh (default 100)", NULL},
            {"confidence", OPTION_NUMBER, "P", "stop above this probability (default 0.999)", NULL},
            {"fault-rate", OPTION_NUMBER, "P", "the chance of a fault in each gate (0.01)", NULL},
            {0},
        },
    .run = run_diagnose,
};
