/* Tables: in aligned columns, or under --csv for a spreadsheet. */
#ifndef CLIENTS_CLI_TABLE_H
#define CLIENTS_CLI_TABLE_H

#include "clients/cli/cli.h"

struct table_cell {
    const char *text; /* as it is printed */
    bool is_number;
};

/* Cells are added row by row. A row may be short. */
struct table {
    struct cli *cli;
    size_t columns, filled; /* `filled` counts the cells of the present row */
    int digits;             /* of a number for people; CSV has them all */
    ARRAY(struct table_cell) cells;
};

/* `headings` are parted by commas. */
struct table table_start(struct cli *cli, const char *headings);

/* Any text at all. In CSV it never becomes a formula. */
void table_add_text(struct table *table, const char *text);
void table_add_name(struct table *table, const char *name);
void table_add_set(struct table *table, const json_t *set);

/* NAN is for a value that is not defined. */
void table_add_number(struct table *table, double number);

/* A number that is written out already. */
void table_add_digits(struct table *table, const char *digits);

/* Fills the present row with empty cells. */
void table_end_row(struct table *table);

/* Prints the rows that it holds, and forgets them. CSV can so be printed as it is made. */
void table_print(struct table *table);

/* The sets of a result as CSV: for each its size, any score or context, and a member a cell. */
void table_print_sets(struct cli *cli, const json_t *result);

#endif
