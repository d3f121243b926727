/* Runs the _TEST steps of a script. */
#ifndef CLIENTS_CLI_COMMANDS_SCRIPT_TEST_H
#define CLIENTS_CLI_COMMANDS_SCRIPT_TEST_H

#include "clients/cli/cli.h"
#include "clients/cli/commands/script/script.h"

/* The test as a command that would run it, with its restriction. */
const char *test_title(struct cli *cli, const struct test *test);

/* Runs it on the base that calls go to. Unless --json is on, it prints a table. It returns the
 * rows of that table. */
json_t *test_run_on_base(struct cli *cli, const struct test *test, const json_t *assumptions);

/* The same on random bases, which replace the base that calls go to and leave it empty. */
json_t *test_run_on_random_bases(struct cli *cli, const struct test *test);

#endif
