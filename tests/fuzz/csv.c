/* The reader of CSV. Each row that it takes must read back the same once it is written in quotes.
 */
#include "clients/cli/input/csv.h"
#include "core/base/scanner.h"
#include "tests/fuzz/fuzz.h"

static void check_row(struct pool *pool, const struct csv *csv)
{
    ARRAY(char) line = {0};
    array_each (cell, &csv->row) {
        insist(is_utf8(cell->text, strlen(cell->text)));
        insist(cell->line && cell->line <= csv->line && cell->column);
        array_push(pool, &line, '"');
        for (const char *at = cell->text; *at; at++)
            array_append(pool, &line, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
        array_append(pool, &line, "\",", 2);
    }
    insist(line.at);
    array_last(&line) = '\0';
    if (line.size > CSV_LONGEST_CELL)
        return;
    struct csv again = csv_open(pool, line.at);
    insist(csv_next_row(&again) && again.row.size == csv->row.size);
    for (size_t i = 0; i < again.row.size; i++)
        insist(!strcmp(again.row.at[i].text, csv->row.at[i].text));
    insist(!csv_next_row(&again));
}

static void read_rows(void *argument)
{
    struct trial *trial = argument;
    struct csv csv = csv_open(trial->pool, pool_copy(trial->pool, trial->text, trial->size));
    while (csv_next_row(&csv))
        check_row(trial->pool, &csv);
}

static void try_csv(void *argument)
{
    if (!fuzz_accepts(argument, read_rows, argument))
        fuzz_check_place(argument);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* The command line has decoded the file by the time that the reader sees it. */
    if (is_utf8((const char *)bytes, size) && !memchr(bytes, '\0', size) &&
        !memchr(bytes, '\r', size))
        fuzz_run(try_csv, bytes, size);
    return 0;
}
