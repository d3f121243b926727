/* What `atms diagnose` prints. */
#include "clients/cli/command.h"
#include "clients/cli/commands/diagnose/line.h"
#include "clients/cli/commands/diagnose/outlook.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/print.h"

#include <math.h>

enum { BAR_WIDTH = 20, MOST_NAMES = 16, USUAL_TOP = 5 };

/* The gate n for the assumption ok(n), and any other assumption as it is. */
static json_t *part_name(const json_t *part)
{
    const char *text = json_string_value(part);
    size_t length = strlen(text);
    bool is_gate = length > 4 && !strncmp(text, "ok(", 3) && text[length - 1] == ')';
    return is_gate ? json_stringn(text + 3, length - 4) : json_string(text);
}

static json_t *part_names(const json_t *parts)
{
    json_t *names = json_array();
    each_item (part, parts)
        json_array_append_new(names, part_name(part));
    return names;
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

static void show_literals(const json_t *literals)
{
    const char *separator = "";
    each_item (literal, literals) {
        const char *text = json_string_value(literal);
        fputs(separator, stdout);
        line_print_name(literal_symbol(text));
        printf("=%d", text[0] != '-');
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
    size_t parts = json_array_size(session->parts);
    printf("%zu %s%s may be faulty.\n", parts, session->inputs ? "gate" : "assumption",
           parts == 1 ? "" : "s");
    show_list("Inputs: ", session->inputs);
    show_list("Outputs:", session->outputs);
    if (!session->inputs)
        show_list("Wires:", session->wires);
    puts("Give readings as WIRE=0 or WIRE=1. Type help for the rest.");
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
        print_set(stdout, part_names(json_array_get(outlook->diagnoses, i)));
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

static void show_probe(const json_t *probe)
{
    print_style(stdout, STYLE_BOLD);
    line_print_name(member_text(probe, "symbol"));
    print_style(stdout, STYLE_PLAIN);
    fputs(" (", stdout);
    show_percent(json_number_value(json_object_get(probe, "p_true")), 0);
    printf(" likely to be 1, worth %.2f bits)", json_number_value(json_object_get(probe, "gain")));
}

void show_probes(const struct outlook *outlook)
{
    each_item (probe, outlook->probes) {
        fputs("  ", stdout);
        show_probe(probe);
        putchar('\n');
    }
    if (!json_array_size(outlook->probes))
        puts("No probe would tell anything now.");
}

static void show_clash(const struct session *session, const struct outlook *outlook)
{
    json_t *is_trusted = names_index(session_gather(session, MOVE_TRUST));
    json_t *readings = json_array(), *trusted = json_array();
    each_item (literal, outlook->clash)
        json_array_append(
            json_object_get(is_trusted, json_string_value(literal)) ? trusted : readings, literal);
    print_style(stdout, STYLE_RED);
    if (!json_array_size(outlook->clash))
        fputs("The hard statements contradict each other, whatever the readings.", stdout);
    else if (!json_array_size(readings))
        fputs("No readings are possible", stdout);
    else if (json_array_size(session_vectors(session)) > 1)
        printf("These readings of test vector %zu clash: ", outlook->clash_vector);
    else
        fputs("These readings clash: ", stdout);
    show_literals(readings);
    if (json_array_size(trusted)) {
        fputs(", if you trust", stdout);
        show_names(part_names(trusted), SIZE_MAX);
    }
    print_style(stdout, STYLE_PLAIN);
    putchar('\n');
}

static void show_unread_ports(const struct session *session)
{
    show_list("Inputs to give: ", session_unread(session, session->inputs));
    show_list("Outputs to read:", session_unread(session, session->outputs));
}

static void show_no_fault(const struct session *session)
{
    bool is_read = !json_array_size(session_unread(session, session->inputs)) &&
                   !json_array_size(session_unread(session, session->outputs));
    printf("No fault shows %s.%s\n", session_focus(session) ? "in this focus" : "so far",
           is_read ? " Type next for another test vector." : "");
    show_unread_ports(session);
}

static void show_verdict(const struct session *session, const struct outlook *outlook)
{
    print_style(stdout, STYLE_GREEN);
    fputs(session_focus(session) ? "Diagnosis, within the focus: " : "Diagnosis: ", stdout);
    print_set(stdout, part_names(json_array_get(outlook->diagnoses, 0)));
    print_style(stdout, STYLE_PLAIN);
    putchar('\n');
}

static void show_as_json(const struct session *session, const struct outlook *outlook)
{
    static const char *const states[] = {
        [STATE_NO_FAULT] = "no_fault",    [STATE_PROBE] = "probe", [STATE_WAITING] = "waiting",
        [STATE_FOUND] = "found",          [STATE_TIE] = "tie",     [STATE_CLASH] = "clash",
        [STATE_IMPOSSIBLE] = "impossible"};
    print_json(json_pack("{sssIsO?sO?sOsO*}", "state", states[outlook->state], "vector",
                         (json_int_t)json_array_size(session_vectors(session)), "diagnoses",
                         outlook->diagnoses, "weights", outlook->weights, "probes", outlook->probes,
                         "clash", outlook->clash));
}

void show_outlook(const struct session *session, const struct outlook *outlook)
{
    if (session->cli->json) {
        show_as_json(session, outlook);
        return;
    }
    if (outlook->state != STATE_NO_FAULT)
        show_diagnoses(session, outlook);
    switch (outlook->state) {
    case STATE_NO_FAULT:
        show_no_fault(session);
        break;
    case STATE_PROBE:
        fputs("Measure ", stdout);
        show_probe(json_array_get(outlook->probes, 0));
        puts(": type 0, 1 or skip.");
        break;
    case STATE_WAITING:
        printf("Test vector %zu needs readings.\n", json_array_size(session_vectors(session)));
        show_unread_ports(session);
        break;
    case STATE_FOUND:
        show_verdict(session, outlook);
        break;
    case STATE_TIE:
        puts("No probe can separate these. Another test vector may: type next.");
        break;
    case STATE_CLASH:
        show_clash(session, outlook);
        break;
    case STATE_IMPOSSIBLE:
        puts("Every diagnosis that fits these readings has probability 0.");
        break;
    }
}

void show_move(const struct move *move)
{
    static const char *const words[] = {
        [MOVE_READINGS] = "",   [MOVE_FORGET] = "forget", [MOVE_NEXT] = "next",
        [MOVE_FOCUS] = "focus", [MOVE_TRUST] = "trust",   [MOVE_SKIP] = "skip"};
    fputs(words[move->kind], stdout);
    if (move->kind == MOVE_READINGS)
        show_literals(move->names);
    else
        show_names(move->kind == MOVE_TRUST ? part_names(move->names) : move->names, SIZE_MAX);
}

void show_history(const struct session *session)
{
    if (!session->moves.size)
        puts("There are no readings yet.");
    for (size_t i = 0; i < session->moves.size; i++) {
        fputs("  ", stdout);
        show_move(&session->moves.at[i]);
        putchar('\n');
    }
}
