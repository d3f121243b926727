/* What `atms diagnose` prints. */
#include "clients/cli/command.h"
#include "clients/cli/commands/diagnose/line.h"
#include "clients/cli/commands/diagnose/outlook.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/print.h"

#include <math.h>

enum { BAR_WIDTH = 20, MOST_NAMES = 16, USUAL_TOP = 5, MOST_NAMED_INPUTS = 8 };

static json_t *part_names(const struct session *session, const json_t *literals)
{
    json_t *names = json_array();
    each_item (literal, literals)
        json_array_append_new(names,
                              json_string(session_part_of(session, json_string_value(literal))));
    return names;
}

/* A broken gate shows as its name, and any other member of a state as it is. */
static void show_candidate(const struct session *session, const json_t *faults)
{
    json_t *names = json_array();
    each_item (fault, faults) {
        const char *text = json_string_value(fault);
        bool is_named = !session->among_states || !strncmp(text, "-ok(", strlen("-ok("));
        json_array_append_new(names, json_string(is_named ? session_part_of(session, text) : text));
    }
    print_set(stdout, names);
}

static void show_names(const json_t *names, size_t most)
{
    for (size_t i = 0; i < json_array_size(names) && i < most; i++) {
        putchar(' ');
        line_print_name(json_string_value(json_array_get(names, i)));
    }
    if (json_array_size(names) > most)
        printf(" and %zu more", json_array_size(names) - most);
}

static void show_list(const char *heading, const json_t *names)
{
    if (!json_array_size(names))
        return;
    fputs(heading, stdout);
    show_names(names, MOST_NAMES);
    putchar('\n');
}

static void show_literals(const struct session *session, const json_t *literals)
{
    const char *separator = "";
    each_item (literal, literals) {
        const char *text = json_string_value(literal);
        json_t *choice = json_object_get(session->device.owners, text);
        fputs(separator, stdout);
        line_print_name(device_wire_of(&session->device, text));
        putchar('=');
        line_print_name(member_text(choice, "name") ? choice_value(choice, text)
                        : *text == '-'              ? "0"
                                                    : "1");
        separator = " ";
    }
}

/* Rounding must not turn a doubt into a certainty. */
static void show_percent(double share, int width)
{
    if (share > 0 && share < 0.0005)
        printf("%*s", width, "<0.1%");
    else if (share < 1 - 1e-12 && share >= 0.9995)
        printf("%*s", width, ">99.9%");
    else
        printf("%*.1f%%", width ? width - 1 : 0, 100 * share);
}

void show_device(const struct session *session)
{
    const struct device *device = &session->device;
    const char *name, *kind = "gate", *example = NULL;
    json_t *working;
    json_object_foreach (session->parts, name, working)
        if (!strcmp(name, json_string_value(working)) || json_array_size(device->modes))
            kind = "part";
    size_t parts = json_object_size(session->parts);
    printf("%zu %s%s may be faulty.\n", parts, kind, parts == 1 ? "" : "s");
    show_list("Inputs: ", device->inputs);
    show_list("Outputs:", device->outputs);
    if (!device->inputs)
        show_list("Wires:", device->wires);
    each_item (wire, device->wires)
        if (!example && json_object_get(device->choices, json_string_value(wire)))
            example = json_string_value(wire);
    fputs("Give readings as WIRE=0 or WIRE=1", stdout);
    if (example) {
        json_t *values = json_object_get(json_object_get(device->choices, example), "one_of");
        fputs(", or as in ", stdout);
        show_literals(session, json_pack("[O]", json_array_get(values, 0)));
    }
    puts(". Type help for the rest.");
}

static void show_diagnoses(const struct session *session, const struct outlook *outlook)
{
    size_t count = json_array_size(outlook->diagnoses);
    size_t top = (size_t)option_integer(session->cli, "top", USUAL_TOP);
    double rest = 0;
    for (size_t i = 0; i < count; i++) {
        double weight = json_number_value(json_array_get(outlook->weights, i));
        if (i >= top) {
            rest += weight;
            continue;
        }
        show_percent(weight, 8);
        print_style(stdout, STYLE_YELLOW);
        printf("  %-*.*s  ", BAR_WIDTH, (int)lround(weight * BAR_WIDTH), "####################");
        print_style(stdout, STYLE_PLAIN);
        show_candidate(session, json_array_get(outlook->diagnoses, i));
        putchar('\n');
    }
    if (count > top) {
        print_style(stdout, STYLE_DIM);
        show_percent(rest, 8);
        printf("  %*s  %s%zu more", BAR_WIDTH, "", outlook->may_be_more ? "at least " : "",
               count - top);
        print_style(stdout, STYLE_PLAIN);
        putchar('\n');
    }
}

static void show_suspects(const struct session *session, const struct outlook *outlook)
{
    size_t count = json_array_size(outlook->faulty),
           top = (size_t)option_integer(session->cli, "top", USUAL_TOP);
    if (!count || !top || json_array_size(outlook->diagnoses) == 1)
        return;
    if (outlook->may_be_more)
        printf("Faulty, in the leading %zu:", json_array_size(outlook->diagnoses));
    else
        fputs("Faulty:", stdout);
    for (size_t i = 0; i < count && i < top; i++) {
        fputs(i ? ", " : " ", stdout);
        line_print_name(member_text(json_array_get(outlook->faulty, i), "part"));
        putchar(' ');
        show_percent(member_number(json_array_get(outlook->faulty, i), "probability"), 0);
    }
    puts(count > top ? ", ..." : "");
}

/* "low 60.0%, high 40.0%", from an object of chances by literal. Other parts have no values. */
static void show_values(const struct session *session, json_t *chances, const char *opening)
{
    const char *literal;
    json_t *chance;
    json_object_foreach (chances, literal, chance) {
        json_t *choice = json_object_get(session->device.owners, literal);
        if (!choice || json_number_value(chance) <= 0)
            continue;
        fputs(opening, stdout);
        line_print_name(choice_value(choice, literal));
        putchar(' ');
        show_percent(json_number_value(chance), 0);
        opening = ", ";
    }
}

void show_parts(const struct session *session, const struct outlook *outlook)
{
    each_item (part, outlook->faulty) {
        show_percent(member_number(part, "probability"), 8);
        fputs("  ", stdout);
        line_print_name(member_text(part, "part"));
        show_values(session, json_object_get(part, "faults"), ": ");
        putchar('\n');
    }
    if (!json_array_size(outlook->faulty))
        puts("No part is under suspicion.");
    else if (outlook->may_be_more)
        printf("These count only the leading %zu candidates; --leading weighs more.\n",
               json_array_size(outlook->diagnoses));
}

static void show_probe(const struct session *session, const json_t *probe)
{
    print_style(stdout, STYLE_BOLD);
    line_print_name(member_text(probe, "symbol"));
    print_style(stdout, STYLE_PLAIN);
    fputs(" (", stdout);
    show_values(session, json_object_get(probe, "values"), "");
    if (!json_object_get(probe, "values")) {
        show_percent(member_number(probe, "p_true"), 0);
        fputs(" likely to be 1", stdout);
    }
    printf(", worth %.2f bits)", member_number(probe, "gain"));
}

void show_probes(const struct session *session, const struct outlook *outlook)
{
    each_item (probe, outlook->probes) {
        fputs("  ", stdout);
        show_probe(session, probe);
        putchar('\n');
    }
    if (!json_array_size(outlook->probes))
        puts("No probe would tell anything now.");
}

/* As a line that would give them: by name, or as bits where they are many. */
static void show_inputs(const struct session *session, const json_t *literals)
{
    json_t *holding = names_index(literals), *inputs = session->device.inputs;
    bool as_bits = json_array_size(literals) > MOST_NAMED_INPUTS;
    each_item (input, inputs)
        as_bits &= !json_object_get(session->device.choices, json_string_value(input));
    if (as_bits)
        fputs("inputs ", stdout);
    else
        show_literals(session, literals);
    each_item (input, as_bits ? inputs : NULL) {
        const char *name = json_string_value(input);
        putchar(json_object_get(holding, name)                                   ? '1'
                : json_object_get(holding, literal_opposite(session->cli, name)) ? '0'
                                                                                 : 'x');
    }
}

void show_test(const struct session *session, const json_t *test)
{
    if (!session->device.inputs) {
        puts("Another test vector may help: type next. With --inputs, one is suggested.");
    } else if (!test) {
        puts("No test vector was found that would help.");
    } else {
        fputs("Try ", stdout);
        print_style(stdout, STYLE_BOLD);
        show_inputs(session, json_object_get(test, "literals"));
        print_style(stdout, STYLE_PLAIN);
        printf(" (worth %.2f bits): type apply.\n", member_number(test, "gain"));
    }
}

static int compare_names(const json_t *one, const json_t *other)
{
    return strcmp(json_string_value(one), json_string_value(other));
}

static json_t *clashing_literals(struct cli *cli, const json_t *clash)
{
    json_t *literals = json_deep_copy(json_object_get(clash, "given"));
    each_item (vector, json_object_get(clash, "scenarios"))
        json_array_extend(literals, vector);
    return clash ? items_sorted(cli, literals, compare_names) : NULL;
}

/* Two values of one wire most often mean that a new test vector was started without a word. */
static void remark_on_two_values(const struct session *session, const json_t *readings)
{
    if (json_array_size(readings) != 2)
        return;
    const char *wire =
        device_wire_of(&session->device, json_string_value(json_array_get(readings, 0)));
    if (!strcmp(wire,
                device_wire_of(&session->device, json_string_value(json_array_get(readings, 1)))))
        print_remark(session->cli,
                     "%s has two readings in one test vector; a line next starts a new vector",
                     wire);
}

static void show_clashing_readings(const struct session *session, const json_t *vectors)
{
    bool is_first = true;
    for (size_t i = 0; i < json_array_size(vectors); i++) {
        if (!json_array_size(json_array_get(vectors, i)))
            continue;
        if (!is_first)
            printf(", with those of test vector %zu: ", i + 1);
        else if (json_array_size(vectors) > 1)
            printf("These readings of test vector %zu clash: ", i + 1);
        else
            fputs("These readings clash: ", stdout);
        show_literals(session,
                      items_sorted(session->cli, json_array_get(vectors, i), compare_names));
        is_first = false;
    }
    if (is_first)
        fputs("No readings are possible", stdout);
}

static void show_clash(const struct session *session, const json_t *clash)
{
    const json_t *trusted = json_object_get(clash, "given");
    print_style(stdout, STYLE_RED);
    if (json_array_size(clashing_literals(session->cli, clash)))
        show_clashing_readings(session, json_object_get(clash, "scenarios"));
    else
        fputs("The hard statements contradict each other, whatever the readings.", stdout);
    if (json_array_size(trusted)) {
        fputs(", if you trust", stdout);
        show_names(part_names(session, trusted), SIZE_MAX);
    }
    print_style(stdout, STYLE_PLAIN);
    putchar('\n');
    each_item (readings, json_object_get(clash, "scenarios"))
        remark_on_two_values(session, readings);
}

static void show_unread_ports(const struct session *session)
{
    show_list("Inputs to give: ", session_unread(session, session->device.inputs));
    show_list("Outputs to read:", session_unread(session, session->device.outputs));
}

static void show_no_fault(const struct session *session)
{
    bool is_read = !json_array_size(session_unread(session, session->device.inputs)) &&
                   !json_array_size(session_unread(session, session->device.outputs));
    printf("No fault shows %s.%s\n", session_focus(session) ? "in this focus" : "so far",
           is_read ? " Type next for another test vector." : "");
    show_unread_ports(session);
}

static void show_verdict(const struct session *session, const struct outlook *outlook)
{
    print_style(stdout, STYLE_GREEN);
    fputs(session_focus(session) ? "Diagnosis, within the focus: " : "Diagnosis: ", stdout);
    show_candidate(session, json_array_get(outlook->diagnoses, 0));
    print_style(stdout, STYLE_PLAIN);
    putchar('\n');
}

static void show_as_json(const struct session *session, const struct outlook *outlook)
{
    static const char *const states[] = {
        [STATE_NO_FAULT] = "no_fault",    [STATE_PROBE] = "probe", [STATE_WAITING] = "waiting",
        [STATE_FOUND] = "found",          [STATE_TIE] = "tie",     [STATE_CLASH] = "clash",
        [STATE_IMPOSSIBLE] = "impossible"};
    print_json(json_pack("{sssIsOsOsOsOsO*so*}", "state", states[outlook->state], "vector",
                         (json_int_t)json_array_size(session_vectors(session)), "diagnoses",
                         outlook->diagnoses, "weights", outlook->weights, "faulty", outlook->faulty,
                         "probes", outlook->probes, "test", outlook->test, "clash",
                         clashing_literals(session->cli, outlook->clash)));
}

void show_outlook(const struct session *session, const struct outlook *outlook)
{
    if (session->cli->json) {
        show_as_json(session, outlook);
        return;
    }
    if (outlook->state != STATE_NO_FAULT) {
        show_diagnoses(session, outlook);
        show_suspects(session, outlook);
    }
    switch (outlook->state) {
    case STATE_NO_FAULT:
        show_no_fault(session);
        break;
    case STATE_PROBE:
        fputs("Measure ", stdout);
        show_probe(session, json_array_get(outlook->probes, 0));
        puts(json_object_get(json_array_get(outlook->probes, 0), "values")
                 ? ": type its value or skip."
                 : ": type 0, 1 or skip.");
        break;
    case STATE_WAITING:
        printf("Test vector %zu needs readings.\n", json_array_size(session_vectors(session)));
        show_unread_ports(session);
        break;
    case STATE_FOUND:
        show_verdict(session, outlook);
        break;
    case STATE_TIE:
        fputs("No probe can separate these. ", stdout);
        show_test(session, outlook->test);
        break;
    case STATE_CLASH:
        show_clash(session, outlook->clash);
        break;
    case STATE_IMPOSSIBLE:
        puts("Every diagnosis that fits these readings has probability 0.");
        break;
    }
}

void show_move(const struct session *session, const struct move *move)
{
    static const char *const words[] = {
        [MOVE_READINGS] = "",   [MOVE_FORGET] = "forget", [MOVE_NEXT] = "next",
        [MOVE_FOCUS] = "focus", [MOVE_TRUST] = "trust",   [MOVE_SKIP] = "skip"};
    fputs(words[move->kind], stdout);
    if (move->kind == MOVE_READINGS)
        show_literals(session, move->names);
    else
        show_names(move->kind == MOVE_TRUST ? part_names(session, move->names) : move->names,
                   SIZE_MAX);
}

void show_history(const struct session *session)
{
    if (!session->moves.size)
        puts("There are no readings yet.");
    for (size_t i = 0; i < session->moves.size; i++) {
        fputs("  ", stdout);
        show_move(session, &session->moves.at[i]);
        putchar('\n');
    }
}
