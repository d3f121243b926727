/* What each line of the dialogue does. */
#include "clients/cli/commands/diagnose/dialogue.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/words.h"

#include <strings.h>

static const struct outlook *outlook_of(struct dialogue *dialogue)
{
    if (dialogue->is_stale)
        dialogue->outlook = outlook_compute(&dialogue->session);
    dialogue->is_stale = false;
    return &dialogue->outlook;
}

void dialogue_show(struct dialogue *dialogue)
{
    show_outlook(&dialogue->session, outlook_of(dialogue));
    dialogue->offers_undo = dialogue->outlook.state == STATE_CLASH && dialogue->session.moves.size;
    if (dialogue->offers_undo && !dialogue->session.cli->json) {
        fputs("The last step was: ", stdout);
        show_move(&dialogue->session, &array_last(&dialogue->session.moves));
        putchar('\n');
    }
}

static void move(struct dialogue *dialogue, enum move_kind kind, json_t *names)
{
    dialogue->is_stale = true;
    session_move(&dialogue->session, kind, names);
}

void dialogue_take_vector(struct dialogue *dialogue, json_t *readings)
{
    if (json_array_size(session_readings(&dialogue->session)))
        move(dialogue, MOVE_NEXT, json_array());
    move(dialogue, MOVE_READINGS, readings);
}

/* It is kept, so that `apply` takes the very vector that was shown. */
static json_t *suggested_test(struct dialogue *dialogue)
{
    if (outlook_of(dialogue)->state != STATE_TIE && !dialogue->outlook.test)
        dialogue->outlook.test = outlook_test(&dialogue->session);
    return dialogue->outlook.test;
}

static const char *suggested_wire(struct dialogue *dialogue, const struct line *line)
{
    const char *wire = outlook_probe(outlook_of(dialogue));
    if (!wire)
        line_fail(line, "no probe has been suggested, so name the wire");
    return wire;
}

/* ---- What a line can say. Each handler starts after the line's first word. ---- */

static void take_answer(struct dialogue *dialogue, struct line *line)
{
    line->at = line->word;
    json_t *reading = line_take_value(line, suggested_wire(dialogue, line));
    line_expect_end(line);
    move(dialogue, MOVE_READINGS, json_pack("[o]", reading));
}

static void take_ports(struct dialogue *dialogue, struct line *line, const json_t *ports)
{
    json_t *readings = line_take_bits(line, ports);
    if (json_array_size(readings))
        move(dialogue, MOVE_READINGS, readings);
    else if (dialogue->session.cli->json && !line->file) /* a program waits for its answer */
        dialogue_show(dialogue);
}

static void take_inputs(struct dialogue *dialogue, struct line *line)
{
    take_ports(dialogue, line, dialogue->session.device.inputs);
}

static void take_outputs(struct dialogue *dialogue, struct line *line)
{
    take_ports(dialogue, line, dialogue->session.device.outputs);
}

static void take_test(struct dialogue *dialogue, struct line *line)
{
    (void)line;
    json_t *test = suggested_test(dialogue);
    if (dialogue->session.cli->json)
        dialogue_show(dialogue);
    else
        show_test(&dialogue->session, test);
}

static void take_apply(struct dialogue *dialogue, struct line *line)
{
    json_t *test = outlook_of(dialogue)->test;
    if (!test)
        line_fail(line, "no test vector has been suggested; test looks for one");
    dialogue_take_vector(dialogue, json_object_get(test, "literals"));
}

static void take_skip(struct dialogue *dialogue, struct line *line)
{
    move(dialogue, MOVE_SKIP,
         line_is_done(line) ? json_pack("[s]", suggested_wire(dialogue, line))
                            : line_take_wires(line));
}

static void take_forget(struct dialogue *dialogue, struct line *line)
{
    json_t *wires = line_take_wires(line), *read = json_object();
    each_item (reading, session_readings(&dialogue->session)) {
        json_object_set(read, device_wire_of(&dialogue->session.device, json_string_value(reading)),
                        reading);
        json_object_set(read, literal_symbol(json_string_value(reading)), reading);
    }
    if (!json_array_size(wires))
        line_fail(line, "expected the name of a wire");
    each_item (wire, wires)
        if (!json_object_get(read, json_string_value(wire)))
            line_fail(line, "%s has no reading in this test vector", json_string_value(wire));
    move(dialogue, MOVE_FORGET, wires);
}

static void take_next(struct dialogue *dialogue, struct line *line)
{
    (void)line;
    move(dialogue, MOVE_NEXT, json_array());
}

static void take_focus(struct dialogue *dialogue, struct line *line)
{
    move(dialogue, MOVE_FOCUS, line_take_wires(line));
}

static void take_trust(struct dialogue *dialogue, struct line *line)
{
    move(dialogue, MOVE_TRUST, line_take_parts(line));
}

static void take_undo(struct dialogue *dialogue, struct line *line)
{
    if (!dialogue->session.moves.size)
        line_fail(line, "there is nothing to undo");
    dialogue->is_stale = true;
    struct move undone = session_undo(&dialogue->session);
    if (dialogue->session.cli->json)
        return;
    fputs("Undone: ", stdout);
    show_move(&dialogue->session, &undone);
    putchar('\n');
}

static void take_show(struct dialogue *dialogue, struct line *line)
{
    (void)line;
    dialogue_show(dialogue);
}

static void take_probes(struct dialogue *dialogue, struct line *line)
{
    (void)line;
    show_probes(&dialogue->session, outlook_of(dialogue));
}

static void take_parts(struct dialogue *dialogue, struct line *line)
{
    (void)line;
    show_parts(&dialogue->session, outlook_of(dialogue));
}

static void take_history(struct dialogue *dialogue, struct line *line)
{
    (void)line;
    show_history(&dialogue->session);
}

static void take_quit(struct dialogue *dialogue, struct line *line)
{
    (void)line;
    dialogue->is_over = true;
}

static void take_help(struct dialogue *dialogue, struct line *line);

static const struct verb {
    const char *name, *arguments; /* with NULL for its arguments, it takes none */
    void (*take)(struct dialogue *dialogue, struct line *line);
    const char *help;
    bool only_shows;
} verbs[] = {
    {"0", NULL, take_answer, "the suggested wire reads 0", false},
    {"1", NULL, take_answer, "the suggested wire reads 1", false},
    {"inputs", "BITS", take_inputs, "all the inputs in order, with x for no reading", false},
    {"outputs", "BITS", take_outputs, "the same for the outputs", false},
    {"skip", "[WIRE...]", take_skip, "these wires, or the suggested one, are out of reach", false},
    {"next", NULL, take_next, "start a new test vector; the earlier ones still count", false},
    {"test", NULL, take_test, "suggest the next test vector", false},
    {"apply", NULL, take_apply, "start a new test vector with the suggested inputs", false},
    {"focus", "[WIRE...]", take_focus, "only what feeds these wires; alone, everything", false},
    {"trust", "PART...", take_trust, "these gates or other parts are known to work", false},
    {"forget", "WIRE...", take_forget, "drop their readings in this test vector", false},
    {"undo", NULL, take_undo, "take back the last step", false},
    {"read", "FILE", dialogue_take_read, "take the lines of a file", false},
    {"show", NULL, take_show, "the diagnoses again", true},
    {"probes", NULL, take_probes, "the best few wires to measure", true},
    {"parts", NULL, take_parts, "each part's chance of being faulty", true},
    {"history", NULL, take_history, "the steps so far, as lines for --readings", true},
    {"help", NULL, take_help, "this list", true},
    {"quit", NULL, take_quit, "leave", false},
    {0},
};

static void take_help(struct dialogue *dialogue, struct line *line)
{
    (void)line;
    printf("  %-17s%s\n", "WIRE=VALUE...", "readings of any wires: 0, 1, or a choice's value");
    for (const struct verb *verb = verbs; verb->name; verb++)
        printf("  %-17s%s\n",
               cli_format(dialogue->session.cli, "%s %s", verb->name,
                          verb->arguments ? verb->arguments : ""),
               verb->help);
}

static const struct verb *find_verb(const struct dialogue *dialogue, struct line *line)
{
    const char *word = line_take_word(line);
    json_t *names = json_array();
    for (const struct verb *verb = verbs; verb->name; verb++) {
        if (!strcasecmp(word, verb->name) && *line->word != '"')
            return verb;
        if (verb->take != take_answer)
            json_array_append_new(names, json_string(verb->name));
    }
    const struct device *device = &dialogue->session.device;
    const char *wire = dialogue->is_stale ? NULL : outlook_probe(&dialogue->outlook);
    if (wire && device_reading(device, wire, word))
        return verbs; /* an answer, as 0 is */
    const char *suggestion = words_suggestion(line->session->cli, word, names);
    if (wire && !*suggestion && json_object_get(device->choices, wire))
        line_fail(line, "%s is no command, and %s reads %s", word, wire,
                  device_values(device, wire));
    line_fail(line, "%s is neither a command nor a reading such as WIRE=1%s", word,
              *suggestion ? suggestion : "; help lists the commands");
}

static bool says(struct line line, const char *word)
{
    const char *first = line_take_word(&line);
    bool matches = !strcasecmp(first, word) || (*first && !first[1] && (*first | 0x20) == *word);
    return matches && line_is_done(&line);
}

void dialogue_take_line(struct dialogue *dialogue, struct line line)
{
    bool was_offered = dialogue->offers_undo;
    dialogue->offers_undo = false;
    if (was_offered && (line_is_done(&line) || says(line, "yes"))) {
        take_undo(dialogue, &line);
    } else if (line_holds_readings(line)) {
        move(dialogue, MOVE_READINGS, line_take_readings(&line));
    } else if (!line_is_done(&line) && !(was_offered && says(line, "no"))) {
        const struct verb *verb = find_verb(dialogue, &line);
        if (!verb->arguments)
            line_expect_end(&line);
        /* The JSON of the outlook is all that a program is ever shown. */
        (verb->only_shows && dialogue->session.cli->json ? take_show : verb->take)(dialogue, &line);
    }
}
