/* CSV as spreadsheets save it, a row at a time. Commas, semicolons or tabs part the cells: those
 * that a first line "sep=;" names, or else the first to come. */
#ifndef CLIENTS_CLI_INPUT_CSV_H
#define CLIENTS_CLI_INPUT_CSV_H

#include "core/util/array.h"

enum { CSV_MOST_COLUMNS = 100000, CSV_LONGEST_CELL = 65536 };

struct csv_cell {
    const char *text;    /* without its quotes, or else without the blanks around it */
    size_t line, column; /* from 1; columns are in characters */
};

struct csv {
    struct pool *pool;
    const char *at;
    size_t line, column;
    char separator;
    ARRAY(struct csv_cell) row; /* its texts last until the next row is read */
};

/* `text` is terminated UTF-8 whose lines end with \n. */
struct csv csv_open(struct pool *pool, const char *text);

/* Reads the next row that is not blank, or returns false at the end. A mistake fails the pool's
 * budget with ERROR_SYNTAX and a place. */
bool csv_next_row(struct csv *csv);

#endif
