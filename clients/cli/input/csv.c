#include "clients/cli/input/csv.h"

#include "clients/cli/characters.h"

#include <strings.h>

#define fail_at(csv, place, ...)                                                                   \
    budget_fail_at(pool_budget((csv)->pool), ERROR_SYNTAX, (place)->line, (place)->column,         \
                   __VA_ARGS__)

static char first_separator(const char *text)
{
    bool quoted = false;
    for (const char *at = text + strspn(text, " \n"); *at && (quoted || *at != '\n'); at++) {
        quoted ^= *at == '"';
        if (!quoted && strchr(",;\t", *at))
            return *at;
    }
    return ',';
}

struct csv csv_open(struct pool *pool, const char *text)
{
    if (!strncasecmp(text, "sep=", 4) && text[4] && strchr(",;\t|", text[4]) && text[5] == '\n')
        return (struct csv){.pool = pool, .at = text + 6, 2, 1, text[4]};
    return (struct csv){.pool = pool, .at = text, 1, 1, first_separator(text)};
}

static void advance(struct csv *csv)
{
    csv->line += *csv->at == '\n';
    csv->column = *csv->at == '\n' ? 1 : csv->column + 1;
    csv->at += character_length(csv->at);
}

static bool is_at_cell_end(const struct csv *csv)
{
    return !*csv->at || *csv->at == '\n' || *csv->at == csv->separator;
}

static void skip_blanks(struct csv *csv)
{
    while (!is_at_cell_end(csv) && space_length(csv->at))
        advance(csv);
}

static char *copy_text(struct csv *csv, const struct csv_cell *cell, const char *start,
                       const char *end)
{
    if (end - start > CSV_LONGEST_CELL)
        fail_at(csv, cell, "a cell has at most %d bytes", CSV_LONGEST_CELL);
    return pool_copy(csv->pool, start, (size_t)(end - start));
}

static const char *read_bare(struct csv *csv, const struct csv_cell *cell)
{
    const char *start = csv->at, *end = start;
    while (!is_at_cell_end(csv)) {
        advance(csv);
        end = csv->at;
        skip_blanks(csv);
    }
    return copy_text(csv, cell, start, end);
}

static const char *read_quoted(struct csv *csv, const struct csv_cell *cell)
{
    advance(csv);
    const char *start = csv->at;
    for (; csv->at[0] != '"' || csv->at[1] == '"'; advance(csv)) {
        if (!*csv->at)
            fail_at(csv, cell, "this quote is never closed");
        if (*csv->at == '"')
            advance(csv);
    }
    char *text = copy_text(csv, cell, start, csv->at), *to = text;
    for (const char *from = text; *from; from += *from == '"' ? 2 : 1)
        *to++ = *from;
    *to = '\0';
    advance(csv);
    skip_blanks(csv);
    if (!is_at_cell_end(csv))
        fail_at(csv, csv, "a cell ends at its closing quote; inside one, write \"\" for a quote");
    return text;
}

/* Returns whether any cell has text. */
static bool read_row(struct csv *csv)
{
    while (csv->row.size)
        pool_free(csv->pool, (char *)array_pop(&csv->row).text);
    bool has_text = false;
    for (bool goes_on = true; goes_on;) {
        skip_blanks(csv);
        struct csv_cell cell = {.line = csv->line, .column = csv->column};
        if (csv->row.size == CSV_MOST_COLUMNS)
            fail_at(csv, &cell, "a row has at most %d cells", CSV_MOST_COLUMNS);
        cell.text = *csv->at == '"' ? read_quoted(csv, &cell) : read_bare(csv, &cell);
        array_push(csv->pool, &csv->row, cell);
        has_text |= *cell.text != '\0';
        goes_on = *csv->at == csv->separator;
        if (*csv->at)
            advance(csv);
    }
    return has_text;
}

bool csv_next_row(struct csv *csv)
{
    while (*csv->at)
        if (read_row(csv))
            return true;
    return false;
}
