/* The steps from a file's bytes to its text. */
#ifndef CLIENTS_CLI_INPUT_STEPS_H
#define CLIENTS_CLI_INPUT_STEPS_H

#include "clients/cli/input.h"

typedef ARRAY(char) bytes;

/* Turns `content` into the text of a struct input, without the last NUL. */
void input_decode(struct cli *cli, const char *name, bytes *content);

#endif
