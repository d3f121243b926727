/* What `atms` shows. Answers go to standard output and remarks to standard error. No control
 * character of a user's text reaches the terminal. */
#ifndef CLIENTS_CLI_PRINT_H
#define CLIENTS_CLI_PRINT_H

#include "clients/cli/cli.h"

#include <stdio.h>

/* Writes any text, with control characters and bytes that are not UTF-8 as escapes. */
void print_text(FILE *out, const char *text);

/* Writes any text in double quotes, with JSON's escapes. */
void print_quoted(FILE *out, const char *text);

/* Whether print_name leaves the name bare. */
bool name_reads_back(const char *name);

/* Writes a symbol or literal: bare, or in double quotes where it could be misread. */
void print_name(FILE *out, const char *name);

/* Writes an array of names as "{A, B}", with no line end. */
void print_set(FILE *out, const json_t *set);

/* The same for C strings. */
void print_list(FILE *out, const char *const *members, size_t size);

/* Writes a statement of the protocol, with no id and no line end: a clause or a justification as
 * "a B -> c d;", and any other as the rules format has it. */
void print_statement(FILE *out, const json_t *statement);

/* Writes a text of several lines on standard output: safely to a terminal, and else as it is. */
void print_lines(struct cli *cli, const char *text);

/* Writes a JSON value on a line of its own, on standard output. */
void print_json(const json_t *value);

struct digits {
    char text[48];
};

/* A count, which may be of any size, in decimal. */
const char *count_digits(struct cli *cli, const json_t *count);

/* A cost. A whole one has all its digits, whether it came as a number or as a string. */
struct digits amount_digits(const json_t *amount);

/* A probability. One too small for a double is written from its `logarithm`, which may be NULL. */
struct digits chance_digits(const json_t *chance, const json_t *logarithm, int precision);

/* A score of unknown kind: six digits of one below 1, and else as amount_digits. */
struct digits score_digits(const json_t *score);

/* The score of a result's set, as a probability or else as a cost. */
struct digits score_of_set(const json_t *result, size_t index, int precision);

/* Prints the result of a set query: a set a line with its score or context, or else the count;
 * under --json the result itself, and under --csv a table. Then it does print_caveats. */
void print_sets(struct cli *cli, const json_t *result);

/* Prints whether a result is `entailed` or `consistent`, and any model or nogood that shows it. */
void print_verdict(const json_t *result);

/* Remarks on the result's unknown symbols, with "did you mean". If the result is cut short it says
 * so, shows any best set so far, and sets the run's status to EXIT_CUT_SHORT. */
void print_caveats(struct cli *cli, const json_t *result);

/* Fails the run if the result has an unknown symbol, with "did you mean". */
void refuse_unknown(struct cli *cli, const json_t *result);

/* Writes "atms: MESSAGE" on standard error, safely. */
__attribute__((format(printf, 2, 3))) void print_remark(struct cli *cli, const char *format, ...);

enum style { STYLE_PLAIN, STYLE_BOLD, STYLE_DIM, STYLE_RED, STYLE_GREEN, STYLE_YELLOW };

/* Sets the style of what follows, but only on a terminal and never under NO_COLOR. */
void print_style(FILE *out, enum style style);

/* What print_remark and failures are made of: "atms: " in `style`, and the text. */
void print_notice(enum style style, const char *text);

/* The sets of a result or of a part of a stream, with their scores or contexts, and no remarks. */
void print_set_lines(const json_t *result);

/* Writes a JSON value on one line, with no line end. */
void print_value(FILE *out, const json_t *value);

#endif
