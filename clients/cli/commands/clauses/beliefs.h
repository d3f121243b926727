/* The statements behind a base's assumptions, so that a set such as {#2, #7} can be shown as the
 * clauses that it stands for. */
#ifndef CLIENTS_CLI_COMMANDS_CLAUSES_BELIEFS_H
#define CLIENTS_CLI_COMMANDS_CLAUSES_BELIEFS_H

#include "clients/cli/cli.h"

struct beliefs {
    json_int_t revision;
    size_t count; /* of the base's assumptions */
    bool levels_differ, costs_differ, all_have_probability;

    /* What has been fetched so far. */
    json_t *assumptions; /* literal: its attributes */
    json_t *guarded;     /* assumption: the statements that have it as a condition */
    json_t *statements;  /* all of them, or NULL */
    bool numbered;       /* every symbol is a number or names a clause, as in DIMACS */
};

/* Sends the run's calls to the file at `path`, or else to the files of -f, with the clauses of a
 * DIMACS text as beliefs. With neither, calls go to the daemon's base. Returns whether the base is
 * the run's own, and so free to change. */
bool beliefs_load(struct cli *cli, const char *path);

/* Sums up the base that calls go to. */
struct beliefs beliefs_read(struct cli *cli);

/* Fetches what is needed to print or annotate the result's sets. A MUS of a large base is small. */
void beliefs_fetch(struct cli *cli, struct beliefs *beliefs, const json_t *result);
void beliefs_fetch_all(struct cli *cli, struct beliefs *beliefs);

/* Prints a statement with no line end, and without the "#k" that it holds under. */
void beliefs_print_statement(struct cli *cli, const struct beliefs *beliefs,
                             const json_t *statement);

/* Prints each set of a result or of a streamed part, and under it its members' statements. */
void beliefs_print_sets(struct cli *cli, const struct beliefs *beliefs, const json_t *result);

/* Adds "clauses" to a result or part: the statements of each member of its sets. */
json_t *beliefs_annotate(const struct beliefs *beliefs, json_t *result);

/* Does print_caveats, and remarks if the base has changed since it was read. */
void beliefs_check(struct cli *cli, const struct beliefs *beliefs, const json_t *result);

/* Prints `heading`, the result's sets or "none", and the caveats. */
void beliefs_print_section(struct cli *cli, const struct beliefs *beliefs, const char *heading,
                           const json_t *result);

#endif
