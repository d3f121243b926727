/* The dialogue of `atms diagnose`. verbs.c says what each line does, and diagnose.c fetches them.
 */
#ifndef CLIENTS_CLI_COMMANDS_DIAGNOSE_DIALOGUE_H
#define CLIENTS_CLI_COMMANDS_DIAGNOSE_DIALOGUE_H

#include "clients/cli/commands/diagnose/line.h"
#include "clients/cli/commands/diagnose/outlook.h"

struct dialogue {
    struct session session;
    struct outlook outlook;
    bool is_stale;    /* moves were made since the outlook was computed */
    bool offers_undo; /* the last thing shown was a clash */
    bool is_over;
};

/* Shows the outlook, and after a clash offers to undo. */
void dialogue_show(struct dialogue *dialogue);

/* Does what the line says. Showing the outlook after a move is left to the caller. */
void dialogue_take_line(struct dialogue *dialogue, struct line line);

/* Takes these readings as a new test vector, or as the present one if that has none yet. */
void dialogue_take_vector(struct dialogue *dialogue, json_t *readings);

/* The verb `read FILE`: takes all the lines of that file, or none. */
void dialogue_take_read(struct dialogue *dialogue, struct line *line);

#endif
