#include "clients/cli/commands/diagnose/session.h"

#include "clients/cli/command.h"
#include "clients/cli/commands/statement.h"
#include "clients/cli/input.h"
#include "clients/cli/link.h"
#include "clients/cli/print.h"

static const double usual_fault_rate = 0.01;

static void call(struct cli *cli, const char *name, const char *method, const char *key,
                 json_t *value)
{
    json_t *params = json_pack("{ss}", "session", name);
    if (key)
        json_object_set(params, key, value);
    link_call(cli, method, params);
}

/* Gives a probability to each assumption that needs one. */
static void weigh_assumptions(struct cli *cli, const json_t *assumptions)
{
    json_t *rate = option_value(cli, "fault-rate"), *changes = json_array();
    double probability = 1 - (rate ? json_number_value(rate) : usual_fault_rate);
    each_item (assumption, assumptions)
        if (rate || !json_is_number(json_object_get(assumption, "probability"))) {
            json_object_set_new(assumption, "probability", json_real(probability));
            json_array_append(changes, assumption);
        }
    if (json_array_size(changes) && !rate)
        print_remark(cli, "assumptions with no probability, such as %s, get %g",
                     member_text(json_array_get(changes, 0), "literal"), probability);
    if (json_array_size(changes))
        link_call(cli, "assume", json_pack("{so}", "assumptions", changes));
}

const char *session_part_of(const struct session *session, const char *literal)
{
    json_t *choice = json_object_get(session->device.owners, literal);
    if (session->among_states && json_object_get(choice, "priors"))
        return member_text(choice, "name")
                   ? member_text(choice, "name")
                   : json_string_value(json_array_get(json_object_get(choice, "one_of"), 0));
    const char *name = session->among_states ? literal_symbol(literal) : literal;
    size_t length = strlen(name);
    bool is_gate = length > 4 && !strncmp(name, "ok(", 3) && name[length - 1] == ')';
    return is_gate ? pool_copy(session->cli->pool, name + 3, length - 4) : name;
}

static const char *likeliest_value(const json_t *choice)
{
    const json_t *priors = json_object_get(choice, "priors");
    size_t best = 0;
    for (size_t i = 1; i < json_array_size(priors); i++)
        if (json_number_value(json_array_get(priors, i)) >
            json_number_value(json_array_get(priors, best)))
            best = i;
    return json_string_value(json_array_get(json_object_get(choice, "one_of"), best));
}

static void add_part(struct session *session, const char *working)
{
    json_object_set_new(session->parts, session_part_of(session, working), json_string(working));
}

/* Among states a part works when it has its likeliest value, so a rare Leak is a fault. */
static void list_parts(struct session *session)
{
    each_item (choice, session->among_states ? session->device.modes : NULL)
        add_part(session, likeliest_value(choice));
    each_item (assumption, session->device.assumptions) {
        const char *literal = member_text(assumption, "literal");
        bool is_fault = session->among_states && member_number(assumption, "probability") < 0.5;
        if (!session->among_states ||
            !json_object_get(json_object_get(session->device.owners, literal), "priors"))
            add_part(session, is_fault ? literal_opposite(session->cli, literal) : literal);
    }
    if (!json_object_size(session->parts))
        cli_fail(
            session->cli, EXIT_FAILED,
            "there is nothing to diagnose: no gates, no assumptions and no choices with priors");
}

static void take_ports(const struct device *device, const char *option, json_t **ports)
{
    json_t *named = option_value(device->cli, option);
    each_item (port, named)
        if (!device_has(device, json_string_value(port)))
            cli_fail(device->cli, EXIT_USAGE, "%s",
                     device_no_such_wire(device, json_string_value(port)));
    if (named)
        *ports = named;
}

struct session session_open(struct cli *cli, const json_t *paths)
{
    if (json_array_size(paths)) {
        struct input *inputs = input_read_all(cli, paths);
        link_use_scratch_base(cli);
        input_load_all(cli, inputs, json_array_size(paths), NULL);
    } else {
        link_use_scratch_copy(cli);
    }
    struct session session = {.cli = cli, .device = device_describe(cli), .parts = json_object()};
    const char *among =
        option_text(cli, "among", json_array_size(session.device.modes) ? "states" : "");
    session.among_states = !strcmp(among, "states");
    take_ports(&session.device, "inputs", &session.device.inputs);
    take_ports(&session.device, "outputs", &session.device.outputs);
    weigh_assumptions(cli, session.device.assumptions);
    list_parts(&session);
    return session;
}

json_t *session_gather(const struct session *session, enum move_kind kind)
{
    json_t *names = json_array();
    for (size_t i = 0; i < session->moves.size; i++)
        if (session->moves.at[i].kind == kind)
            json_array_extend(names, session->moves.at[i].names);
    return names;
}

static void drop_readings(const struct device *device, json_t *readings, const json_t *wires)
{
    json_t *is_dropped = names_index(wires);
    for (size_t i = json_array_size(readings); i--;) {
        const char *reading = json_string_value(json_array_get(readings, i));
        if (json_object_get(is_dropped, device_wire_of(device, reading)) ||
            json_object_get(is_dropped, literal_symbol(reading)))
            json_array_remove(readings, i);
    }
    json_decref(is_dropped);
}

/* The readings of the test vector whose moves start at `*next`, which goes past its end. */
static json_t *read_vector(const struct session *session, size_t *next)
{
    json_t *readings = json_array();
    for (; *next < session->moves.size && session->moves.at[*next].kind != MOVE_NEXT; ++*next) {
        const struct move *move = &session->moves.at[*next];
        if (move->kind == MOVE_READINGS)
            json_array_extend(readings, move->names);
        if (move->kind == MOVE_FORGET)
            drop_readings(&session->device, readings, move->names);
    }
    ++*next;
    json_t *ordered = device_inputs_first(&session->device, readings);
    json_decref(readings);
    return ordered;
}

json_t *session_vectors(const struct session *session)
{
    json_t *vectors = json_array();
    for (size_t next = 0; next <= session->moves.size;)
        json_array_append_new(vectors, read_vector(session, &next));
    return vectors;
}

json_t *session_readings(const struct session *session)
{
    size_t start = session->moves.size;
    while (start && session->moves.at[start - 1].kind != MOVE_NEXT)
        start--;
    return read_vector(session, &start);
}

const struct move *session_focus(const struct session *session)
{
    const struct move *last = NULL;
    for (size_t i = 0; i < session->moves.size; i++)
        if (session->moves.at[i].kind == MOVE_FOCUS)
            last = &session->moves.at[i];
    return last && last->cone ? last : NULL;
}

json_t *session_in_focus(const struct session *session, const json_t *wires)
{
    const struct move *focus = session_focus(session);
    json_t *in_focus = names_index(focus ? focus->cone : NULL), *kept = json_array();
    each_item (wire, wires) {
        const char *name = json_string_value(wire);
        json_t *values = json_object_get(json_object_get(session->device.choices, name), "one_of");
        const char *symbol =
            values ? literal_symbol(json_string_value(json_array_get(values, 0))) : name;
        if (!focus || json_object_get(in_focus, symbol))
            json_array_append(kept, wire);
    }
    json_decref(in_focus);
    return kept;
}

/* It uses up both arrays. */
static json_t *without(json_t *wires, json_t *left_out)
{
    json_t *is_left_out = names_index(left_out), *kept = json_array();
    each_item (wire, wires)
        if (!json_object_get(is_left_out, json_string_value(wire)))
            json_array_append(kept, wire);
    json_decref(is_left_out);
    json_decref(left_out);
    json_decref(wires);
    return kept;
}

json_t *session_in_reach(const struct session *session, const json_t *wires)
{
    return without(session_in_focus(session, wires), session_gather(session, MOVE_SKIP));
}

json_t *session_unread(const struct session *session, const json_t *wires)
{
    json_t *read = json_array();
    each_item (reading, session_readings(session))
        json_array_append_new(
            read, json_string(device_wire_of(&session->device, json_string_value(reading))));
    return without(session_in_reach(session, wires), read);
}

/* Among diagnoses a trusted part must also leave the assumptions, so as not to be given up. */
static json_t *make_focus(const struct session *session)
{
    const struct move *move = session_focus(session);
    json_t *focus = json_pack("{sO*}", "symbols", move ? move->cone : NULL);
    json_t *trusted = names_index(session_gather(session, MOVE_TRUST));
    if (json_object_size(trusted) && !session->among_states) {
        json_t *doubted = json_array();
        each_item (assumption, session->device.assumptions)
            if (!json_object_get(trusted, member_text(assumption, "literal")))
                json_array_append(doubted, json_object_get(assumption, "literal"));
        json_object_set_new(focus, "assumptions", doubted);
        json_object_set_new(focus, "others", json_string("trusted"));
    }
    return focus;
}

json_t *session_params(const struct session *session)
{
    json_t *params = options_params(session->cli);
    json_object_set_new(params, "focus", make_focus(session));
    if (session->among_states)
        json_object_set_new(params, "given", session_gather(session, MOVE_TRUST));
    return params;
}

static void send_focus(const struct session *session, const char *name)
{
    call(session->cli, name, "session.focus", "focus", make_focus(session));
}

const char *session_name(struct session *session)
{
    if (session->name)
        return session->name;
    if (session->opened) {
        struct atms_error ignored;
        link_try(session->cli, "session.close",
                 json_pack("{so}", "session", json_sprintf("diagnose-%u", session->opened)),
                 &ignored);
    }
    const char *name = cli_format(session->cli, "diagnose-%u", ++session->opened);
    call(session->cli, name, "session.open", NULL, NULL);
    json_t *vectors = session_vectors(session);
    for (size_t i = 0; i < json_array_size(vectors); i++) {
        if (i)
            call(session->cli, name, "session.next", NULL, NULL);
        if (json_array_size(json_array_get(vectors, i)))
            call(session->cli, name, "session.observe", "literals", json_array_get(vectors, i));
    }
    send_focus(session, name);
    return session->name = name;
}

/* Whether the present test vector ends with these readings, though its inputs are put first. */
static bool come_last(const struct session *session, const json_t *readings)
{
    json_t *present = session_readings(session);
    size_t start = json_array_size(present) - json_array_size(readings);
    for (size_t i = 0; i < json_array_size(readings); i++)
        if (!json_equal(json_array_get(present, start + i), json_array_get(readings, i)))
            return false;
    return true;
}

/* Extends the daemon's session, which keeps what it has worked out. If Ctrl-C or an error cuts in,
 * nobody knows whether it took the move; then the name stays NULL, and it is built anew. */
static void send_move(struct session *session, struct move move)
{
    const char *name = session->name;
    session->name = NULL;
    if (!name || move.kind == MOVE_FORGET ||
        (move.kind == MOVE_READINGS && !come_last(session, move.names)))
        return;
    if (move.kind == MOVE_READINGS)
        call(session->cli, name, "session.observe", "literals", move.names);
    if (move.kind == MOVE_NEXT)
        call(session->cli, name, "session.next", NULL, NULL);
    if (move.kind == MOVE_FOCUS || move.kind == MOVE_TRUST)
        send_focus(session, name);
    session->name = name;
}

void session_move(struct session *session, enum move_kind kind, json_t *names)
{
    struct move move = {kind, names, NULL};
    if (kind == MOVE_FOCUS && json_array_size(names)) {
        json_t *result =
            link_call(session->cli, "cone",
                      json_pack("{so}", "symbols", device_symbols_of(&session->device, names)));
        move.cone = json_object_get(result, "symbols");
    }
    array_push(session->cli->pool, &session->moves, move);
    send_move(session, move);
}

struct move session_undo(struct session *session)
{
    session->name = NULL;
    return array_pop(&session->moves);
}

void session_restore(struct session *session, const struct move *moves, size_t count)
{
    session->name = NULL;
    session->moves.size = 0;
    array_append(session->cli->pool, &session->moves, moves, count);
}
