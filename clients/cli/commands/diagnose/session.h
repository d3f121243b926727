/* One diagnosis of one device: what the user has told so far, kept in step with a session on the
 * daemon. Each change is a move, and moves are undone last first. */
#ifndef CLIENTS_CLI_COMMANDS_DIAGNOSE_SESSION_H
#define CLIENTS_CLI_COMMANDS_DIAGNOSE_SESSION_H

#include "clients/cli/device/device.h"

enum move_kind {
    MOVE_READINGS, /* literals */
    MOVE_FORGET,   /* wires whose readings in the present test vector were wrong */
    MOVE_NEXT,
    MOVE_FOCUS, /* the wires whose cone is in focus; none for the whole device */
    MOVE_TRUST, /* for each part, the literal that says that it works */
    MOVE_SKIP,  /* wires that cannot be measured */
};

struct move {
    enum move_kind kind;
    json_t *names;
    json_t *cone; /* of MOVE_FOCUS, unless it has no wires */
};

struct session {
    struct cli *cli;
    const char *name; /* on the daemon; NULL while that may not have had just these moves */
    unsigned opened;
    struct device device;
    bool among_states;
    json_t *parts; /* for each part's name, the literal that says that it works */
    ARRAY(struct move) moves;
};

/* Loads the device in the files of the array `paths`, or with none copies the base. */
struct session session_open(struct cli *cli, const json_t *paths);

/* The part that a member of a diagnosis or of a state is about: a choice, or the n of ok(n), or
 * else an assumption. */
const char *session_part_of(const struct session *session, const char *literal);

/* New parameters for a query about the device: its focus, what is trusted, and the time allowed.
 * They lack the readings. */
json_t *session_params(const struct session *session);

void session_move(struct session *session, enum move_kind kind, json_t *names);

/* Puts other moves in the place of all the present ones. */
void session_restore(struct session *session, const struct move *moves, size_t count);

/* The name of a session on the daemon that has exactly these readings, and this focus. */
const char *session_name(struct session *session);

/* Takes back the last move, of which there must be one, and returns it. */
struct move session_undo(struct session *session);

/* A new array of the names in all moves of one kind. */
json_t *session_gather(const struct session *session, enum move_kind kind);

/* A new array with the readings of each test vector, inputs first. The present one is last. */
json_t *session_vectors(const struct session *session);

/* A new array with the readings of the present test vector. */
json_t *session_readings(const struct session *session);

/* The move that set the focus, or NULL when the whole device is in it. */
const struct move *session_focus(const struct session *session);

/* New arrays of those of `wires` that are in focus; that can be measured too; and that also have no
 * reading in the present test vector. */
json_t *session_in_focus(const struct session *session, const json_t *wires);
json_t *session_in_reach(const struct session *session, const json_t *wires);
json_t *session_unread(const struct session *session, const json_t *wires);

#endif
