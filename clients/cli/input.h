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

/* Whether it holds only white space. input_load remarks on such a text. */
bool input_is_blank(const struct input *input);

/* Loads the `count` texts of one model, in parts if they are long, and returns the result. `params`
 * (or NULL) holds further parameters of `load`, and the options give the rest. It prints the
 * warnings, and a syntax error fails as input_fail_at does. */
json_t *input_load_model(struct cli *cli, const struct input *inputs, size_t count,
                         const json_t *params);

/* The same for one text. */
json_t *input_load(struct cli *cli, const struct input *input, const json_t *params);

/* input_read for each path of an array. */
struct input *input_read_all(struct cli *cli, const json_t *paths);

/* Loads each text, and frees it. Those of a format whose models span files go together. */
void input_load_all(struct cli *cli, struct input *inputs, size_t count, const json_t *params);

/* Runs a reader of the text that fails its budget with a place, and fails as input_fail_at does. */
void input_parse(struct cli *cli, const struct input *input, budget_work *read, void *argument);

/* Whether the name ends so, in any case, before any ending of a packed file. */
bool input_has_extension(const struct input *input, const char *extension);

/* Fails with "name:line:column: what", and shows the line. Both count from 1, in characters. */
__attribute__((format(printf, 5, 6))) _Noreturn void input_fail_at(struct cli *cli,
                                                                   const struct input *input,
                                                                   size_t line, size_t column,
                                                                   const char *format, ...);

#endif
