/* One line of the dialogue of `atms diagnose`, taken apart. A mistake fails the run, with its place
 * when the line came from a file. */
#ifndef CLIENTS_CLI_COMMANDS_DIAGNOSE_LINE_H
#define CLIENTS_CLI_COMMANDS_DIAGNOSE_LINE_H

#include "clients/cli/commands/diagnose/session.h"
#include "clients/cli/input.h"

struct line {
    const struct session *session;
    const struct input *file; /* or NULL */
    size_t number;
    const char *text;
    const char *at;   /* what is left to read */
    const char *word; /* the start of the last word read, where mistakes are shown */
};

/* Is there nothing left but space, commas and a comment? */
bool line_is_done(struct line *line);

/* Fails if there is. */
void line_expect_end(struct line *line);

/* Does the rest start with WIRE= ? */
bool line_holds_readings(struct line line);

/* The next word, unquoted; "" at the end. */
const char *line_take_word(struct line *line);

/* Each of these takes all the rest, and returns an array. */
json_t *line_take_readings(struct line *line);                  /* "a=1 flow=none" */
json_t *line_take_bits(struct line *line, const json_t *wires); /* "10x1": x for no reading */
json_t *line_take_wires(struct line *line);
json_t *line_take_parts(struct line *line); /* as the literals that say that they work */

/* Prints a name so that line_take_word reads it back. */
void line_print_name(const char *name);

/* Takes the next word as the value of `wire`, and returns the literal that says so. */
json_t *line_take_value(struct line *line, const char *wire);

__attribute__((format(printf, 2, 3))) _Noreturn void line_fail(const struct line *line,
                                                               const char *format, ...);

#endif
