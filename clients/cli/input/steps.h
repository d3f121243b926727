/* The steps from a file's bytes to its text. */
#ifndef CLIENTS_CLI_INPUT_STEPS_H
#define CLIENTS_CLI_INPUT_STEPS_H

#include "clients/cli/input.h"

typedef ARRAY(char) bytes;

enum { READ_STEP = 256 * 1024 };

/* Makes room for READ_STEP more bytes. It fails past the bound on a file's size. */
void input_make_room(struct cli *cli, const char *name, bytes *content);

/* Unpacks `content`, if its first bytes say that it is packed. */
void input_unpack(struct cli *cli, const char *name, bytes *content);

/* Turns `content` into the text of a struct input, without the last NUL. */
void input_decode(struct cli *cli, const char *name, bytes *content);

#endif
