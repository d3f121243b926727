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

/* Lists the parts, and gives a probability to each that needs one. */
static json_t *weigh_parts(struct cli *cli)
{
    json_t *rate = option_value(cli, "fault-rate"), *parts = json_array(), *changes = json_array();
    double probability = 1 - (rate ? json_number_value(rate) : usual_fault_rate);
    each_item (assumption, link_list(cli, "assumptions", NULL)) {
        json_t *literal = json_object_get(assumption, "literal");
        json_array_append(parts, literal);
        if (rate || !json_is_number(json_object_get(assumption, "probability")))
            json_array_append_new(
                changes, json_pack("{sOsf}", "literal", literal, "probability", probability));
    }
    if (!json_array_size(parts))
        cli_fail(cli, EXIT_FAILED, "there is nothing to diagnose: no gates and no assumptions");
    if (json_array_size(changes) && !rate)
        print_remark(cli, "assumptions with no probability, such as %s, get %g",
                     member_text(json_array_get(changes, 0), "literal"), probability);
    if (json_array_size(changes))
        link_call(cli, "assume", json_pack("{so}", "assumptions", changes));
    return parts;
}

static json_t *list_wires(struct cli *cli, const json_t *parts)
{
    json_t *assumed = json_object(), *wires = json_array();
    each_item (part, parts)
        json_object_set(assumed, literal_symbol(json_string_value(part)), part);
    each_item (symbol, link_list(cli, "symbols", NULL))
        if (!json_object_get(assumed, json_string_value(symbol)))
            json_array_append(wires, symbol);
    return wires;
}

/* An input that no gate reads is no symbol of the base, yet it has its place in a test vector. */
static void add_missing(json_t *wires, const json_t *ports)
{
    json_t *known = names_index(wires);
    each_item (port, ports)
        if (!json_object_get(known, json_string_value(port)))
            json_array_append(wires, port);
}

struct session session_open(struct cli *cli, const char *path)
{
    struct session session = {.cli = cli};
    if (path) {
        struct input input = input_read(cli, path);
        link_use_scratch_base(cli);
        json_t *loaded = input_load(cli, &input, NULL);
        session.inputs = json_object_get(loaded, "inputs");
        session.outputs = json_object_get(loaded, "outputs");
    } else {
        link_use_scratch_copy(cli);
    }
    session.parts = weigh_parts(cli);
    session.wires = list_wires(cli, session.parts);
    add_missing(session.wires, session.inputs);
    add_missing(session.wires, session.outputs);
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

static void drop_readings(json_t *readings, const json_t *wires)
{
    json_t *is_dropped = names_index(wires);
    for (size_t i = json_array_size(readings); i--;)
        if (json_object_get(is_dropped,
                            literal_symbol(json_string_value(json_array_get(readings, i)))))
            json_array_remove(readings, i);
    json_decref(is_dropped);
}

json_t *session_vectors(const struct session *session)
{
    json_t *present = json_array(), *vectors = json_pack("[o]", present);
    for (size_t i = 0; i < session->moves.size; i++) {
        const struct move *move = &session->moves.at[i];
        if (move->kind == MOVE_READINGS)
            json_array_extend(present, move->names);
        if (move->kind == MOVE_FORGET)
            drop_readings(present, move->names);
        if (move->kind == MOVE_NEXT) {
            present = json_array();
            json_array_append_new(vectors, present);
        }
    }
    return vectors;
}

json_t *session_readings(const struct session *session)
{
    json_t *vectors = session_vectors(session);
    json_t *present = json_incref(json_array_get(vectors, json_array_size(vectors) - 1));
    json_decref(vectors);
    return present;
}

const struct move *session_focus(const struct session *session)
{
    const struct move *last = NULL;
    for (size_t i = 0; i < session->moves.size; i++)
        if (session->moves.at[i].kind == MOVE_FOCUS)
            last = &session->moves.at[i];
    return last && last->cone ? last : NULL;
}

json_t *session_unread(const struct session *session, const json_t *wires)
{
    const struct move *focus = session_focus(session);
    json_t *unread = json_array();
    json_t *in_focus = focus ? names_index(focus->cone) : NULL;
    json_t *done = names_index(session_gather(session, MOVE_SKIP));
    each_item (reading, session_readings(session))
        json_object_set(done, literal_symbol(json_string_value(reading)), reading);
    each_item (wire, wires) {
        const char *name = json_string_value(wire);
        if (!json_object_get(done, name) && (!in_focus || json_object_get(in_focus, name)))
            json_array_append(unread, wire);
    }
    json_decref(in_focus);
    json_decref(done);
    return unread;
}

static void send_focus(const struct session *session, const char *name)
{
    const struct move *move = session_focus(session);
    json_t *focus = json_pack("{sO*}", "symbols", move ? move->cone : NULL);
    json_t *trusted = names_index(session_gather(session, MOVE_TRUST));
    if (json_object_size(trusted)) {
        json_t *doubted = json_array();
        each_item (part, session->parts)
            if (!json_object_get(trusted, json_string_value(part)))
                json_array_append(doubted, part);
        json_object_set_new(focus, "assumptions", doubted);
        json_object_set_new(focus, "others", json_string("trusted"));
    }
    call(session->cli, name, "session.focus", "focus", focus);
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

/* Extends the daemon's session, which keeps what it has worked out. If Ctrl-C or an error cuts in,
 * nobody knows whether it took the move; then the name stays NULL, and it is built anew. */
static void send_move(struct session *session, struct move move)
{
    const char *name = session->name;
    session->name = NULL;
    if (!name || move.kind == MOVE_FORGET)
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
        json_t *result = link_call(session->cli, "cone", json_pack("{sO}", "symbols", names));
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
