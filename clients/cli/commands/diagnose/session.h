/* One diagnosis of one device: what the user has told so far, kept in step with a session on the
 * daemon. Each change is a move, and moves are undone last first. */
#ifndef CLIENTS_CLI_COMMANDS_DIAGNOSE_SESSION_H
#define CLIENTS_CLI_COMMANDS_DIAGNOSE_SESSION_H

#include "clients/cli/cli.h"

enum move_kind {
    MOVE_READINGS, /* literals */
    MOVE_FORGET,   /* wires whose readings in the present test vector were wrong */
    MOVE_NEXT,
    MOVE_FOCUS, /* the wires whose cone is in focus; none for the whole device */
    MOVE_TRUST, /* assumptions */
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
    json_t *wires, *inputs, *outputs; /* arrays of symbols */
    json_t *parts;                    /* an array of the assumptions */
    ARRAY(struct move) moves;
};

/* Loads the device at `path`, or with NULL copies the base. */
struct session session_open(struct cli *cli, const char *path);

void session_move(struct session *session, enum move_kind kind, json_t *names);

/* Puts other moves in the place of all the present ones. */
void session_restore(struct session *session, const struct move *moves, size_t count);

/* The name of a session on the daemon that has had exactly these moves. */
const char *session_name(struct session *session);

/* Takes back the last move, of which there must be one, and returns it. */
struct move session_undo(struct session *session);

/* A new array of the names in all moves of one kind. */
json_t *session_gather(const struct session *session, enum move_kind kind);

/* A new array with the readings of each test vector. The present one is last. */
json_t *session_vectors(const struct session *session);

/* A new array with the readings of the present test vector. */
json_t *session_readings(const struct session *session);

/* The move that set the focus, or NULL when the whole device is in it. */
const struct move *session_focus(const struct session *session);

/* A new array of those of `wires` that are in focus, can be measured, and have no reading in the
 * present test vector. */
json_t *session_unread(const struct session *session, const json_t *wires);

#endif
