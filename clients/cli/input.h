/* Files as people save them: the one place that reads, unpacks, decodes and loads them. */
#ifndef CLIENTS_CLI_INPUT_H
#define CLIENTS_CLI_INPUT_H

#include "clients/cli/cli.h"

struct input {
    const char *name; /* for messages */
    const char *text; /* UTF-8 with no mark and no NUL but the last; lines end with \n alone */
    size_t size;
};

/* Reads `path`, or standard input for "-". It heeds --encoding. */
struct input input_read(struct cli *cli, const char *path);

/* The format for `load`: that of --format, or of the extension, or else of the text itself.
 * It fails when that is not clear. */
const char *input_format(struct cli *cli, const struct input *input);

/* Whether it holds only white space. input_load remarks on such a text. */
bool input_is_blank(const struct input *input);

/* Loads the text, in parts if it is long, and returns the result. `params` (or NULL) holds further
 * parameters of `load`; "format" and "soft" default to input_format and --soft. It prints the
 * warnings, and a syntax error fails as input_fail_at does. */
json_t *input_load(struct cli *cli, const struct input *input, const json_t *params);

/* Fails with "name:line:column: what", and shows the line. Both count from 1, in characters. */
__attribute__((format(printf, 5, 6))) _Noreturn void input_fail_at(struct cli *cli,
                                                                   const struct input *input,
                                                                   size_t line, size_t column,
                                                                   const char *format, ...);

#endif
