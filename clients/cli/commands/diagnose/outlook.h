/* Where a diagnosis stands after its moves so far, and how that is shown. */
#ifndef CLIENTS_CLI_COMMANDS_DIAGNOSE_OUTLOOK_H
#define CLIENTS_CLI_COMMANDS_DIAGNOSE_OUTLOOK_H

#include "clients/cli/commands/diagnose/session.h"

enum state {
    STATE_NO_FAULT, /* the readings fit a working device */
    STATE_PROBE,
    STATE_WAITING, /* no probe helps, but some inputs have no value yet */
    STATE_FOUND,
    STATE_TIE,
    STATE_CLASH,      /* the readings cannot all be right */
    STATE_IMPOSSIBLE, /* every diagnosis has probability 0 */
};

struct outlook {
    enum state state;
    json_t *diagnoses, *weights; /* minimal diagnoses or states, the most probable first */
    bool may_be_more;            /* than those that were weighed */
    json_t *faulty;              /* {"part", "probability", "faults"}, the most suspect first */
    json_t *probes;              /* the best few of those that tell something */
    json_t *test;                /* in a tie, the result of outlook_test */
    json_t *clash;               /* of clash_find, where the trusted parts are "given" */
};

struct outlook outlook_compute(struct session *session);

/* The test vector to apply next, as {"literals", "gain"}; NULL if none was found that helps. */
json_t *outlook_test(const struct session *session);

/* The wire to measure next, or NULL. */
const char *outlook_probe(const struct outlook *outlook);

/* Prints the leading diagnoses and what to do next; under --json, one line. */
void show_outlook(const struct session *session, const struct outlook *outlook);

void show_device(const struct session *session);
void show_probes(const struct session *session, const struct outlook *outlook);
void show_parts(const struct session *session, const struct outlook *outlook);
void show_test(const struct session *session, const json_t *test);
void show_history(const struct session *session);

/* Prints the move as the line that would make it, with no line end. */
void show_move(const struct session *session, const struct move *move);

#endif
